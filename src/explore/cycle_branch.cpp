#include "explore/cycle_branch.hpp"

#include <array>

#include "continuation/corrector.hpp"
#include "cycles/grazing.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/revolutions.hpp"
#include "cycles/scheme.hpp"
#include "equilibria/root_finder.hpp"
#include "explore/cycle_ending.hpp"
#include "explore/cycle_points.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/limits.hpp"
#include "search/search.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

using continuation::Certified;
using continuation::Event;
using continuation::Point;
using continuation::refuted;

// The first cycle from an origin is sought ever closer to it, by this factor so many times, until
// its critical multiplier is within this of 1.
constexpr double first_cycle_retreat = 4;
constexpr int first_cycle_tries = 7;
constexpr double first_cycle_multiplier = 0.05;
// A doubled cycle is followed towards its parent until its multiplier's bend changes by less than
// this factor in a step, or else to this share of a small step.
constexpr double steady_bend = 1.5;
constexpr double nearest_approach = 2e-3;
// A scaled component below this has vanished.
constexpr double vanished_size = 1e-8;

/// Whether the cycle of `known`, twice round, is within `reach` of `doubled` in its period and its
/// place.
bool is_half_of(const store::KnownPoint& known, const continuation::Signature& doubled,
                double reach) {
  continuation::Signature twice = known.signature;
  twice.set_period(2 * twice.period());
  return twice.offset_from(doubled).head(twice.place().size() + 1).norm() < reach;
}

class CycleBranch final : public BranchType {
 public:
  explicit CycleBranch(const Context& context) : BranchType(context, "following cycles") {}

  /// `problem` has this branch type's scaled system.
  void adopt(std::unique_ptr<cycles::Problem> problem) {
    problem_ = std::move(problem);
    watch_.emplace(*this, *problem_);
  }

  cycles::Problem& problem() override { return *problem_; }

  [[nodiscard]] bool is_inside(const Point& point) const {
    return settings().is_in_range(point.x) && is_within(point, problem_->first_face_test());
  }

  Solution describe(const Point& point) override {
    const flow::SampledOrbit& cycle = problem_->sampled(point.x);
    const model::Field& field = scaled().fields->in(cycle.chart());
    if (!quantities_ || &quantities_->field() != &field) quantities_.emplace(field);
    return describe_cycle(*quantities_, cycle, point, 1, outline_rows(settings()));
  }

  std::shared_ptr<const flow::SampledOrbit> orbit_to_keep(const Point& point) override {
    if (scaled().symmetry == nullptr) return nullptr;
    return std::make_shared<flow::SampledOrbit>(problem_->sampled(point.x));
  }

  Certified<FoundPoint> report(const Event& event, const continuation::Level& level) override {
    const auto refined = solve_at(*problem_, event.point(), level, settings().options().tolerance);
    if (!refined) return refined.rejection;
    FoundPoint found_point = cycle_point(*refined, PointType::report);
    if (level.is_derived) found_point.known.point.error = refined->errors[0];
    return found_point;
  }

  StepResult examine(const Event& event) override {
    if (event.has_any(problem_->first_margin_test(), std::ssize(event.point().tests)))
      return at_margin(event);
    // A branch that turns where it meets another goes on as its own mirror image.
    const bool turns = event.root.left.point->tangent[0] * event.root.right.point->tangent[0] < 0;
    StepResult result;
    for (const cycles::Candidate& candidate : cycles::candidates_at(event)) {
      auto found_point = cycle_bifurcation(settings(), *problem_, event, candidate);
      const PointType type = found_point ? found_point->known.point.type : candidate.type;
      if (turns && type == PointType::cycle_branch_point && found_point) {
        if (const auto revolution = cycles::single_revolution(scaled(), found_point->known.cycle,
                                                              cycles::Problem::usual_tolerance))
          return ending_on_parent(event, *revolution);
        result.end = {EndReason::point, type};
      } else if (turns && type == PointType::cycle_branch_point &&
                 !found_point.rejection.is_refuted) {
        result.end = {EndReason::failed, {}, "it turns back without a fold"};
      }
      if (found_point) {
        watch_->count_bifurcation(found_point->known.point.solution.parameter);
        result.found_points.push_back(std::move(*found_point));
      } else {
        result.rejected.push_back({type, found_point.rejection});
      }
    }
    if (!result.end && event.has_any(problem_->first_face_test(), std::ssize(event.point().tests)))
      result.end = {EndReason::domain};
    return result;
  }

