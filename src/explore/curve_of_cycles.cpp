#include <array>
#include <utility>

#include "connections/loop.hpp"
#include "curves/cycle_certificates.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/revolutions.hpp"
#include "explore/cycle_points.hpp"
#include "explore/plane.hpp"

namespace furca::explore {
namespace {

using curves::CycleCurve;

/// When a curve of cycles has come to an end: as it goes on, and once it is stuck.
struct CycleEnd {
  double spread;   ///< the cycle is this small,
  double reach;    ///< and this close to a point of codimension two
  double passage;  ///< or it passes a saddle within this share of its extent
};
constexpr CycleEnd usual_cycle_end{0.006, 3e-3, 1e-5};
constexpr CycleEnd stuck_cycle_end{0.03, 0.03, close_passage};
// In small steps: a mesh bends a curve so close to the parent of its orbits.
constexpr double pitchfork_reach = 3;

class OfCycles final : public Curve {
 public:
  OfCycles(const Context& context, const Plane& plane, const CurveStart& start)
      : Curve(context),
        plane_(plane),
        type_(start.type == PointType::fold ? PointType::cycle_fold : start.type) {
    auto orbit = cycles::problem_for(scaled(), start.cycle, settings().options().method);
    guess_ = orbit->start_from(start.cycle, start.x);
    if (type_ == PointType::grazing) orbit->hold_grazings(start.cycle, start.x);
    problem_ = std::make_unique<CycleCurve>(std::move(orbit), cycles::Critical{type_, start.cosine},
                                            start.level);
  }

  continuation::Problem& problem() override { return *problem_; }
  void sharpen_tangents() override { problem_->use_central_differences(); }
  Vector guess() override { return guess_; }
  [[nodiscard]] bool admits(const continuation::Point& point) const override {
    // Beyond the resonances 1:1 and 1:2 a pair is real, and its product of 1 means nothing.
    return is_within(point, problem_->first_face()) && !goes_round_twice(point.x) &&
           (type_ != PointType::torus || point.tests[0].value * point.tests[1].value < 0);
  }

  Solution describe(const continuation::Point& point) override {
    const flow::SampledOrbit& cycle = problem_->orbit().sampled(point.x);
    cycles::Quantities quantities(scaled().fields->in(cycle.chart()));
    Solution solution = describe_cycle(quantities, cycle, point, 2, outline_rows(settings()));
    solution.stability = Stability::undecided;
    if (const continuation::Test& test = point.tests[problem_->coefficient_test()];
        test.is_decided())
      solution.criticality = test.value < 0 ? Criticality::supercritical : Criticality::subcritical;
    if (is_at_pole()) solution.multipliers.clear();
    return solution;
  }

  std::shared_ptr<const flow::SampledOrbit> orbit_to_keep(
      const continuation::Point& point) override {
    return std::make_shared<flow::SampledOrbit>(problem_->orbit().sampled(point.x));
  }

  StepResult examine(const continuation::Event& event) override {
    if (event.has(problem_->cusp_test()) ||
        (event.has_any(0, problem_->cusp_test()) && may_be_doubled(event.point()))) {
      StepResult result = at_pitchfork(event.point());
      if (result.end) return result;
    }
    StepResult result;
    for (const Index test : event.tests) {
      if (test >= problem_->first_face()) result.end = {EndReason::domain};
      if (test >= problem_->first_margin()) result.end = {EndReason::point, PointType::grazing};
      if (test >= problem_->first_face() || event.root.is_jump) continue;
      const PointType type = proposed_type(*problem_, event, test);
      if (type_ == PointType::torus && test < 2) result.end = {EndReason::point, type};
      if (const auto found = certify(*problem_, event, test, settings().options().tolerance)) {
        result.found_points.push_back(point_of(*found));
      } else if (const store::KnownPoint* bautin = bautin_at(event.point(), type)) {
        return ending_at(*bautin, event.point(), {}, true);
      } else {
        result.rejected.push_back({type, found.rejection});
      }
    }
    return result;
  }

  continuation::Certified<FoundPoint> report(const continuation::Event& event,
                                             const continuation::Level& level) override {
    const auto refined =
        cycles::refine(*problem_, event.point(), cycles::holding(level.component, level.value),
                       settings().options().tolerance);
    if (!refined) return cycles::unsolved;
    FoundPoint found_point = point_at(*refined, PointType::report);
    found_point.known.point.solution.criticality =
        criticality_of(refined->problem->orbit(), refined->point, type_);
    return found_point;
  }

