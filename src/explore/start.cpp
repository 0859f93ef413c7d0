#include "explore/start.hpp"

#include "continuation/corrector.hpp"
#include "equilibria/problem.hpp"
#include "equilibria/root_finder.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/survey.hpp"

namespace furca::explore {
namespace {

using continuation::Point;

std::optional<Vector> equilibrium_from(const model::Frame& frame, const Vector& state,
                                       double parameter) {
  equilibria::RootFinder finder(frame);
  const auto solve = [&](const Vector& guess) -> std::optional<Vector> {
    Vector x(guess.size() + 1);
    x << parameter, guess;
    auto root = finder.damped(x);
    if (root && frame.clearance(root->tail(guess.size())) < -1e-11) root.reset();
    return root;
  };
  if (auto root = solve(state)) return root;
  if (frame.dimension() > 500 && 4 * frame.fields->plain().bandwidth() >= frame.dimension())
    return std::nullopt;
  // A trajectory ends near an equilibrium, or circles one.
  const Wander path = wander(frame, state, parameter, 1500);
  if (auto root = solve(path.last)) return root;
  return solve(path.mean);
}

/// Stops where a branch first reaches a level, or leaves the domain or its piece of the field.
class Approach final : public continuation::Observer {
 public:
  explicit Approach(Index first_edge_test) : first_edge_test_(first_edge_test) {}

  bool on_point(const Point& point) override {
    return point.fingerprint.lpNorm<Eigen::Infinity>() < limits::growth;
  }
  bool on_event(const continuation::Event& event) override {
    if (!event.levels.empty()) arrival_ = event.point().x;
    return !arrival_ && std::none_of(event.tests.begin(), event.tests.end(),
                                     [this](Index test) { return test >= first_edge_test_; });
  }

  [[nodiscard]] const std::optional<Vector>& arrival() const { return arrival_; }

 private:
  Index first_edge_test_;
  std::optional<Vector> arrival_;
};

std::optional<Vector> follow_to(model::Frame frame, const Vector& x, double target) {
  frame.ranges[0] = {std::min(x[0], target), std::max(x[0], target)};
  equilibria::Problem problem(frame);
  Point start{x};
  problem.start_at(start.x);
  if (!continuation::Corrector(problem).correct_holding(start, 0, 1e-3)) return std::nullopt;
  if (target < x[0]) start.tangent *= -1;
  Approach approach(problem.first_wall_test());
  continuation::follow(problem, start, {{{0, target}}, 500}, approach);
  return approach.arrival();
}

}  // namespace

void explore_from_initial(Run& run) {
  const model::Frame& frame = run.frame();
  const Range range = frame.ranges[0];
  const double given = run.definition().parameters[run.definition().varied().parameter].value;
  const Vector state = initial_state(frame);
  // Round values, and the ends of the range, are where models tend to be singular.
  const double inset = 1.618e-3 * frame.width();
  const double nearby = std::clamp(given + inset, range.low + inset, range.high - inset);

  auto root = equilibrium_from(frame, state, given);
  if (root && !run.is_in_range(given)) root = follow_to(frame, *root, nearby);
  for (const double parameter :
       {nearby, range.low + 0.4871 * frame.width(), range.low + inset, range.high - inset}) {
    if (root && explore_equilibria(run, {*root})) return;
    root = equilibrium_from(frame, state, parameter);
  }
  if (root) explore_equilibria(run, {*root});
}

}  // namespace furca::explore
