#pragma once

#include <deque>
#include <set>

#include "search/census.hpp"
#include "search/judge.hpp"

namespace furca::search {

/// The search by trajectories, in turns.
///
/// Starts are drawn from a fixed sequence over the range and the box, each at a value of its own,
/// until the census is satisfied. Others are directed: from `initial`, beside unstable equilibria,
/// and beyond the end of each stable stretch. What has no branch is carried to the neighbouring
/// values until it is lost, and that end is bisected.
class AttractorSearch {
 public:
  /// What is begun must be ended: for a loose end that would be a warning, the search takes up to
  /// so many times its allowance.
  static constexpr double overtime = 1.5;

  /// It begins nothing new after `allowance` of work.
  AttractorSearch(Search& search, double allowance);

  /// Goes on until it has proposed a branch, or has done about `work`. Returns what it has done.
  double advance(double work);
  /// Whether it has nothing to do, unless the store changes.
  [[nodiscard]] bool is_idle() const { return is_idle_; }
  /// Gives up the trajectories that are still open, and brings all samples up to date.
  void close();

  [[nodiscard]] Census census();
  [[nodiscard]] ParameterSamples& samples() { return samples_; }
  [[nodiscard]] bool has_loose_rest() const { return judge_.has_loose_rest(); }

 private:
  /// Why an observed attractor is carried, the most urgent first.
  enum class Aim {
    extent,  ///< to see how far it reaches
    ends,    ///< to test and bisect where it is lost
    gaps,    ///< into gaps that have it on both sides, and in which nothing else changes
    doubts,  ///< to test where it is lost, and no more
  };

  ParameterSample& sample_at(double value);
  /// With delays, for most numbers: a history that swings between `start` and another
  /// state.
  [[nodiscard]] flow::History::Before swinging_past(const Vector& start, double parameter,
                                                    int number) const;
  void launch(ParameterSample& sample, const Vector& start, Role role,
              flow::History::Before past = {});
  void direct_starts(ParameterSample& sample, int number);
  void leave_saddles();
  /// How many trajectories may run side by side.
  [[nodiscard]] std::size_t room() const;
  /// These three return whether there is any trajectory now.
  bool start_launches();
  bool replenish();
  bool pursue_doubts();
  void draw();
  void look_beyond_stretches();
  void fill_gaps();
  /// These two return whether a branch was proposed.
  bool follow(ParameterSamples::iterator here, ObservedAttractor& observed, bool is_last_chance);
  bool follow_observations(bool is_last_chance);
  void test_endurance(ParameterSample& sample, ObservedAttractor& observed);
  /// Returns whether it has launched anything.
  bool carry(ParameterSample& sample, ObservedAttractor& observed, std::size_t side, Aim aim);
  void carry_all(Aim aim, Range within = {-infinity, infinity});
  void run_round();
  void expose(Runner& runner);
  [[nodiscard]] bool deserves_more(const Runner& runner) const;
  /// Returns whether one waits for a branch.
  bool judge_runners();
  void retire(Runner& runner, bool is_settled);
  /// Drops the observed attractors that a branch now shows.
  void reconcile(ParameterSample& sample);

  Search& search_;
  const model::ScaledSystem& scaled_;
  Judge judge_;
  double allowance_;
  double resolution_;  // to which an end is bisected
  double work_ = 0;
  ParameterSamples samples_;
  std::list<Runner> runners_;
  std::deque<std::tuple<ParameterSample*, Vector, Role, flow::History::Before>>
      launches_;  // that wait for room
  std::set<double> directed_values_;
  std::vector<double> seen_ends_;  // of stable stretches
  Census census_;
  int drawn_ = 0;
  int wanted_ = 0;
  int retired_ = 0;
  int longest_tries_ = 0;  // of a trajectory that was settled
  bool is_idle_ = false;
  bool is_overtime_ = false;
};

}  // namespace furca::search