  double turns(const Point& point) override { return problem_->cost(point.x); }

  StepResult look_ahead(const Point& point, bool is_stuck) override {
    if (const std::string_view why = problem_->degeneracy(point); !why.empty())
      return {.end = BranchEnd{EndReason::limit, {}, std::string(why)}, .severity = Severity::note};
    const auto earlier = std::exchange(last_signature_, point.signature);
    if ((is_stuck || (earlier && is_same(*earlier, point.signature))) && touches_pole(point.x[0]))
      return at_pole();
    if (is_stuck) {
      return clearance_ < continuation::error_margin * cycles::Problem::touching
                 ? at_surface(point)
                 : watch_->last_resort(point);
    }
    const flow::SampledOrbit& cycle = last_cycle_ = problem_->sampled(point.x);
    const double earlier_clearance =
        std::exchange(clearance_, std::abs(problem_->clearance(point.x)));
    if (clearance_ < std::min(earlier_clearance, cycles::Problem::touching))
      return at_surface(point);
    for (Index i = 0; i < cycle.dimension() && cycle.dimension() > 2; ++i) {
      if (cycle.chart()[i].logarithmic &&
          cycle.points().row(i).maxCoeff() < std::log(vanished_size))
        return ending_on_plane(point, cycle, i);
    }
    if (has_reached_parent(point)) return ending_near_parent(point);
    StepResult result = watch_->check(point);
    add_reappearance(point, result);
    return result;
  }

  std::optional<Point> afresh(const Point& last) override {
    if (last_cycle_.size() == 0) return std::nullopt;
    auto fresh =
        cycles::problem_for(scaled(), last_cycle_, settings().options().method, retry_gain);
    auto point = fresh->settle(last_cycle_, last.x[0]);
    // Beside a fold or on a canard, the parameter tells neither the cycle nor its direction.
    if (!point || !is_same(point->signature, last.signature) ||
        point->spectrum.unstable_count() != last.spectrum.unstable_count() ||
        cycles::distance_from(point->spectrum, 1) < first_cycle_multiplier ||
        std::abs(last.tangent[0]) < cycles::Problem::usual_tolerance * scaled().width())
      return std::nullopt;
    if (point->tangent[0] * last.tangent[0] < 0) point->tangent *= -1;
    adopt(std::move(fresh));
    return point;
  }

 private:
  /// A cycle at a delay is also one at that delay plus its period (Yanchuk and Perlikowski, Phys.
  /// Rev. E 79, 2009), where it may be connected to nothing.
  void add_reappearance(const Point& point, StepResult& result) {
    if (!settings().options().search || !scaled().system().varies_only_a_delay()) return;
    for (const std::size_t side : {0, 1}) {
      const double value = point.x[0] + (side == 0 ? -1 : 1) * point.signature.period();
      const bool is_inside = settings().is_in_range(value);
      if (std::exchange(has_reappeared_.at(side), is_inside) || !is_inside) continue;
      Seed& seed = result.neighbours.emplace_back(
          cycle_seed(settings(), last_cycle_, {value}, Stability::undecided));
      seed.rank = Rank::unstable;
    }
  }

  /// Whether an extreme of the last cycle lies within its error of a pole.
  [[nodiscard]] bool touches_pole(double parameter) const {
    for (Index k = 0; k < 2 * last_cycle_.dimension() && last_cycle_.size() > 0; ++k) {
      Index sample = 0;
      (last_cycle_.points().row(k / 2) * (k % 2 == 0 ? 1 : -1)).maxCoeff(&sample);
      Vector below = last_cycle_.state(sample);
      Vector above = below;
      below[k / 2] *= 1 - cycles::Problem::usual_tolerance;
      above[k / 2] *= 1 + cycles::Problem::usual_tolerance;
      if (scaled().system().has_pole_between(below, above, parameter)) return true;
    }
    return false;
  }

