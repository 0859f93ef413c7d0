#include "explore/equilibrium_branch.hpp"

#include <array>

#include "continuation/corrector.hpp"
#include "explore/equilibrium_points.hpp"
#include "explore/limits.hpp"
#include "flow/measures.hpp"
#include "model/sliding.hpp"

namespace furca::explore {
namespace {

using continuation::Corrector;
using continuation::Event;
using continuation::Point;
using continuation::refuted;

// All in scaled distances. A seed is already a solution, and must not move further than this.
constexpr double seed_reach = 1e-3;
// A seed on a bifurcation or a level moves this far.
constexpr double seed_offset = 2.7e-4;
// A branch is on an asymptote after so many steps with less than this slope, or at once if it is
// stuck with less than the last.
constexpr int asymptotic_steps = 3;
constexpr double asymptotic_slope = 1e-9;
constexpr double stuck_slope = 1e-4;
// A branch that cannot be solved this close to a face or a switching surface has reached it: the
// model may well have no value on it.
constexpr double edge_distance = 1e-6;
// The field may have no derivative on a surface itself, so the branch beyond it is sought at these
// depths in turn, each with its reach.
constexpr std::array<std::pair<double, double>, 3> corner_depths{
    {{0, edge_distance}, {1e-9, 1e-5}, {2 * edge_distance, 2e-4}}};

/// The equilibrium at the nearest place where a reflection keeps the pattern `x` from sliding.
std::optional<Vector> at_mirror(const model::ScaledSystem& scaled, Vector x) {
  if (scaled.symmetry == nullptr || !scaled.symmetry->rotates()) return std::nullopt;
  auto state = x.tail(scaled.dimension());
  const auto ties = model::nearest_mirror(scaled, state.cwiseQuotient(scaled.scales));
  if (ties.empty()) return std::nullopt;
  model::tie_up(scaled, ties, state);
  equilibria::Problem problem(scaled);
  problem.start_at(x);
  Point point{x};
  if (!Corrector(problem).correct_holding(point, 0, problem.tuning().longest_step))
    return std::nullopt;
  return point.x;
}

/// A branch of equilibria, from piece to piece of the field.
class EquilibriumBranch final : public BranchType {
 public:
  EquilibriumBranch(const Context& context, double accuracy_gain)
      : BranchType(context, "following equilibria"), problem_(scaled(), accuracy_gain) {}

  /// Solves for `seed`, and moves it off any point at which a test vanishes, whose sign could not
  /// then be seen to change. Returns why it starts no branch, if it does not.
  std::optional<continuation::Rejection> settle(Point& seed) {
    Corrector corrector(problem_);
    const bool has_tangent = seed.tangent.size() > 0;
    const Index n = scaled().dimension();
    Vector no_tangent = Vector::Zero(n + 1);
    model::turn_into_phase(scaled(), seed.x.tail(n),
                           (has_tangent ? seed.tangent : no_tangent).tail(n));
    problem_.start_at(seed.x);
    if (!(has_tangent ? corrector.approach(seed, Vector(seed.tangent), seed_reach)
                      : corrector.correct_holding(seed, 0, seed_reach)))
      return refuted(corrector.failure());
    if (!has_tangent) {
      // At a degenerate zero Newton's method only creeps, and stops just short of it.
      problem_.start_at(seed.x);
      if (!corrector.correct_holding(seed, 0, seed_reach)) return refuted(corrector.failure());
    }
    problem_.inspect(seed);
    if (problem_.lies_on_jump()) return continuation::Rejection{"the field jumps there"};
    if (!problem_.objection().empty()) return refuted(problem_.objection());
    if (problem_.renews_tests(seed)) problem_.inspect(seed);
    if (problem_.is_loose()) return refuted("it is one of a circle of patterns");
    if (is_special(seed)) move_on(seed);
    if (!has_tangent && seed.spectrum.neutral.empty() && !is_isolated(problem_, seed))
      return refuted("it is not isolated");
    if (!is_inside(seed)) return refuted("it is outside the range or the domain");
    bound_ = limits::growth * std::max(1.0, seed.signature.centre().lpNorm<Eigen::Infinity>());
    return std::nullopt;
  }

  continuation::Problem& problem() override { return problem_; }

  Solution describe(const Point& point) override {
    return describe_equilibrium(problem_.evaluator(), point);
  }

