#pragma once

#include <cstddef>

/// Bounds that keep the time and memory of reading any expression small. docs/model-format.md
/// lists them.
namespace furca::expr::limits {

inline constexpr int nesting = 200;
inline constexpr int derivative_order = 12;
/// Numbers, names and signs in one expression.
inline constexpr std::size_t tokens = 2'000'000;
/// Nodes in the graph of a model.
inline constexpr std::ptrdiff_t operations = 2'000'000;
/// Nodes visited in expanding all calls and derivatives, which may well create none.
inline constexpr std::ptrdiff_t expansion_steps = 20'000'000;

}  // namespace furca::expr::limits
