#pragma once

#include <optional>
#include <vector>

#include "explore/explorer.hpp"
#include "flow/trace.hpp"

namespace furca::explore {

/// Follows the cycles that the search finds, as far as limits::window_work allows. Those that get
/// no branch are solved where they were found, so that the regimes still name them.
class Windows {
 public:
  /// A cycle at one of the `asked` values always gets its branch, and one of more than `most_turns`
  /// gets nothing.
  Windows(Explorer& explorer, std::vector<double> asked, double most_turns)
      : explorer_(&explorer), asked_(std::move(asked)), most_turns_(most_turns) {}

  [[nodiscard]] bool is_worth_branch(const flow::Trace& lap, double parameter) const;
  /// Returns the branch of the cycle near `lap`, if there is such, after following all the stable
  /// ones that it leads to.
  const atlas::KnownBranch* follow(const flow::Trace& lap, double parameter, Stability expected);
  /// The stable cycle near `lap`, if there is such.
  std::optional<continuation::Signature> solve(const flow::Trace& lap, double parameter);
  /// Tells of the solved cycles that still lie on no branch.
  void warn_of_left_out() const;

 private:
  [[nodiscard]] bool is_intricate(const flow::Trace& lap) const;
  void warn_of_window(double parameter) const;

  Explorer* explorer_;
  std::vector<double> asked_;
  double most_turns_;
  double work_ = 0;  // on intricate cycles
  std::vector<continuation::Signature> solved_;
};

}  // namespace furca::explore
