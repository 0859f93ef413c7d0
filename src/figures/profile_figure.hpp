#pragma once

#include <optional>
#include <string>
#include <vector>

#include "figures/figure.hpp"
#include "figures/profile.hpp"
#include "figures/view.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// The axis of its coordinate, with the `chosen` range if there is one.
Axis axis_along(const Profile& profile, const std::optional<Range>& chosen = {});

/// Draws one profile. The view's `y` concerns its values, whether they go up or are colours, and
/// its `x` whatever goes across. Throws InputError if a range of the view cannot be drawn.
class ProfileFigures {
 public:
  /// Differences that are tiny beside `magnitude`, its usual size, are not enlarged into a pattern.
  ProfileFigures(const Profile& profile, const View& view, double magnitude = 0)
      : profile_(&profile), view_(&view), magnitude_(magnitude) {}

  /// Whether it has one value throughout.
  [[nodiscard]] bool is_uniform(const Values& values) const;

  /// An equilibrium as its values along the coordinate, and a cycle as its `orbit`; without one, as
  /// its minimum and its maximum at each place.
  [[nodiscard]] Figure of(const Solution& solution, const Orbit& orbit, const std::string& time,
                          bool has_discrete_time) const;
  /// The coordinate against `time`, with the values as colours. The orbit's times must ascend.
  [[nodiscard]] Figure of_orbit(const Orbit& orbit, const std::string& time,
                                bool has_discrete_time) const;

 private:
  [[nodiscard]] Figure of_state(const Solution& solution) const;
  [[nodiscard]] std::vector<double> coordinates_in(const Values& values) const;
  [[nodiscard]] bool is_level(const Extent& extent) const;
  [[nodiscard]] Axis axis_of_values(const std::vector<std::vector<double>>& all,
                                    double margin) const;

  const Profile* profile_;
  const View* view_;
  double magnitude_;
};

}  // namespace furca::figures
