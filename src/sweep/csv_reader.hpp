#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sweep/line_reader.hpp"

namespace furca::sweep {

struct Row {
  std::int64_t line = 0;           ///< where it starts
  std::vector<std::string> cells;  ///< unquoted and trimmed, without empty ones at the end
};

/// A table as spreadsheets save it. Throws InputError as LineReader does, and for an open quote.
class CsvReader {
 public:
  /// The header is the first row that holds one of `names`, and shows the delimiter. Throws
  /// InputError if there is none.
  CsvReader(const std::filesystem::path& path, std::span<const std::string_view> names);

  [[nodiscard]] const Row& header() const { return header_; }
  /// Empty if the table has only one column.
  [[nodiscard]] std::optional<char> delimiter() const { return delimiter_; }
  [[nodiscard]] bool is_unicode() const { return lines_.is_unicode(); }

  /// The next row that is not blank.
  std::optional<Row> next();

  [[noreturn]] void fail(const Row& row, std::string_view cause) const {
    lines_.fail(row.line, cause);
  }

 private:
  /// Of the row from line `start`, which is within quotes after `length` bytes.
  std::string next_line_of_row(std::int64_t start, std::size_t length);
  Row row_from(std::int64_t start, std::string text);

  LineReader lines_;
  std::optional<char> delimiter_;
  Row header_;
};

}  // namespace furca::sweep