  /// The end of orbits that merge with a shorter one at a `grazing`, which is then that one's.
  [[nodiscard]] std::optional<StepResult> ending_on_shorter(
      const store::KnownPoint& grazing) const {
    const auto revolution =
        cycles::single_revolution(scaled(), grazing.cycle, cycles::refined_accuracy);
    if (!revolution) return std::nullopt;
    return StepResult{.end = BranchEnd{EndReason::point, PointType::grazing},
                      .neighbours = {seed_beside(*revolution, grazing.point.solution.parameter)}};
  }

  /// The certificate of a grazing. One that the branch goes on from is listed only if it folds or
  /// changes its stability there.
  StepResult at_margin(const Event& event) {
    const cycles::Candidate candidate{PointType::grazing, std::ranges::max(event.tests)};
    auto found_point = cycle_bifurcation(settings(), *problem_, event, candidate);
    if (!found_point)
      return ending({EndReason::failed, {}, "it grazes a threshold or a switching surface"});
    if (auto merger = ending_on_shorter(found_point->known)) return std::move(*merger);
    StepResult result{.restart = problem_->beyond_margin(event)};
    if (!result.restart) {
      result.end = {EndReason::point, PointType::grazing};
    } else if (result.restart->tangent[0] * event.point().tangent[0] > 0 &&
               result.restart->spectrum.unstable_count() ==
                   event.point().spectrum.unstable_count()) {
      return result;
    }
    found_point->crossings = problem_->multiplier_count();
    // There a multiplier may have its pole.
    if (problem_->pole_factor() != 1) found_point->known.point.solution.multipliers.clear();
    result.found_points.push_back(std::move(*found_point));
    return result;
  }

  /// The grazing that the last cycle is about to reach, and the cycle beyond it.
  StepResult at_surface(const Point& point) {
    const double tolerance = settings().options().tolerance;
    auto grazing = cycles::solve_grazing(scaled(), last_cycle_, point.x[0], tolerance);
    clearance_ = infinity;
    if (!grazing) {
      problem_->allow_grazing();
      return {.diagnostic = Diagnostic{Severity::warning, DoubtKind::point, point.x[0],
                                       "there may be a grazing near " + settings().at(point.x[0]) +
                                           ", but it cannot be solved",
                                       "an unsolved grazing"}};
    }
    const cycles::Refined<cycles::Problem>& refined = grazing->refined;
    FoundPoint found_point = cycle_point(refined, PointType::grazing);
    if (auto merger = ending_on_shorter(found_point.known)) return std::move(*merger);
    StepResult result;
    found_point.crossings = problem_->multiplier_count();
    const Solution place = found_point.known.point.solution;
    result.last_row = {place, found_point.known.signature};
    const double reached = grazing->beyond ? grazing->beyond->point.x[0] : place.parameter;
    const auto [low, high] = std::minmax({point.x[0], place.parameter, reached});
    for (Index k = 0; k < std::ssize(settings().levels()); ++k) {
      const double value = settings().levels()[k].value;
      if (value < low || value > high || settings().is_end_of_range(k)) continue;
      // Only at the grazing itself is the surface sure to make no difference.
      if (std::abs(value - place.parameter) <= tolerance * scaled().width()) {
        result.found_points.push_back(cycle_point(refined, PointType::report));
        Solution& solution = result.found_points.back().known.point.solution;
        solution.parameter = value;
        solution.stability = Stability::undecided;
      } else {
        result.diagnostic = {
            Severity::warning, DoubtKind::point, value,
            "a cycle at " + settings().at(value) + " is too close to a grazing to be listed"};
      }
    }
    result.found_points.push_back(std::move(found_point));
    if (grazing->beyond) {
      adopt(std::move(grazing->beyond->problem));
      result.restart = std::move(grazing->beyond->point);
      return result;
    }
    result.end = {EndReason::point, PointType::grazing};
    result.diagnostic = {Severity::warning, DoubtKind::branch, place,
                         "the cycles are not followed beyond " +
                             settings().name(PointType::grazing, place) +
                             (grazing->trouble.empty() ? "" : ": " + grazing->trouble),
                         "beyond a grazing"};
    return result;
  }

