#include <array>
#include <utility>

#include "connections/loop.hpp"
#include "curves/cycle_curve.hpp"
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
constexpr CycleEnd stuck_cycle_end{0.03, 0.03, 1e-2};
// At a cusp the parameters' share of the tangent is below this.
constexpr double resting_parameters = 1e-5;
// Below this speed, as next to a Bautin point, their direction may be that of the noise.
constexpr double creeping_parameters = 0.01;
// As shares of a cycle's extent: revolutions this far apart have nothing to do with each other, and
// this close they are about to merge.
constexpr double unlike_revolutions = 0.1;
constexpr double merging_revolutions = 0.02;

class OfCycles final : public Curve {
 public:
  OfCycles(const Context& context, const CurveStart& start) : Curve(context), type_(start.type) {
    auto orbit = cycles::problem_for(scaled(), start.cycle, settings().options().method);
    guess_ = orbit->start_from(start.cycle, start.x);
    if (type_ == PointType::grazing) orbit->hold_grazings(start.cycle, start.x);
    problem_ = std::make_unique<CycleCurve>(std::move(orbit), type_);
  }

  continuation::Problem& problem() override { return *problem_; }
  Vector guess() override { return guess_; }
  [[nodiscard]] bool admits(const continuation::Point& point) const override {
    return is_within(point, CycleCurve::first_face);
  }

  Solution describe(const continuation::Point& point) override {
    const flow::SampledOrbit& cycle = problem_->orbit().sampled(point.x);
    cycles::Quantities quantities(scaled().fields->in(cycle.chart()));
    Solution solution = describe_cycle(quantities, cycle, point, 2, outline_rows(settings()));
    solution.stability = Stability::undecided;
    if (const continuation::Test& test = point.tests[CycleCurve::coefficient_test];
        test.is_decided())
      solution.criticality = test.value < 0 ? Criticality::supercritical : Criticality::subcritical;
    if (is_at_pole()) solution.multipliers.clear();
    return solution;
  }

  StepResult examine(const continuation::Event& event) override {
    if (event.has(CycleCurve::cusp_test) && has_merged_revolutions(event.point()))
      return ending_on_doubling();
    StepResult result;
    for (const Index test : event.tests) {
      if (test >= CycleCurve::first_face) result.end = {EndReason::domain};
      if (test >= problem_->first_margin()) result.end = {EndReason::point, PointType::grazing};
      if (test >= CycleCurve::first_face || event.root.is_jump) continue;
      // The coefficient has poles at resonances, and where another multiplier is 1.
      if (test == CycleCurve::coefficient_test &&
          (event.tests.front() < test || is_pole(event, test) ||
           cycles::is_beside_resonance(event.point())))
        continue;
      const PointType type = type_of(test);
      // Beyond these the multipliers are real, and their product of 1 means nothing.
      if (type_ == PointType::torus &&
          (type == PointType::resonance_1_1 || type == PointType::resonance_1_2))
        result.end = {EndReason::point, type};
      if (auto found_point = certify(event, cycles::locating(event, test), type)) {
        result.found_points.push_back(std::move(*found_point));
      } else {
        result.rejected.push_back({type, found_point.rejection});
      }
    }
    return result;
  }

  continuation::Certified<FoundPoint> report(const continuation::Event& event,
                                             const continuation::Level& level) override {
    return certify(event, cycles::holding(level.component, level.value), PointType::report);
  }

