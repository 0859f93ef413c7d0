#include "sweep/csv_reader.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"

namespace furca::sweep {
namespace {

constexpr std::array delimiters{',', ';', '\t', '|'};

/// Takes a row apart, one line at a time, since a quoted cell may hold line ends.
class Splitter {
 public:
  explicit Splitter(std::optional<char> delimiter) : delimiter_(delimiter) {}

  void add_line(std::string_view line) {
    if (is_quoted_) cells_.back() += '\n';
    for (std::size_t i = 0; i < line.size(); ++i) {
      const char byte = line[i];
      if (is_quoted_ && line.substr(i).starts_with(R"("")")) {
        cells_.back() += line[i++];
      } else if (byte == '"' && (is_quoted_ || expr::trimmed(cells_.back()).empty())) {
        is_quoted_ = !is_quoted_;
      } else if (byte == delimiter_ && !is_quoted_) {
        cells_.emplace_back();
      } else {
        cells_.back() += byte;
      }
    }
  }

  [[nodiscard]] bool is_within_quotes() const { return is_quoted_; }

  [[nodiscard]] std::vector<std::string> cells() const {
    std::vector<std::string> trimmed;
    trimmed.reserve(cells_.size());
    for (const std::string& cell : cells_) trimmed.emplace_back(expr::trimmed(cell));
    return trimmed;
  }

 private:
  std::optional<char> delimiter_;
  std::vector<std::string> cells_{1};
  bool is_quoted_ = false;
};

bool has_unpaired_quote(std::string_view line) {
  return std::ranges::count(line, '"') % 2 != 0;
}

/// Whether a row of an unknown delimiter goes on after its first line. The quote in `5" pipes`
/// opens no cell.
bool leaves_cell_open(std::string_view line) {
  return has_unpaired_quote(line) && std::ranges::any_of(delimiters, [&](char delimiter) {
           Splitter splitter(delimiter);
           splitter.add_line(line);
           return splitter.is_within_quotes();
         });
}

/// How well a row reads as a header: by its known names, and then by its cells.
using Merit = std::pair<std::ptrdiff_t, std::size_t>;

Merit merit_of(std::string_view row, std::optional<char> delimiter,
               std::span<const std::string_view> names) {
  Splitter splitter(delimiter);
  splitter.add_line(row);
  const std::vector<std::string> cells = splitter.cells();
  const auto is_known = [&](const std::string& cell) {
    return std::ranges::find(names, cell) != names.end();
  };
  return {std::ranges::count_if(cells, is_known), cells.size()};
}

std::string listed(std::span<const std::string_view> names) {
  constexpr std::size_t most = 8;
  std::string text;
  for (const std::string_view name : names.first(std::min(names.size(), most))) {
    text += (text.empty() ? "" : ", ") + expr::quote(name);
  }
  return names.size() > most ? text + ", ..." : text;
}

}  // namespace

CsvReader::CsvReader(const std::filesystem::path& path, std::span<const std::string_view> names)
    : lines_(path) {
  while (auto text = lines_.next()) {
    const std::int64_t start = lines_.number();
    for (bool is_open = leaves_cell_open(*text); is_open;) {
      const std::string line = next_line_of_row(start, text->size());
      text->append(1, '\n').append(line);
      is_open = !has_unpaired_quote(line);
    }
    Merit best = merit_of(*text, std::nullopt, names);
    delimiter_.reset();
    for (const char candidate : delimiters) {
      const Merit merit = merit_of(*text, candidate, names);
      if (merit <= best) continue;
      best = merit;
      delimiter_ = candidate;
    }
    if (best.first == 0) continue;
    header_ = row_from(start, std::move(*text));
    return;
  }
  lines_.fail(
      1, "no column is headed by a parameter or a variable of the model, spelt exactly as there: " +
             listed(names));
}

std::string CsvReader::next_line_of_row(std::int64_t start, std::size_t length) {
  // Spreadsheets allow about 32,000 characters in a cell.
  constexpr std::size_t longest_row = 1 << 20;
  auto line = lines_.next();
  if (!line || length > longest_row) lines_.fail(start, "a quote (\") is opened and never closed");
  return std::move(*line);
}

Row CsvReader::row_from(std::int64_t start, std::string text) {
  Row row{start, {}};
  Splitter splitter(delimiter_);
  splitter.add_line(text);
  for (std::size_t length = 0; splitter.is_within_quotes(); length += text.size() + 1) {
    text = next_line_of_row(start, length);
    splitter.add_line(text);
  }
  row.cells = splitter.cells();
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  return row;
}

std::optional<Row> CsvReader::next() {
  while (auto line = lines_.next()) {
    if (Row row = row_from(lines_.number(), std::move(*line)); !row.cells.empty()) return row;
  }
  return std::nullopt;
}

}  // namespace furca::sweep