  [[nodiscard]] Seed seed_beside(const flow::SampledOrbit& cycle, double parameter) const {
    const double offset = settings().invisible_width(parameter);
    return cycle_seed(settings(), cycle,
                      {parameter + offset, parameter - offset, parameter + offset / 100,
                       parameter - offset / 100},
                      Stability::undecided);
  }

  StepResult ending_on_parent(const Event& event, const flow::SampledOrbit& revolution) {
    StepResult result = ending({EndReason::point, PointType::period_doubling});
    result.parent = seed_beside(revolution, event.point().x[0]);
    end_on_doubling(event.point().signature, result);
    // Here every real multiplier is a square, so one that was beyond -1 has passed it on the way.
    if (event.root.left.value(cycles::Problem::doubling_test) < 0 &&
        event.root.at.value(cycles::Problem::doubling_test) < 0) {
      result.rejected.push_back(
          {PointType::period_doubling, {"it lies too close to the end of its doubled cycles"}});
    }
    return result;
  }

  /// Whether `point` is so close to its parent that nothing can happen in between: its multiplier
  /// nears 1 as the square of the distance, as the normal form has it. Or else nothing that could
  /// be seen.
  bool has_reached_parent(const Point& point) {
    const double distance = problem_->distance_to_parent(point) / problem_->small_step();
    const double gap = cycles::distance_from(point.spectrum, 1);
    const double earlier_bend = std::exchange(bend_, gap / square(distance));
    const bool is_steady = bend_ < steady_bend * earlier_bend && earlier_bend < steady_bend * bend_;
    const bool is_plain = gap < first_cycle_multiplier &&
                          (is_steady || gap < continuation::error_margin * point.spectrum.noise);
    const double way = std::abs(point.tangent[0]) * distance * problem_->small_step();
    const bool is_too_short = way < first_cycle_multiplier * settings().invisible_width(point.x[0]);
    return distance < (is_plain || is_too_short ? 1 : nearest_approach);
  }

  /// Ends with the known doubling that a doubled cycle is close to. Its parameter and shape are off
  /// by the square of the distance, so by less than a small step.
  void end_on_doubling(const continuation::Signature& cycle, StepResult& result) const {
    double least = problem_->small_step();
    for (const store::KnownPoint& known : context().store.points()) {
      if (known.point.type != PointType::period_doubling || !is_half_of(known, cycle, least))
        continue;
      Row doubled = twice_round(scaled(), known);
      const double distance = doubled.signature.offset_from(cycle).norm();
      if (!(distance < least)) continue;
      least = distance;
      result.last_row = std::move(doubled);
      result.ends_unstable = known.point.solution.criticality == Criticality::subcritical;
    }
  }

  StepResult ending_near_parent(const Point& point) {
    const flow::SampledOrbit& cycle = problem_->sampled(point.x);
    StepResult result = ending({EndReason::point, PointType::period_doubling});
    result.parent = seed_beside(cycles::first_revolution(cycle, 2), point.x[0]);
    end_on_doubling(point.signature, result);
    if (result.last_row &&
        problem_->distance_to_parent(point) > nearest_approach * problem_->small_step()) {
      const Solution& end = result.last_row->solution;
      const bool must_fold = (end.parameter - point.x[0]) * point.tangent[0] < 0;
      if (must_fold || settings().has_level_between(point.x, end)) return {};
    }
    return result;
  }

  /// A logarithm only tends to the branch point at which a cycle meets an invariant plane.
  [[nodiscard]] StepResult ending_on_plane(const Point& point, const flow::SampledOrbit& cycle,
                                           Index component) const {
    flow::SampledOrbit on_plane = cycle.in(scaled().chart());
    on_plane.points().row(component).setZero();
    on_plane.rates().row(component).setZero();
    StepResult result = ending({EndReason::point, PointType::cycle_branch_point});
    result.neighbours.push_back(seed_beside(on_plane, point.x[0]));
    return result;
  }

