#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace furca::results {

/// Of a table in the terminal.
inline constexpr std::size_t table_width = 132;

enum class Alignment { left, decimal_point };

enum class TableFormat { text, markdown, latex };

struct Column {
  std::string heading;
  Alignment alignment = Alignment::decimal_point;
  std::vector<std::string> cells;
};

/// Sets columns of equal length side by side, under their headings. Those that would pass
/// `max_width` go into further blocks below, each of which repeats the first column.
std::string lay_out(std::span<const Column> columns, std::size_t max_width);

/// As the source of a document, in which all of it stays text; or else as `lay_out` does.
std::string set_table(std::span<const Column> columns, TableFormat format, std::size_t max_width);

/// Lines of prose, for the same.
std::string set_prose(std::string_view lines, TableFormat format);

}  // namespace furca::results
