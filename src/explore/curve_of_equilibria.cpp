#include <numbers>

#include "continuation/corrector.hpp"
#include "curves/certificates.hpp"
#include "curves/level_curve.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/limits.hpp"
#include "explore/plane.hpp"
#include "flow/measures.hpp"
#include "systems/kind.hpp"

namespace furca::explore {
namespace {

using continuation::Event;
using continuation::Point;
using curves::EquilibriumCurve;

// The least error of a point of codimension two, whose defining system is larger than a fold's.
constexpr double codimension_two_rounding = 64 * epsilon;
// The least error of such a point that identity reckons with; two curves locate it differently.
constexpr double codimension_two_blur = 5e-8;
// Towards a degenerate pitchfork a curve of folds loses its digits as the cube of the distance. So
// a step takes this share of the way, and the curve ends at this scaled distance.
constexpr double closing_share = 0.7;
constexpr double pitchfork_distance = 3e-3;

class OfEquilibria final : public Curve {
 public:
  OfEquilibria(const Context& context, const Plane& plane, const CurveStart& start)
      : Curve(context), plane_(plane), type_(start.type), guess_(start.x) {
    if (start.type == PointType::hopf) {
      auto curve = std::make_unique<curves::HopfCurve>(scaled(), plane.derivatives, start.x,
                                                       start.frequency);
      guess_ = curve->start();
      hopf_ = curve.get();
      problem_ = std::move(curve);
    } else if (start.type == PointType::report) {
      problem_ =
          std::make_unique<curves::LevelCurve>(scaled(), plane.derivatives, start.x, start.level);
    } else if (start.type == PointType::border_collision) {
      problem_ = std::make_unique<curves::CornerCurve>(scaled(), plane.derivatives, start.x);
    } else {
      auto curve = std::make_unique<curves::ZeroCurve>(scaled(), plane.derivatives, start.x,
                                                       start.type == PointType::branch_point);
      guess_ = curve->start();
      zero_ = curve.get();
      problem_ = std::move(curve);
    }
  }

  continuation::Problem& problem() override { return *problem_; }
  Vector guess() override { return guess_; }
  [[nodiscard]] bool admits(const Point& point) const override {
    return is_within(point, problem_->first_face_test()) &&
           (hopf_ == nullptr || point.tests[EquilibriumCurve::takens_test].value > 0);
  }

  Solution describe(const Point& point) override {
    Point steady{point.x, {}, {}, point.spectrum};
    systems::kind_of(scaled()).find_exponents(steady.spectrum);
    Solution solution = describe_equilibrium(problem_->evaluator(), steady);
    solution.stability = Stability::undecided;
    if (const auto lyapunov = hopf_ != nullptr ? hopf_->lyapunov(point.x) : std::nullopt) {
      solution.period = 2 * std::numbers::pi / curves::HopfCurve::frequency(point.x);
      solution.lyapunov = lyapunov->value;
      solution.criticality = lyapunov->criticality();
      solution.measures = flow::measures_at(scaled().system(), problem_->state(point.x),
                                            point.x.head(2), solution.period);
    }
    return solution;
  }

  StepResult examine(const Event& event) override {
    StepResult result;
    if (event.has_any(problem_->first_surface_test(), std::ssize(event.point().tests))) {
      result.end = {EndReason::point, PointType::border_collision};
    } else if (event.has_any(problem_->first_face_test(), problem_->first_surface_test())) {
      result.end = {EndReason::domain};
    }
    if (event.root.is_jump || !event.has_any(0, problem_->first_face_test())) return result;
    // The eigenvalues of a map's change in one step mean nothing on the imaginary axis.
    if (type_ == PointType::border_collision ||
        (systems::facts_of(scaled()).is_discrete && event.tests.front() < problem_->meeting_test()))
      return result;
    const auto degeneracy = hopf_ != nullptr           ? certify_on_hopf(*hopf_, event)
                            : type_ == PointType::fold ? certify_on_folds(*zero_, event)
                                                       : certify_on_branch_points(*zero_, event);
    if (degeneracy) {
      result.found_points.push_back(point_of(*degeneracy));
    } else {
      result.rejected.push_back({PointType::cusp, degeneracy.rejection});
    }
    // Beyond it the same conditions hold at neutral saddles.
    if (hopf_ != nullptr && event.has(EquilibriumCurve::takens_test))
      result.end = {EndReason::point, PointType::bogdanov_takens};
    return result;
  }

  continuation::Certified<FoundPoint> report(const Event& event,
                                             const continuation::Level& level) override {
    FoundPoint found_point = point_at({PointType::report, event.point(), event.root.uncertainty});
    Solution& solution = found_point.known.point.solution;
    if (level.component == 0) solution.parameter = level.value;
    if (level.component == 1) solution.second_parameter = level.value;
    return found_point;
  }

  StepResult look_ahead(const Point& point, bool is_stuck) override {
    if (point.signature.centre().lpNorm<Eigen::Infinity>() > limits::growth)
      return ending({EndReason::unbounded});
    StepResult result = zero_ != nullptr ? look_for_crossing(point, is_stuck) : StepResult();
    if (problem_->may_miss_eigenvalues())
      result.diagnostic =
          crowded_spectrum(Solution{.parameter = point.x[0], .second_parameter = point.x[1]});
    return result;
  }

 private:
  /// Another curve on which one of folds or branch points ends.
  StepResult look_for_crossing(const Point& point, bool is_stuck) {
    if (type_ == PointType::fold && !is_stuck) look_for_pitchfork(point);
    if (pitchfork_) {
      const double distance = pitchfork_->known.signature.place_from(point.signature).norm();
      problem_->limit_step(closing_share * distance);
      if (distance < (is_stuck ? continuation::error_margin : 1) * pitchfork_distance) {
        StepResult result = ending_at(pitchfork_->known, point, {}, is_stuck);
        if (result.end) result.found_points.push_back(*pitchfork_);
        return result;
      }
    }
    if (is_stuck && zero_->has_second_zero(point) && !settings().is_at_end_of_range(point.x))
      return ending({EndReason::point, PointType::branch_point});
    return {};
  }

