#pragma once

#include "search/parameter_sample.hpp"

namespace furca::search {

/// Why a trajectory was started.
enum class Role {
  drawn,     ///< from the sequence over the range and the box; only these count in the census
  initial,   ///< from `initial`
  directed,  ///< beside something that is known
  carried,   ///< from a torus, chaos or a short-lived cycle at another value
  backward,  ///< in time, for unstable cycles in the plane
  endurance  ///< to see whether a torus or chaos lasts
};

/// A trajectory of the search, until it is settled.
struct Runner {
  Runner(const Search& search, ParameterSample& at, const Vector& from, Role why,
         flow::History::Before before = {});

  ParameterSample* sample;
  Role role;
  Vector start;
  flow::History::Before past;  ///< with delays: before the start
  std::unique_ptr<Trajectory> trajectory;
  ObservedAttractor* tested = nullptr;  ///< by one that is to endure
  int exposures = 0;                    ///< how often it has gone on from its most exposed state
  int restarts = 0;
  bool has_paused = false;    ///< in the last round
  bool has_proposed = false;  ///< a branch, for its present outcome
  /// The revolution that it had before it was nudged.
  std::optional<continuation::Signature> earlier_revolution;

  /// Begins again at `state`, with the steps that it has had.
  void restart(const Search& search, const Vector& state, flow::History::Before before = {});
  /// The same beside where it is, with the past that it has.
  void nudge(const Search& search, int number);
};

/// Says what each trajectory has shown, and enters that at its sample.
class Judge {
 public:
  enum class Decision {
    settled,
    goes_on,
    waits,  ///< for the branch that it has proposed
  };

  explicit Judge(Search& search) : search_(search), scaled_(search.scaled) {}

  /// Before the runners of a turn are judged. Only one of them may propose a cycle, since most of
  /// the others are on its branch.
  void begin_turn() { has_proposed_cycle_ = false; }
  Decision judge(Runner& runner);
  /// For one that gets no further steps: whether it has shown chaos, if not for as long as it was
  /// to.
  bool settles_for_less(Runner& runner);
  /// Whether it is far out, and gets ever further.
  [[nodiscard]] bool is_leaving(const Runner& runner) const;
  /// For one that gets no further steps, and has shown no attractor. Returns whether it escapes.
  bool give_up(Runner& runner);

  /// The work of Newton's method since the last call.
  double take_work() { return std::exchange(work_, 0); }
  /// For each branch that a drawn start was the first to find: how many of those ended on it.
  [[nodiscard]] const std::map<const store::KnownBranch*, int>& finds() const { return finds_; }
  /// Whether a trajectory from `initial` rests where no branch could be followed.
  [[nodiscard]] bool has_loose_rest() const { return has_loose_rest_; }

 private:
  Decision end_on(Runner& runner, const Trap& trap);
  /// `solved` is the cycle that Newton's method made of its revolution, if that is at hand.
  Decision end_on(Runner& runner, ObservedAttractor observed,
                  const flow::SampledOrbit* solved = nullptr);
  static Decision escape(Runner& runner);
  Decision break_down(Runner& runner);
  Decision judge_rest(Runner& runner);
  Decision judge_return(Runner& runner);
  Decision judge_solved(Runner& runner, const flow::SampledOrbit& revolution,
                        const SolvedCycle& cycle);
  Decision judge_unsolved(Runner& runner, const flow::SampledOrbit& revolution,
                          const std::optional<SolvedCycle>& cycle);
  Decision judge_open(Runner& runner);

  Search& search_;
  const model::ScaledSystem& scaled_;
  std::map<const store::KnownBranch*, int> finds_;
  double work_ = 0;
  bool has_proposed_cycle_ = false;
  bool has_loose_rest_ = false;
};

}  // namespace furca::search