  StepResult look_ahead(const continuation::Point& point, bool is_stuck) override {
    if (point.signature.centre().lpNorm<Eigen::Infinity>() > limits::growth)
      return ending({EndReason::unbounded});
    if (const std::string_view why = problem_->orbit().degeneracy(point); !why.empty())
      return {.end = BranchEnd{EndReason::limit, {}, std::string(why)}, .severity = Severity::note};
    if (has_merged_revolutions(point)) return ending_on_doubling();
    const CycleEnd end = is_stuck ? stuck_cycle_end : usual_cycle_end;
    const double spread = point.signature.spread();
    motion_ = problem_->motion_of(point).norm();
    const double period = point.signature.period();
    const bool shrinks = spread < std::exchange(spread_, spread);
    for (const PointType type : {PointType::bautin, PointType::zero_hopf, PointType::double_hopf}) {
      if (!(is_stuck || shrinks) || spread > end.spread) break;
      if ((type == PointType::bautin) != (type_ == PointType::cycle_fold)) continue;
      if (const store::KnownPoint* known = point_near(type, point, end.reach))
        return ending_at(*known, point, period, is_stuck);
    }
    // The period grows as the logarithm of the distance, so the curve never quite reaches the loop.
    if (!is_stuck && problem_->orbit().lengthening(point) < motion_) return {};
    const auto passages =
        connections::find_passages(scaled(), problem_->orbit().sampled(point.x), point.x.head(2));
    const auto is_close = [&](const auto& passage) { return passage.distance < end.passage; };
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

  /// Folds of doubled cycles end on the doublings of their parent. Beyond, the curve would be that
  /// of the parent twice round, on which Newton's method is singular.
  bool has_merged_revolutions(const continuation::Point& point) {
    if (type_ != PointType::cycle_fold || point.spectrum.is_positive) return false;
    const double gap = std::min(
        cycles::gap_between_revolutions(problem_->orbit().sampled(point.x), 2, unlike_revolutions),
        unlike_revolutions);
    widest_gap_ = std::max(widest_gap_, gap);
    return gap < merging_revolutions && 2 * gap < widest_gap_;
  }

  static StepResult ending_on_doubling() {
    return ending({EndReason::point, PointType::generalized_period_doubling});
  }

  [[nodiscard]] PointType type_of(Index test) const {
    if (test < CycleCurve::cusp_test) return cycles::resonances.at(test);
    if (test == CycleCurve::cusp_test) return PointType::cycle_cusp;
    return type_ == PointType::torus ? PointType::chenciner
                                     : PointType::generalized_period_doubling;
  }

  continuation::Certified<FoundPoint> certify(const continuation::Event& event,
                                              const cycles::Task& task, PointType type) {
    const auto refined =
        cycles::refine(*problem_, event.point(), task, settings().options().tolerance);
    if (!refined && type == PointType::cycle_cusp && motion_ < creeping_parameters)
      return continuation::refuted("the parameters hardly move anywhere near");
    if (!refined) return continuation::Rejection{"it cannot be solved on finer meshes"};
    if (type == PointType::cycle_cusp) {
      const Vector sizes = scaled().widths();
      if (problem_->motion_of(refined->point).norm() > resting_parameters)
        return continuation::refuted("the parameters turn sharply there, but do not stop");
      const auto is_sure = [](const continuation::Sample& side) {
        return side.point->tests[CycleCurve::cusp_test].is_decided();
      };
      if (!(is_sure(event.root.left) && is_sure(event.root.right)) &&
          refined->errors.cwiseQuotient(sizes).maxCoeff() > settings().options().tolerance)
        return continuation::refuted("the parameters hardly move anywhere near");
    }
    cycles::Problem& orbit = refined->problem->orbit();
    FoundPoint found_point =
        cycle_point(orbit, refined->point, refined->errors, refined->relative_error, type);
    Solution& solution = found_point.known.point.solution;
    if (type == PointType::report)
      solution.criticality = criticality_of(orbit, refined->point, type_);
    if (is_at_pole()) solution.multipliers.clear();
    return found_point;
  }

  PointType type_;
  std::unique_ptr<CycleCurve> problem_;
  Vector guess_;
  double widest_gap_ = 0;  // between the revolutions
  double spread_ = 0;
  double motion_ = 1;  // of the scaled parameters, at the last point
};

}  // namespace

std::unique_ptr<Curve> curve_of_cycles(const Context& context, const CurveStart& start) {
  return std::make_unique<OfCycles>(context, start);
}

}  // namespace furca::explore