  std::unique_ptr<cycles::Problem> problem_;
  std::optional<EndingWatch> watch_;
  flow::SampledOrbit last_cycle_;
  std::optional<continuation::Signature> last_signature_;
  std::array<bool, 2> has_reappeared_{};  // within the range, below and above
  double clearance_ = infinity;
  double bend_ = 0;  // see has_reached_parent
  std::optional<cycles::Quantities> quantities_;
};

/// The first cycle from `origin`, so close to it that nothing can have happened in between.
std::optional<Point> first_cycle(CycleBranch& branch_type, const cycles::Departure& departure,
                                 const Seed::Origin& origin, double accuracy_gain, int tries) {
  std::optional<Point> best;
  double multiple = departure.distance;
  for (int count = 0; count < tries; ++count, multiple /= first_cycle_retreat) {
    auto foothold = departure.step_out(branch_type.scaled(), accuracy_gain, multiple);
    if (!foothold) continue;
    branch_type.adopt(std::move(foothold->problem));
    best = std::move(foothold->point);
    const bool is_near = best->spectrum.exponents.empty() ||
                         cycles::distance_from(best->spectrum, 1) < first_cycle_multiplier;
    if (is_near && is_within(*best, branch_type.problem().first_margin_test()) &&
        UnstableCount(origin.unstable_count).balances_with(best->spectrum) &&
        !branch_type.settings().has_level_between(best->x, origin.row.solution))
      break;
  }
  if (best || branch_type.scaled().symmetry == nullptr) return best;
  // What holds a pattern in its place round a ring grows as a high power of its amplitude. The
  // first that can be solved is barely held, so the next is taken.
  multiple = departure.distance;
  for (int count = 1, solved = 0; solved < 2 && count < tries; ++count) {
    auto foothold = departure.step_out(branch_type.scaled(), accuracy_gain, multiple *= 2);
    if (!foothold) continue;
    branch_type.adopt(std::move(foothold->problem));
    best = std::move(foothold->point);
    ++solved;
  }
  return best;
}

/// Neither way from a start on a bifurcation would see its test change sign. So a cycle with a
/// multiplier of no sure side is exchanged for one close by that has none, if there is such.
void move_off_bifurcation(CycleBranch& branch_type, Point& point) {
  const auto is_sure = [](const Point& at) {
    return at.spectrum.unstable_count() == at.spectrum.most_unstable_count();
  };
  if (is_sure(point)) return;
  cycles::Problem& problem = branch_type.problem();
  const continuation::Sample centre{0, &point};
  continuation::Segment segment(problem);
  segment.begin(point.tangent);
  for (const double steps : {1.0, -1.0, 0.1, -0.1}) {
    const auto beside = segment.solve(steps * problem.small_step(), centre, centre);
    if (!beside || !is_sure(*beside->point) || !branch_type.is_inside(*beside->point)) continue;
    point = *beside->point;
    return;
  }
}

/// The cycle near `guess`, with its least period.
std::optional<Point> simple_cycle(cycles::Problem& problem, const flow::SampledOrbit& guess,
                                  double parameter) {
  auto point = problem.settle(guess, parameter);
  if (!point) return std::nullopt;
  const auto revolution = cycles::single_revolution(problem.scaled(), problem.sampled(point->x),
                                                    cycles::Problem::usual_tolerance);
  if (revolution && systems::kind_of(problem.scaled()).is_at_rest(*revolution)) return std::nullopt;
  return revolution ? simple_cycle(problem, *revolution, parameter) : point;
}

}  // namespace

bool affords_cycles(const model::ScaledSystem& scaled, Method method) {
  return scaled.dimension() <= cycles::largest_dense_dimension ||
         (scaled.dimension() <= limits::cycle_dimension &&
          systems::facts_of(scaled).follows_rates &&
          cycles::has_sparse_scheme(method, scaled.fields->plain()));
}

