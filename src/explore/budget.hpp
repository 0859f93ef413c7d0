#pragma once

#include <optional>
#include <string>

#include "explore/family.hpp"

namespace furca::explore {

/// Bounds the work on one direction of a branch, and most of all on what no simulation would show.
/// limits.hpp has the amounts.
class Budget {
 public:
  Budget(const Seed& seed, Family& family) : seed_(seed), family_(family) {}

  /// Gives the family's meter what the next step may take, with the points on it.
  void allow_step(bool is_outside);
  /// Counts the step to `point`. Returns why the branch ends there by design, if it does.
  std::optional<std::string> count_step(const continuation::Point& point, bool is_outside);
  /// A sliver ends an unstable stretch, whether a step lands in it or not.
  void count_sliver(const Finding& doubling);

  /// Why the meter is spent, if that is by design.
  [[nodiscard]] std::optional<std::string> reason_for_spent(bool is_outside) const;
  [[nodiscard]] double unstable_work() const { return unstable_work_; }

 private:
  /// The work since the last call.
  double count_work();
  [[nodiscard]] double stretch_allowance(const continuation::Point& point) const;
  [[nodiscard]] double allowed_growth() const;
  [[nodiscard]] bool has_outgrown_origin(const linalg::Spectrum& spectrum) const;

  const Seed& seed_;
  Family& family_;
  bool has_met_sliver_ = false;
  int outside_steps_ = 0;
  double outside_work_ = 0;
  double work_so_far_ = 0;
  double unstable_stretch_ = 0;
  double unstable_work_ = 0;
};

}  // namespace furca::explore
