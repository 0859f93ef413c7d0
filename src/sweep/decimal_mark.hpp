#pragma once

// Numbers in a table, which may have been saved in any locale.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace furca::sweep {

enum class DecimalMark { point, comma };

/// The finite number in `cell`, if that is all that it holds.
std::optional<double> read_number(std::string_view cell, DecimalMark mark);

/// Whether `cell` is a number with either mark.
bool is_number(std::string_view cell);

/// Tells a table's decimal mark from its cells.
class MarkCensus {
 public:
  void add(std::string_view cell);

  /// Empty where the marks in numbers such as 1,234 might as well group thousands.
  [[nodiscard]] std::optional<DecimalMark> verdict(std::optional<char> delimiter) const;
  /// A cell that leaves the verdict open.
  [[nodiscard]] std::string_view doubtful_cell() const;

 private:
  struct Evidence {
    std::int64_t certain = 0;
    std::string doubtful;  ///< the first such cell
  };

  Evidence point_;
  Evidence comma_;
};

}  // namespace furca::sweep
