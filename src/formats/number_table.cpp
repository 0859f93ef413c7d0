#include "formats/number_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/files.hpp"

namespace furca::formats {
namespace {

struct TableRow {
  int line = 0;
  std::vector<std::string> cells;
};

std::vector<std::string> cells_in(std::string_view line, char delimiter) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (const char sign : line) {
    if (sign == '"') {
      is_quoted = !is_quoted;
    } else if (sign != delimiter || is_quoted) {
      cells.back() += sign;
    } else if (delimiter != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(expr::trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Of the last line, which is no heading.
char delimiter_in(std::string_view text) {
  text = expr::trimmed(text);
  const std::string_view last = text.substr(text.find_last_of("\r\n") + 1);
  for (const char delimiter : {';', '\t', ','}) {
    if (last.find(delimiter) != std::string_view::npos) return delimiter;
  }
  return last.find(' ') == std::string_view::npos ? ',' : ' ';
}

std::vector<TableRow> rows_in(std::string_view text) {
  const char delimiter = delimiter_in(text);
  std::vector<TableRow> rows;
  std::istringstream lines{std::string(text)};
  int number = 0;
  for (std::string line;
       std::getline(lines, line, text.find('\n') == std::string_view::npos ? '\r' : '\n');) {
    TableRow row{++number, cells_in(line, delimiter)};
    if (!row.cells.empty() && !row.cells[0].starts_with('#')) rows.push_back(std::move(row));
  }
  return rows;
}

/// A comma that is left within a cell is a decimal mark.
std::optional<double> number_in(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  const char* const first = cell.data() + (cell.starts_with('+') ? 1 : 0);
  const char* const last = cell.data() + cell.size();
  double value = 0;
  const auto [end, error] = std::from_chars(first, last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// Headings are words, or they stand beside an empty corner, as pandas and R write them.
void drop_headings(std::vector<TableRow>& rows) {
  const auto is_word = [](const std::string& cell) { return !number_in(cell); };
  const auto starts_with_word = [&](const TableRow& row) { return is_word(row.cells[0]); };
  bool has_side = rows[0].cells[0].empty();
  const std::vector<std::string>& top = rows[0].cells;
  if (rows.size() > 1 &&
      (has_side || std::all_of(top.begin() + (top.size() > 1 ? 1 : 0), top.end(), is_word)))
    rows.erase(rows.begin());
  has_side = has_side || (rows[0].cells.size() > 1 && std::ranges::all_of(rows, starts_with_word));
  for (TableRow& row : rows)
    row.cells.erase(row.cells.begin(), row.cells.begin() + (has_side ? 1 : 0));
}

}  // namespace

Table read_number_table(const Source& model, const Written& file) {
  const auto path = file_beside(model.name(), model.name(), file.text);
  if (!path) {
    model.fail(file.start, fmt::format("there is no file {} in the model's folder or below it",
                                       expr::quote(file.text)));
  }
  const Source source = Source::read(*path);
  std::vector<TableRow> rows = rows_in(source.text());
  if (rows.empty()) model.fail(file.start, expr::quote(file.text) + " has no numbers");
  drop_headings(rows);
  Table table{{rows.size(), rows[0].cells.size()}};
  for (const auto& [line, cells] : rows) {
    const std::string place = fmt::format("line {} of {}", line, expr::quote(file.text));
    if (cells.size() != table.shape[1]) {
      model.fail(file.start, fmt::format("{} has {} values, but line {} has {}", place,
                                         cells.size(), rows[0].line, table.shape[1]));
    }
    for (const std::string& cell : cells) {
      const auto value = number_in(cell);
      if (!value)
        model.fail(file.start, fmt::format("in {}, {} is not a number", place, expr::quote(cell)));
      table.cells.push_back({fmt::format("{}", *value), file.start, ""});
    }
  }
  return table;
}

}  // namespace furca::formats