  StepResult look_ahead(const continuation::Point& point, bool is_stuck) override {
    if (point.signature.centre().lpNorm<Eigen::Infinity>() > limits::growth)
      return ending({EndReason::unbounded});
    if (const std::string_view why = problem_->orbit().degeneracy(point); !why.empty())
      return {.end = BranchEnd{EndReason::limit, {}, std::string(why)}, .severity = Severity::note};
    const CycleEnd end = is_stuck ? stuck_cycle_end : usual_cycle_end;
    const double spread = point.signature.spread();
    const double motion = problem_->motion_of(point).norm();
    if ((type_ == PointType::cycle_fold || type_ == PointType::torus) &&
        (is_stuck || is_slowing(point, motion))) {
      if (StepResult result = at_pitchfork(point); result.end) return result;
    }
    const double period = point.signature.period();
    const bool shrinks = spread < std::exchange(spread_, spread);
    for (const PointType type : {PointType::bautin, PointType::zero_hopf, PointType::double_hopf}) {
      if (!(is_stuck || shrinks) || spread > end.spread) break;
      if ((type == PointType::bautin) != (type_ == PointType::cycle_fold)) continue;
      if (const store::KnownPoint* known = point_near(type, point, end.reach))
        return ending_at(*known, point, period, is_stuck);
    }
    // The period grows as the logarithm of the distance, so the curve never quite reaches the loop.
    const double lengthening = problem_->orbit().lengthening(point);
    if (!is_stuck && lengthening < motion) return {};
    const Vector limit = point.x.head(2) + 2 * point.tangent.head(2) / lengthening;
    const bool has_settled = motion < settled_parameters * lengthening &&
                             !settings().has_level_between(
                                 point.x, {.parameter = limit[0], .second_parameter = limit[1]});
    const auto passages =
        connections::find_passages(scaled(), problem_->orbit().sampled(point.x), point.x.head(2));
    const auto is_close = [&](const auto& passage) {
      return passage.distance < (has_settled ? stuck_cycle_end : end).passage;
    };
    if (std::none_of(passages.begin(), passages.end(), is_close)) return {};
    const auto is_other = [&](const auto& passage) {
      return !connections::is_same(scaled(), passage.rest, passages[0].rest);
    };
    return ending({EndReason::point, std::any_of(passages.begin(), passages.end(), is_other)
                                         ? PointType::heteroclinic
                                         : PointType::homoclinic});
  }

 private:
  /// Of a multiplier, as where a flow segment grazes its threshold.
  [[nodiscard]] bool is_at_pole() const {
    return type_ == PointType::grazing && problem_->orbit().pole_factor() != 1;
  }

  /// Both parameters turn back where the cycles shrink through it, as they do at a cusp.
  [[nodiscard]] const store::KnownPoint* bautin_at(const continuation::Point& point,
                                                   PointType proposed) const {
    if (proposed != PointType::cycle_cusp || type_ != PointType::cycle_fold ||
        point.signature.spread() > stuck_cycle_end.spread)
      return nullptr;
    return point_near(PointType::bautin, point, stuck_cycle_end.reach);
  }

  [[nodiscard]] double small_step() const { return problem_->orbit().small_step(); }

  [[nodiscard]] bool goes_round_twice(const Vector& x) const {
    return cycles::single_revolution(scaled(), problem_->orbit().sampled(x),
                                     cycles::Problem::usual_tolerance)
        .has_value();
  }

  bool may_be_doubled(const continuation::Point& point) {
    return !point.spectrum.is_positive &&
           cycles::gap_between_revolutions(problem_->orbit().sampled(point.x), 2, small_step()) <
               small_step();
  }

  /// Whether the parameters, whose share of the tangent is `motion`, are about to stop.
  bool is_slowing(const continuation::Point& point, double motion) {
    const auto [earlier, place] = std::exchange(last_, {motion, point.signature});
    return earlier > motion && point.signature.offset_from(place).norm() * motion <
                                   pitchfork_reach * small_step() * (earlier - motion);
  }

  /// Folds and torus bifurcations end on the pitchforks or the doublings of their parent. Newton's
  /// method is singular there, and beyond it the curve would run back along itself.
  StepResult at_pitchfork(const continuation::Point& point) {
    cycles::Problem& orbit = problem_->orbit();
    const auto x = point.x.size() == orbit.weights().size()
                       ? branch_point_near(*problem_, point, pitchfork_reach * small_step())
                       : std::nullopt;
    if (!x || !orbit.linearise(*x)) return {};
    continuation::Point end{*x, point.tangent};
    problem_->inspect(end);
    Row row{describe(end), end.signature};
    if (settings().has_level_between(point.x, row.solution)) return {};
    const bool is_doubled = goes_round_twice(*x);
    const auto [at_doubling, at_branch_point] =
        type_ != PointType::cycle_fold
            ? std::pair{PointType::period_doubling, PointType::cycle_branch_point}
            : std::pair{PointType::generalized_period_doubling, PointType::degenerate_pitchfork};
    return {.end = BranchEnd{EndReason::point, is_doubled ? at_doubling : at_branch_point},
            .last_row = std::move(row)};
  }

  FoundPoint point_at(const cycles::Refined<CycleCurve>& refined, PointType type) {
    FoundPoint found_point = cycle_point(refined.problem->orbit(), refined.point, refined.errors,
                                         refined.relative_error, type);
    if (is_at_pole()) found_point.known.point.solution.multipliers.clear();
    return found_point;
  }

  /// With the other curve that passes through it.
  FoundPoint point_of(const curves::CycleDegeneracy& degeneracy) {
    FoundPoint found_point = point_at(degeneracy, degeneracy.type);
    if (const auto other = degeneracy.other) {
      const CurveStart start{.type = other->type,
                             .x = degeneracy.point.x.head(2),
                             .cosine = other->cosine,
                             .cycle = found_point.known.cycle,
                             .is_certain = false};
      found_point.sequel = [seed = curve_seed(plane_, start)] { return Sequel{{seed}}; };
    }
    return found_point;
  }

  const Plane& plane_;
  PointType type_;
  std::unique_ptr<CycleCurve> problem_;
  Vector guess_;
  double spread_ = 0;
  std::pair<double, continuation::Signature> last_;  // the parameters' motion, and its place
};

}  // namespace

std::unique_ptr<Curve> curve_of_cycles(const Context& context, const Plane& plane,
                                       const CurveStart& start) {
  return std::make_unique<OfCycles>(context, plane, start);
}

}  // namespace furca::explore
