#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "figures/figure.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// What the user asks of one axis. Whatever is empty is chosen to suit the data.
struct AxisChoice {
  std::optional<std::string> name;
  std::optional<Range> range;
  bool is_logarithmic = false;
  bool is_linear = false;  ///< even for a parameter that was searched in its logarithm

  /// Where `value` lies in a Figure; not finite if it has no place there.
  [[nodiscard]] double coordinate(double value) const;
  /// The place of the chosen name among `names`, or `fallback` if none was chosen. Throws
  /// InputError for a name that is not there.
  [[nodiscard]] std::size_t find_among(std::span<const std::string> names,
                                       std::size_t fallback) const;
  /// With the chosen range, or else with `fitted`, which is in coordinates. Throws InputError if
  /// the chosen range cannot be drawn.
  [[nodiscard]] Axis axis(const std::string& title, Range fitted) const;
};

struct View {
  AxisChoice x;
  AxisChoice y;
  std::optional<std::string> title;
  bool shows_curves = false;         ///< those of a two-parameter diagram, in place of its branches
  bool has_inset = true;             ///< where special points crowd
  std::vector<Solution> trajectory;  ///< of the full model, to lay over a slow-fast diagram
};

/// The smallest range around the finite values that it was given.
class Extent {
 public:
  void include(double value);

  [[nodiscard]] bool is_empty() const { return !range_; }
  /// Whether it is empty, or one value but for rounding.
  [[nodiscard]] bool is_flat() const;
  /// Widened on each side by `share` of its width. A flat one gets a width that suits its value.
  [[nodiscard]] Range with_margin(double share) const;

 private:
  std::optional<Range> range_;
};

}  // namespace furca::figures