  continuation::Certified<FoundPoint> report(const Event& event,
                                             const continuation::Level& level) override {
    if (!level.is_derived) {
      const equilibria::Solved solved = solve_at(problem_, event, level.value);
      return equilibrium_point(problem_, solved, PointType::report);
    }
    const Vector uncertainty = event.root.uncertainty + accumulated_rounding * problem_.sizes();
    FoundPoint found_point =
        equilibrium_point(problem_, {event.point(), uncertainty}, PointType::report);
    found_point.known.point.error = uncertainty[0];
    return found_point;
  }

  StepResult examine(const Event& located) override {
    Point point = located.point();
    Event event = located;
    event.root.at.point = &point;
    snap(event, point);
    StepResult result;
    if (event.has(equilibria::Problem::impasse_test)) {
      const Vector uncertainty = event.root.uncertainty + accumulated_rounding * problem_.sizes();
      result.found_points.push_back(equilibrium_point(
          problem_, {point, uncertainty, scaled().dimension()}, PointType::impasse));
      return result;
    }
    for (const equilibria::Candidate& candidate : equilibria::candidates_at(problem_, event)) {
      if (auto found_point = equilibrium_bifurcation(settings(), problem_, event, candidate)) {
        result.found_points.push_back(std::move(*found_point));
        if (candidate.type == PointType::branch_point && turns_into_itself(event))
          result.end = {EndReason::point, candidate.type};
      } else {
        result.rejected.push_back({candidate.type, found_point.rejection});
      }
    }
    if (event.has_any(problem_.first_face_test(), problem_.first_surface_test())) {
      result.end = {EndReason::domain};
    } else if (event.has_any(problem_.first_surface_test(), std::ssize(point.tests))) {
      turn_corner({point, event.root.uncertainty}, event.tests, result);
    }
    return result;
  }

  StepResult look_ahead(const Point& point, bool is_stuck) override {
    if (runs_away(point, is_stuck)) return ending({EndReason::unbounded});
    if (runs_into_pole(point, is_stuck)) return at_pole();
    StepResult result;
    if (problem_.may_miss_eigenvalues()) result.diagnostic = crowded_spectrum(point.x[0]);
    if (!is_stuck || settings().is_at_end_of_range(point.x)) return result;
    if (branch_point_at(point) != nullptr)
      return ending({EndReason::point, PointType::branch_point});
    Point ahead{point.x + edge_distance * point.tangent, point.tangent};
    problem_.inspect(ahead);
    for (Index test = problem_.first_face_test(); test < std::ssize(ahead.tests); ++test) {
      if (!(ahead.tests[test].value < 0)) continue;
      if (test < problem_.first_surface_test()) return ending({EndReason::domain});
      Point corner = point;
      problem_.inspect(corner);
      turn_corner({corner, edge_distance * point.tangent.cwiseAbs()}, {test}, result);
      break;
    }
    return result;
  }

 private:
  /// Through a more symmetric point, a circle of equilibria would only go on as itself.
  [[nodiscard]] bool turns_into_itself(const Event& event) const {
    const continuation::Signature& centre = event.point().signature;
    const Vector before = event.root.left.point->signature.offset_from(centre);
    const Vector after = event.root.right.point->signature.offset_from(centre);
    return !event.point().spectrum.neutral.empty() && !scaled().symmetry->motions().empty() &&
           before.dot(after) > 0;
  }

  /// A branch is unbounded once it is far out; or once it still grows, while the parameter has come
  /// as close to its asymptote as rounding can tell.
  bool runs_away(const Point& point, bool is_stuck) {
    const double size = point.signature.centre().lpNorm<Eigen::Infinity>();
    const double slope = std::abs(point.tangent[0]) / scaled().width();
    const bool is_vertical = slope < (is_stuck ? stuck_slope : asymptotic_slope);
    has_slanted_ = has_slanted_ || !is_vertical;
    const bool grows = size >= std::max(1.0, largest_size_);
    largest_size_ = std::max(largest_size_, size);
    vertical_steps_ = has_slanted_ && is_vertical && grows ? vertical_steps_ + 1 : 0;
    return size > bound_ || vertical_steps_ > (is_stuck ? 0 : asymptotic_steps);
  }

