#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "furca/options.hpp"

namespace furca::sweep {

enum class Spacing { linear, logarithmic };

/// The values that one name takes in a grid.
class Axis {
 public:
  Axis(std::string name, std::vector<double> values);
  /// Both ends are among the values. Throws InputError for fewer than two, and for a logarithmic
  /// range that holds zero.
  Axis(std::string name, Range range, std::int64_t count, Spacing spacing);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::int64_t size() const { return count_; }
  [[nodiscard]] double at(std::int64_t index) const;

  /// Equal only for axes of the same name and values.
  [[nodiscard]] std::string signature() const;

 private:
  std::string name_;
  std::int64_t count_;
  std::vector<double> listed_;
  Range range_;
  Spacing spacing_ = Spacing::linear;
};

}  // namespace furca::sweep