Seed cycle_seed(const Settings& settings, cycles::Departure departure, Seed::Origin origin,
                bool is_certain) {
  const auto start = [departure = std::move(departure), origin, is_certain](
                         const Context& context, double accuracy_gain) -> Certified<Start> {
    auto branch_type = std::make_unique<CycleBranch>(context);
    auto point = first_cycle(*branch_type, departure, origin, accuracy_gain,
                             is_certain ? first_cycle_tries : 1);
    if (!point) return continuation::Rejection{"Newton's method finds no cycle", !is_certain};
    if (!branch_type->is_inside(*point)) return refuted("it leaves the range or the domain");
    return Start{std::move(branch_type), std::move(*point)};
  };
  return {
      BranchKind::cycle, origin.unstable_count.allows_stability() ? Rank::stable : Rank::unstable,
      start,
      "no branch of cycles could be started at " + settings.name(origin.type, origin.row.solution),
      std::move(origin)};
}

Seed cycle_seed(const Settings& settings, flow::SampledOrbit guess, std::vector<double> parameters,
                Stability expected) {
  if (systems::kind_of(settings.scaled()).is_at_rest(guess)) {
    Vector x(1 + guess.dimension());
    x << parameters.front(), guess.state(0);
    return equilibrium_seed(settings,
                            {equilibria::RootFinder(settings.scaled()).damped(x).value_or(x)});
  }
  const Place place = parameters.front();
  const bool is_intricate = cycles::turns_of(guess) > search::plain_turns;
  const auto start = [guess = std::move(guess), parameters = std::move(parameters), expected](
                         const Context& context, double accuracy_gain) -> Certified<Start> {
    for (const double parameter : parameters) {
      auto branch_type = std::make_unique<CycleBranch>(context);
      branch_type->adopt(cycles::problem_for(branch_type->scaled(), guess,
                                             context.settings.options().method, accuracy_gain));
      auto point = simple_cycle(branch_type->problem(), guess, parameter);
      if (!point || !branch_type->is_inside(*point)) continue;
      const Stability found = point->spectrum.stability();
      if (expected != Stability::undecided && found != Stability::undecided && found != expected)
        continue;
      move_off_bifurcation(*branch_type, *point);
      return Start{std::move(branch_type), std::move(*point)};
    }
    return refuted("no such cycle is near");
  };
  return {.kind = BranchKind::cycle,
          .rank = Rank::stable,
          .start = start,
          .place = place,
          .is_intricate = is_intricate};
}

Seed nearest_cycle_seed(const Settings& settings, flow::SampledOrbit guess, double parameter) {
  Seed seed = cycle_seed(settings, guess, {parameter}, Stability::undecided);
  if (seed.kind != BranchKind::cycle) return seed;
  seed.start = [guess = std::move(guess), parameter](const Context& context,
                                                     double accuracy_gain) -> Certified<Start> {
    auto branch_type = std::make_unique<CycleBranch>(context);
    branch_type->adopt(cycles::problem_for(branch_type->scaled(), guess,
                                           context.settings.options().method, accuracy_gain));
    cycles::Problem& problem = branch_type->problem();
    Point point{problem.start_from(guess, Vector::Constant(1, parameter))};
    Vector correction;
    if (!problem.linearise(point.x) ||
        !problem.solve(Vector::Unit(point.x.size(), 0), correction, point.tangent) ||
        !continuation::Corrector(problem).approach(point, Vector(point.tangent),
                                                   continuation::farthest_correction))
      return refuted("no such cycle is near");
    problem.inspect(point);
    if (!branch_type->is_inside(point) || !problem.objection().empty() ||
        cycles::single_revolution(problem.scaled(), problem.sampled(point.x),
                                  cycles::Problem::usual_tolerance))
      return refuted("no such cycle is near");
    move_off_bifurcation(*branch_type, point);
    return Start{std::move(branch_type), std::move(point)};
  };
  return seed;
}

}  // namespace furca::explore
