#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "continuation/engine.hpp"
#include "cycles/departure.hpp"
#include "equilibria/forms.hpp"
#include "explore/atlas.hpp"
#include "model/definition.hpp"

namespace furca::explore {

/// The limits that make every run end. Reaching one is a warning.
namespace limits {
inline constexpr int equilibrium_branches = 500;
inline constexpr int cycle_branches = 100;
inline constexpr int equilibrium_steps = 10000;  ///< in each direction, in each piece of the field
inline constexpr int corners = 1000;
inline constexpr int cycle_steps = 1500;
inline constexpr double period_growth = 1e6;  ///< along one branch
inline constexpr double growth = 1e7;         ///< of a variable, beyond its scale: it is unbounded
}  // namespace limits

/// A bifurcation from which a branch of cycles leaves.
struct CycleOrigin {
  cycles::Departure departure;
  PointType type = PointType::hopf;
  Solution solution;  ///< as the branch's first
  Vector fingerprint;
  int doublings = 0;
  bool is_certain = true;  ///< false for one of several guesses at a multiple bifurcation
};

/// One computation of a diagram: its settings, what it has found, and what is left to do.
class Run {
 public:
  /// The ends of the range are the first two levels, and the report values follow.
  static constexpr Index range_levels = 2;

  Run(const model::Definition& definition, const model::Frame& frame, const Options& options,
      std::vector<std::string>& warnings);

  [[nodiscard]] const model::Definition& definition() const { return *definition_; }
  [[nodiscard]] const model::Frame& frame() const { return *frame_; }
  [[nodiscard]] const Options& options() const { return *options_; }
  [[nodiscard]] const std::vector<continuation::Level>& levels() const { return levels_; }
  [[nodiscard]] bool is_in_range(double parameter) const;
  /// Whether a report value or an end of the range lies strictly between two values.
  [[nodiscard]] bool has_level_between(double first, double second) const;

  Atlas& atlas() { return atlas_; }
  equilibria::Forms& forms();
  /// Equilibria, with a tangent if that is known, whose branches may be new.
  std::deque<continuation::Point>& equilibrium_seeds() { return equilibrium_seeds_; }
  std::deque<CycleOrigin>& cycle_origins() { return cycle_origins_; }

  /// Reports progress, and returns false once the run is to stop.
  bool proceed(std::string_view activity);
  [[nodiscard]] bool is_stopped() const { return is_stopped_; }

  /// The same words are given only once.
  void warn(std::string message);
  /// Such as "D = 0.4".
  [[nodiscard]] std::string at(double parameter) const;

  /// Stores a branch with its points, and warns of whatever leaves it in doubt. Returns its id.
  int add_branch(Track track);
  /// Returns whether the point is new.
  bool add_point(Landmark landmark, int branch);
  /// Whether there is room for another branch; warns if not.
  bool has_room_for(BranchKind kind);

 private:
  void warn_of_undecided(const Branch& branch);

  const model::Definition* definition_;
  const model::Frame* frame_;
  const Options* options_;
  std::vector<std::string>* warnings_;
  std::vector<continuation::Level> levels_;
  Atlas atlas_;
  std::optional<equilibria::Forms> forms_;
  std::deque<continuation::Point> equilibrium_seeds_;
  std::deque<CycleOrigin> cycle_origins_;
  Progress progress_;
  bool is_stopped_ = false;
};

/// The end of a branch that the engine, and not its observer, brought about.
BranchEnd end_of(const continuation::Outcome& outcome, int most_steps);
/// The end of a branch on which the run was stopped.
BranchEnd interrupted();

}  // namespace furca::explore
