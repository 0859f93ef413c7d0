#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "figures/profile.hpp"
#include "figures/view.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// Collects the rows of a simulation for a picture: by default, the first variables against time.
/// An array that is asked for, or that comes first and is too long for lines, is drawn in colours.
class TrajectoryFigure {
 public:
  /// `names` are those of the time, the variables and the observables. Throws InputError if the
  /// view does not fit them.
  TrajectoryFigure(const std::vector<std::string>& names, std::size_t variables, View view,
                   const std::map<std::string, std::string>& display_names = {},
                   bool has_discrete_time = false);

  void add(double time, const Values& values);
  /// If a variable ran away in the end, that part is left out of the automatic ranges.
  [[nodiscard]] Figure finish(const std::string& title, bool has_run_away) &&;

 private:
  [[nodiscard]] Figure finish_array(const Profile& array, bool has_run_away);

  View view_;
  std::size_t across_;
  std::vector<std::size_t> up_;
  std::vector<double> times_;
  Figure figure_;
  bool has_discrete_time_;
  std::optional<Profile> array_;
  std::vector<Values> rows_;  // only for an array
};

}  // namespace furca::figures
