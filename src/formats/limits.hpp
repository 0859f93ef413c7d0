#pragma once

#include <cstddef>

/// Bounds that keep the time and memory of reading any file small. docs/model-format.md lists them.
namespace furca::formats::limits {

inline constexpr std::size_t file_mebibytes = 8;
inline constexpr std::size_t file_bytes = file_mebibytes << 20U;
inline constexpr std::size_t variables = 20'000;
inline constexpr std::size_t yaml_nesting = 16;
/// Keys, values, lists and maps, with aliases written out.
inline constexpr std::size_t yaml_items = 500'000;
/// Names and initial values in an XPPAUT file, with arrays written out.
inline constexpr std::size_t xpp_declarations = 200'000;
/// The text of a model whose arrays and sums are written out.
inline constexpr std::size_t expanded_bytes = file_bytes;
inline constexpr std::size_t xpp_includes = 100;

}  // namespace furca::formats::limits
