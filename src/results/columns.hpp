#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace furca::results {

/// Of a table in the terminal.
inline constexpr std::size_t table_width = 132;

enum class Alignment { left, decimal_point };

struct Column {
  std::string heading;
  Alignment alignment = Alignment::decimal_point;
  std::vector<std::string> cells;
};

/// Sets columns of equal length side by side, under their headings. Those that would pass
/// `max_width` go into further blocks below, each of which repeats the first column.
std::string lay_out(std::span<const Column> columns, std::size_t max_width);

}  // namespace furca::results
