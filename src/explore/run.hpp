#pragma once

#include <atomic>
#include <deque>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "continuation/engine.hpp"
#include "cycles/departure.hpp"
#include "equilibria/forms.hpp"
#include "explore/atlas.hpp"
#include "explore/limits.hpp"
#include "model/definition.hpp"

namespace furca::explore {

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

  Run(const model::Definition& definition, model::Frame frame, const Options& options,
      std::vector<std::string>& warnings);
  /// A copy of what `parent` has found, to work ahead on any thread. Stopping either stops both.
  Run(Run& parent, std::vector<std::string>& warnings);
  Run(const Run&) = delete;
  Run(Run&&) = delete;
  Run& operator=(const Run&) = delete;
  Run& operator=(Run&&) = delete;
  ~Run() = default;

  [[nodiscard]] const model::Definition& definition() const { return *definition_; }
  [[nodiscard]] const model::Frame& frame() const { return frame_; }
  [[nodiscard]] const Options& options() const { return *options_; }
  [[nodiscard]] const std::vector<continuation::Level>& levels() const { return levels_; }
  [[nodiscard]] bool is_in_range(double parameter) const;
  /// Whether it is so close to an end of the range, or beyond it, that a branch has reached it.
  [[nodiscard]] bool is_at_end_of_range(double parameter) const;
  /// Whether a report value or an end of the range lies strictly between two values.
  [[nodiscard]] bool has_level_between(double first, double second) const;

  Atlas& atlas() { return atlas_; }
  equilibria::Forms& forms();
  /// Equilibria, with a tangent if that is known, whose branches may be new.
  std::deque<continuation::Point>& equilibrium_seeds() { return equilibrium_seeds_; }
  std::deque<CycleOrigin>& cycle_origins() { return cycle_origins_; }

  /// Reports progress, and returns false once the run is to stop.
  bool proceed(std::string_view activity);
  [[nodiscard]] bool is_stopped() const { return root_->is_stopped_; }
  void stop() { root_->is_stopped_ = true; }

  /// The same words are given only once.
  void warn(std::string message);
  /// Such as "D = 0.4".
  [[nodiscard]] std::string at(double parameter) const;
  /// The same with the second parameter, if the solution has one.
  [[nodiscard]] std::string at(const Solution& solution) const;
  /// The end of a branch that the engine, and not its observer, brought about.
  [[nodiscard]] BranchEnd end_of(const continuation::Outcome& outcome, int most_steps) const;

  /// Stores a branch with its points, and warns of whatever leaves it in doubt. Returns its id.
  int add_branch(Track track);
  /// Returns whether the point is new.
  bool add_point(Landmark landmark, int branch);
  /// Whether there is room for another branch; warns if not.
  bool has_room_for(BranchKind kind);
  /// Counts towards the limit on the work for all cycles.
  void charge(double work) { cycle_work_ += work; }

 private:
  void warn_of_undecided(const Branch& branch);

  const model::Definition* definition_;
  model::Meter meter_;
  model::Frame frame_;
  const Options* options_;
  std::vector<std::string>* warnings_;
  std::vector<continuation::Level> levels_;
  Atlas atlas_;
  std::optional<equilibria::Forms> forms_;
  std::deque<continuation::Point> equilibrium_seeds_;
  std::deque<CycleOrigin> cycle_origins_;
  Progress progress_;
  double cycle_work_ = 0;
  Run* root_ = this;
  std::thread::id owner_ = std::this_thread::get_id();
  std::atomic<bool> is_stopped_ = false;
};

/// The end of a branch on which the run was stopped.
BranchEnd interrupted();

}  // namespace furca::explore