  /// A branch can lead to where a rate is 0/0. Its fastest eigenvalue then grows without bound.
  bool runs_into_pole(const Point& point, bool is_stuck) {
    double fastest = 0;
    for (const Complex eigenvalue : problem_.eigenvalues_at(point))
      fastest = std::max(fastest, std::abs(eigenvalue));
    if (fastest > 0) least_fastest_ = std::min(least_fastest_, fastest);
    if (!is_stuck && fastest < limits::growth * least_fastest_) return false;
    const Index n = scaled().dimension();
    const Vector ahead = point.x + problem_.tuning().stencil * point.tangent;
    return scaled().system().has_pole_between(point.x.tail(n), ahead.tail(n), point.x[0]);
  }

  /// Where more than two branches meet, none may be solvable through the point itself.
  [[nodiscard]] const store::KnownPoint* branch_point_at(const Point& point) const {
    const auto& points = context().store.points();
    const auto found = std::ranges::find_if(points, [&](const store::KnownPoint& known) {
      return known.point.type == PointType::branch_point &&
             known.signature.offset_from(point.signature).norm() < edge_distance;
    });
    return found == points.end() ? nullptr : &*found;
  }

  [[nodiscard]] bool is_inside(const Point& point) const {
    return settings().is_in_range(point.x) && scaled().holds(point.x.tail(scaled().dimension()));
  }

  [[nodiscard]] bool is_special(const Point& point) const {
    const auto is_small = [](const continuation::Test& test) {
      return std::abs(test.value) <= continuation::error_margin * test.noise;
    };
    const auto is_on = [&](const continuation::Level& level) {
      return std::abs(level.value - point.x[0]) <
             point.signature.parameter_error * scaled().width();
    };
    return std::any_of(point.tests.begin(), point.tests.end(), is_small) ||
           std::any_of(settings().levels().begin(), settings().levels().end(), is_on);
  }

  void move_on(Point& seed) {
    for (const double distance : {seed_offset, -seed_offset}) {
      Point moved{seed.x + distance * seed.tangent};
      if (!Corrector(problem_).correct(moved, seed.tangent, seed_offset / 2) || !is_inside(moved))
        continue;
      problem_.inspect(moved);
      if (!is_within(moved, problem_.first_surface_test())) continue;
      seed = moved;
      return;
    }
  }

  /// Puts a bifurcation that is on a level or at zero, within its error, exactly there.
  void snap(const Event& event, Point& point) const {
    const Vector blur = event.root.uncertainty + accumulated_rounding * problem_.sizes();
    for (const Index level : event.levels) {
      const auto [component, value, is_derived] = settings().all_levels()[level];
      if (!is_derived && std::abs(value - point.x[0]) <= blur[0]) point.x[0] = value;
    }
    for (Index i = 1; i < point.x.size() && event.root.at.is_interpolated; ++i) {
      if (std::abs(point.x[i]) <= continuation::error_margin * blur[i]) point.x[i] = 0;
    }
  }

  /// The direction into the piece that the modes name, across `surface`.
  Vector inwards(const Point& corner, Index surface) {
    const Index n = scaled().dimension();
    model::FieldEvaluator& evaluator = problem_.evaluator();
    evaluator.set_parameters(corner.x.head(1));
    const auto gradient = evaluator.surface_gradients(corner.x.tail(n)).row(surface);
    Vector direction(n + 1);
    direction << gradient[n], gradient.head(n).transpose();
    direction =
        (evaluator.modes()[surface] > 0 ? 1 : -1) * direction.cwiseQuotient(problem_.weights());
    return direction / problem_.norm(direction);
  }

