#include "curves/leap_curve.hpp"
#include "cycles/multiplier_tests.hpp"
#include "explore/cycle_points.hpp"
#include "explore/leap_points.hpp"
#include "explore/limits.hpp"
#include "explore/plane.hpp"
#include "maps/normal_form.hpp"

namespace furca::explore {
namespace {

using curves::LeapCurve;

// Where the parameters have less than this share of a step, a flight grows without bound.
constexpr double halted_parameters = 1e-4;

class OfLeaps final : public Curve {
 public:
  OfLeaps(const Context& context, const CurveStart& start)
      : Curve(context),
        type_(start.type),
        problem_(frame(), start.type),
        guess_(problem_.start_from(start.cycle, start.x.head(2))) {}

  continuation::Problem& problem() override { return problem_; }
  Vector guess() override { return guess_; }
  [[nodiscard]] bool admits(const continuation::Point& point) const override {
    return is_within(point, LeapCurve::first_face_test);
  }

  Solution describe(const continuation::Point& point) override {
    Solution solution = describe_leaps(problem_, point, outline_rows(study()));
    solution.stability = Stability::undecided;
    solution.criticality = maps::criticality_of(point.tests[LeapCurve::coefficient_test]);
    if (type_ == PointType::grazing) solution.multipliers.clear();
    return solution;
  }

  Verdict examine(const continuation::Event& event) override {
    Verdict verdict;
    for (const Index test : event.tests) {
      if (test >= problem_.first_margin_test()) {
        verdict.end = {EndReason::point, frame().system().is_map() ? PointType::border_collision
                                                                   : PointType::grazing};
      } else if (test >= LeapCurve::first_face_test) {
        verdict.end = {EndReason::domain};
      } else if (test != LeapCurve::coefficient_test ||
                 (event.tests.front() == test && !is_pole(event, test) &&
                  !cycles::is_beside_resonance(event.point()))) {
        add_point(event, test, verdict);
      }
    }
    return verdict;
  }

  continuation::Certified<Finding> report(const continuation::Event& event,
                                          const continuation::Level& level) override {
    const auto solved = maps::solve(problem_, event, cycles::holding(level.component, level.value),
                                    study().options().tolerance);
    if (!solved) return solved.rejection;
    return leap_point(*solved, PointType::report, type_);
  }

  Verdict look_ahead(const continuation::Point& point, bool /*is_stuck*/) override {
    if (point.signature.centre().lpNorm<Eigen::Infinity>() > limits::growth)
      return ending({EndReason::unbounded});
    const double motion =
        std::hypot(point.tangent[0] / frame().width(0), point.tangent[1] / frame().width(1));
    const bool has_halted = std::max(motion, std::exchange(motion_, motion)) < halted_parameters;
    if (frame().system().is_map() || !has_halted) return {};
    Verdict verdict = ending({EndReason::limit, {}, "the time between events grows without bound"});
    verdict.severity = Severity::note;
    return verdict;
  }

 private:
  void add_point(const continuation::Event& event, Index test, Verdict& verdict) {
    const PointType type =
        test < LeapCurve::cusp_test ? cycles::resonances.at(test)
        : test == LeapCurve::cusp_test
            ? (frame().system().is_map() ? PointType::cusp : PointType::cycle_cusp)
        : type_ == PointType::torus ? PointType::chenciner
                                    : PointType::generalized_period_doubling;
    // Beyond these the multipliers are real, and their product of 1 means nothing.
    if (type_ == PointType::torus && test < 2) verdict.end = {EndReason::point, type};
    if (const auto solved = maps::locate(problem_, event, test, study().options().tolerance)) {
      verdict.findings.push_back(leap_point(*solved, type, type_));
    } else {
      verdict.rejected.push_back({type, solved.rejection});
    }
  }

  PointType type_;
  LeapCurve problem_;
  Vector guess_;
  double motion_ = 1;
};

}  // namespace

std::unique_ptr<Curve> curve_of_leaps(const Context& context, const CurveStart& start) {
  return std::make_unique<OfLeaps>(context, start);
}

}  // namespace furca::explore