  /// A load that is about to vanish proposes one.
  void look_for_pitchfork(const Point& point) {
    const double load = point.tests[problem_->meeting_test()].value;
    const auto earlier = std::exchange(last_, {load, point.signature});
    if (pitchfork_) {
      if (std::abs(load) < std::abs(earlier.first)) return;
      pitchfork_.reset();
      problem_->limit_step(infinity);
    }
    if (std::isnan(earlier.first)) return;
    const double way =
        point.signature.place_from(earlier.second).norm() * load / (earlier.first - load);
    if (!(way > 0 && way < 2 * problem_->tuning().longest_step)) return;
    const auto meeting = curves::solve_meeting(*zero_, point, 2 * way);
    if (meeting && meeting->type == PointType::degenerate_pitchfork)
      pitchfork_ = point_of(*meeting);
  }

  FoundPoint point_at(const curves::Degeneracy& solved) {
    const Vector uncertainty = solved.uncertainty.head(2 + scaled().dimension());
    SpecialPoint point{.type = solved.type, .solution = describe(solved.point)};
    point.error = uncertainty[0] + codimension_two_rounding * scaled().width(0);
    point.second_error = uncertainty[1] + codimension_two_rounding * scaled().width(1);
    point.relative_error =
        uncertainty.cwiseProduct(problem_->weights().head(uncertainty.size()).cwiseSqrt()).norm() +
        codimension_two_rounding;
    point.coefficients = solved.coefficients;
    FoundPoint found_point{{point, solved.point.signature}};
    continuation::Signature& signature = found_point.known.signature;
    signature.parameter_error = signature.error = codimension_two_blur + point.relative_error;
    return found_point;
  }

  /// With the other curves of equilibria that pass through it.
  FoundPoint point_of(const curves::Degeneracy& degeneracy) {
    FoundPoint found_point = point_at(degeneracy);
    Solution& solution = found_point.known.point.solution;
    solution.lyapunov.reset();
    solution.criticality.reset();
    const PointType type = degeneracy.type;
    if (type == PointType::bogdanov_takens) solution.period.reset();
    if (type == PointType::zero_hopf && hopf_ == nullptr)
      solution.period = 2 * std::numbers::pi / degeneracy.frequency;

    const Vector x = degeneracy.point.x.head(2 + scaled().dimension());
    std::vector<CurveStart> others;
    if (type == PointType::degenerate_pitchfork || type == PointType::degenerate_transcritical) {
      others = folds_beside(x);
      others.push_back({.type = PointType::branch_point, .x = x, .is_certain = false});
    } else if (degeneracy.frequency > 0 ||
               (type == PointType::bogdanov_takens && hopf_ == nullptr)) {
      others.push_back({.type = PointType::hopf, .x = x, .frequency = degeneracy.frequency});
    } else if (type == PointType::bogdanov_takens || type == PointType::zero_hopf) {
      others.push_back({.type = type_of_zero(x), .x = x, .is_certain = false});
    }
    Sequel sequel;
    for (CurveStart& other : others) sequel.seeds.push_back(curve_seed(plane_, std::move(other)));
    found_point.sequel = [sequel] { return sequel; };
    return found_point;
  }

  /// A zero eigenvalue belongs to a fold or to a branch point, and only one of the two can start.
  PointType type_of_zero(const Vector& x) {
    curves::ZeroCurve zero(scaled(), plane_.derivatives, x, false);
    // At a double eigenvalue the null vector has only half of its digits.
    const auto is_felt = [&](Index k) {
      return std::abs(zero.load(k).value) * codimension_two_blur * continuation::error_margin >
             zero.load(k).noise;
    };
    return zero.linearise(zero.start()) && (is_felt(0) || is_felt(1)) ? PointType::fold
                                                                      : PointType::branch_point;
  }

  /// The folds that leave a degenerate branch point along its null vector, to either side.
  std::vector<CurveStart> folds_beside(const Vector& x) {
    std::vector<CurveStart> starts;
    for (const double side : {1.0, -1.0}) {
      const double distance = continuation::error_margin * pitchfork_distance;
      curves::ZeroCurve centre(scaled(), plane_.derivatives, x, false);
      if (!centre.linearise(x)) break;
      Vector normal = Vector::Zero(x.size());
      normal.tail(scaled().dimension()) = centre.right().normalized().cwiseProduct(scaled().scales);
      Point fold{x + side * distance * normal};
      curves::ZeroCurve curve(scaled(), plane_.derivatives, fold.x, false);
      if (continuation::Corrector(curve).approach(fold, normal,
                                                  continuation::error_margin * distance))
        starts.push_back({.type = PointType::fold, .x = fold.x, .is_certain = false});
    }
    return starts;
  }

  const Plane& plane_;
  PointType type_;
  Vector guess_;
  std::unique_ptr<EquilibriumCurve> problem_;
  curves::HopfCurve* hopf_ = nullptr;
  curves::ZeroCurve* zero_ = nullptr;
  std::pair<double, continuation::Signature> last_{not_a_number,
                                                   {}};  // a fold's load, and its place
  std::optional<FoundPoint> pitchfork_;                  // that it is closing in on
};

}  // namespace

std::unique_ptr<Curve> curve_of_equilibria(const Context& context, const Plane& plane,
                                           const CurveStart& start) {
  return std::make_unique<OfEquilibria>(context, plane, start);
}

}  // namespace furca::explore