  /// The certificate of a border collision: the branch goes on beyond the surface, and folds or
  /// changes its stability there.
  void turn_corner(const equilibria::Solved& corner, const std::vector<Index>& tests,
                   StepResult& result) {
    const Index first = problem_.first_surface_test();
    for (const Index test : tests) {
      if (test >= first) problem_.cross_surface(test - first);
    }
    const Vector direction =
        inwards(corner.point, *std::max_element(tests.begin(), tests.end()) - first);
    Point beyond;
    const auto is_solved = [&](const std::pair<double, double>& depth) {
      beyond = {corner.point.x + depth.first * direction};
      return Corrector(problem_).approach(beyond, direction, depth.second);
    };
    const auto list_corner = [&] {
      const Vector uncertainty = corner.uncertainty + accumulated_rounding * problem_.sizes();
      result.found_points.push_back(
          equilibrium_point(problem_, {corner.point, uncertainty, scaled().dimension()},
                            PointType::border_collision));
    };
    if (std::none_of(corner_depths.begin(), corner_depths.end(), is_solved)) {
      if (!systems::kind_of(scaled()).slides_on_jumps()) {
        result.end = {EndReason::point, PointType::border_collision};
        return list_corner();
      }
      result.end = {EndReason::failed,
                    {},
                    "it meets a switching surface at which the field jumps, or beyond which it "
                    "has no single continuation"};
      return;
    }
    problem_.inspect(beyond);
    if (beyond.tangent[0] * corner.point.tangent[0] < 0 ||
        beyond.spectrum.unstable_count() != corner.point.spectrum.unstable_count())
      list_corner();
    // The engine sees a loop close only within one piece.
    const auto is_seen = [&](const continuation::Signature& seen) {
      return is_same(seen, corner.point.signature);
    };
    if (std::any_of(corners_.begin(), corners_.end(), is_seen)) result.end = {EndReason::closed};
    corners_.push_back(corner.point.signature);
    result.restart = std::move(beyond);
  }

  equilibria::Problem problem_;
  std::vector<continuation::Signature> corners_;
  double bound_ = limits::growth;
  double largest_size_ = 0;
  double least_fastest_ = infinity;
  bool has_slanted_ = false;
  int vertical_steps_ = 0;
};

}  // namespace

Diagnostic crowded_spectrum(const Place& place) {
  return {Severity::warning, DoubtKind::stability, place,
          "too many eigenvalues lie near the imaginary axis to find them all, so changes of "
          "stability may be missing"};
}

Seed equilibrium_seed(const Settings& settings, Point point, bool keeps_direction) {
  equilibria::sign_equilibrium(settings.scaled(), point.x, point.signature);
  const auto start = [point, keeps_direction](
                         const Context& context,
                         double accuracy_gain) -> continuation::Certified<Start> {
    if (!context.settings.is_in_range(point.x)) return refuted("it is outside the range");
    auto branch_type = std::make_unique<EquilibriumBranch>(context, accuracy_gain);
    Point settled = point;
    auto rejection = branch_type->settle(settled);
    if (const auto mirrored =
            rejection ? at_mirror(context.settings.scaled(), point.x) : std::nullopt) {
      branch_type = std::make_unique<EquilibriumBranch>(context, accuracy_gain);
      if (!branch_type->settle(settled = {*mirrored})) rejection.reset();
    }
    if (rejection) return *rejection;
    if (!keeps_direction && settled.tangent[0] < 0) settled.tangent *= -1;
    return Start{std::move(branch_type), std::move(settled)};
  };
  return {.rank = settings.is_outside(point.signature) ? Rank::outside : Rank::equilibria,
          .start = start,
          .failure = "equilibria that lie in a surface at which the field jumps are not listed",
          .place = point.x[0]};
}

Solution describe_equilibrium(model::FieldEvaluator& evaluator, const Point& point) {
  Solution solution{point.x[0], point.spectrum.stability()};
  const Index count = evaluator.parameters().size();
  if (count == 2) solution.second_parameter = point.x[1];
  evaluator.set_parameters(point.x.head(count));
  const auto state = point.x.segment(count, evaluator.field().dimension());
  solution.values = evaluator.quantities(state);
  const systems::Kind& kind = systems::kind_of(evaluator.field().system());
  solution.slides = !point.spectrum.neutral.empty();
  if (solution.slides) {
    linalg::Spectrum whole{point.spectrum.exponents};
    whole.exponents.resize(whole.exponents.size() + point.spectrum.neutral.size());
    whole.sort();
    kind.describe(evaluator, state, whole, solution);
  } else {
    kind.describe(evaluator, state, point.spectrum, solution);
  }
  solution.measures =
      flow::measures_at(evaluator.field().system(), state, point.x.head(count), solution.period);
  return solution;
}

Solution as_cycle(Solution equilibrium) {
  equilibrium.min = equilibrium.max = equilibrium.values;
  equilibrium.eigenvalues.clear();
  equilibrium.lyapunov.reset();
  equilibrium.criticality.reset();
  return equilibrium;
}

}  // namespace furca::explore
