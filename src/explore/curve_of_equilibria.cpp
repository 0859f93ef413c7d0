#include <numbers>

#include "curves/hopf_curve.hpp"
#include "curves/normal_form.hpp"
#include "curves/zero_curve.hpp"
#include "explore/equilibrium_points.hpp"
#include "explore/plane.hpp"

namespace furca::explore {
namespace {

using continuation::Event;
using continuation::Point;
using curves::EquilibriumCurve;

class OfEquilibria final : public Curve {
 public:
  OfEquilibria(Plane& plane, const CurveSeed& seed)
      : plane_(plane), type_(seed.type), guess_(seed.x) {
    if (type_ == PointType::hopf) {
      auto curve = std::make_unique<curves::HopfCurve>(plane.frame, plane.derivatives, seed.x,
                                                       seed.frequency);
      guess_ = curve->start();
      hopf_ = curve.get();
      problem_ = std::move(curve);
    } else if (type_ == PointType::border_collision) {
      problem_ = std::make_unique<curves::CornerCurve>(plane.frame, plane.derivatives, seed.x);
    } else {
      auto curve = std::make_unique<curves::ZeroCurve>(plane.frame, plane.derivatives, seed.x,
                                                       type_ == PointType::branch_point);
      guess_ = curve->start();
      problem_ = std::move(curve);
    }
  }

  continuation::Problem& problem() override { return *problem_; }
  Vector guess() override { return guess_; }

  [[nodiscard]] bool admits(const Point& point) const override {
    const auto is_negative = [](const continuation::Test& test) { return test.value < 0; };
    if (std::any_of(point.tests.begin() + problem_->first_wall_test(), point.tests.end(),
                    is_negative))
      return false;
    return hopf_ == nullptr || point.tests[EquilibriumCurve::takens_test].value > 0;
  }

  Solution describe(const Point& point) override {
    Solution solution = describe_equilibrium(problem_->probe(), point);
    solution.stability = Stability::undecided;
    if (const auto lyapunov = hopf_ != nullptr ? hopf_->lyapunov(point.x) : std::nullopt) {
      solution.period = 2 * std::numbers::pi / curves::HopfCurve::frequency(point.x);
      solution.lyapunov = lyapunov->value;
      solution.criticality = lyapunov->criticality();
    }
    return solution;
  }

  Findings examine(const Event& event) override {
    Findings findings;
    const Index last =
        event.tests.empty() ? 0 : *std::max_element(event.tests.begin(), event.tests.end());
    if (last >= problem_->first_wall_test()) {
      findings.end = last < problem_->first_surface_test()
                         ? BranchEnd{EndReason::domain}
                         : BranchEnd{EndReason::point, PointType::border_collision};
    }
    if (event.root.is_jump || event.tests.empty()) return findings;
    if (event.has(EquilibriumCurve::takens_test)) {
      findings.landmarks.push_back(takens(event));
      // Beyond it the same conditions hold at neutral saddles.
      if (hopf_ != nullptr) findings.end = {EndReason::point, PointType::bogdanov_takens};
    } else if (event.tests.front() == problem_->coefficient_test()) {
      if (!is_pole(event))
        findings.landmarks.push_back(hopf_ != nullptr ? bautin(event) : cusp(event));
    } else if (event.tests.front() < problem_->coefficient_test()) {
      if (auto landmark = crossing(event)) findings.landmarks.push_back(std::move(*landmark));
    }
    return findings;
  }

  std::optional<Landmark> report(const Event& event, const continuation::Level& level) override {
    Landmark landmark = landmark_at(event, PointType::report);
    Solution& solution = landmark.point.solution;
    if (level.component == 0) solution.parameter = level.value;
    if (level.component == 1) solution.second_parameter = level.value;
    return landmark;
  }

  std::optional<Ending> ending(const Point& /*point*/, bool /*is_stuck*/) override {
    return std::nullopt;
  }

 private:
  Landmark landmark_at(const Event& event, PointType type) {
    const Vector& uncertainty = event.root.uncertainty;
    SpecialPoint point{.type = type, .solution = describe(event.point())};
    point.error = uncertainty[0] + 64 * epsilon * plane_.frame.width(0);
    point.second_error = uncertainty[1] + 64 * epsilon * plane_.frame.width(1);
    point.relative_error = problem_->norm(uncertainty) + 64 * epsilon;
    if (type != PointType::report) {
      point.solution.lyapunov.reset();
      point.solution.criticality.reset();
    }
    return {point, event.point().fingerprint, 1e-6 + 10 * point.relative_error};
  }

  /// The field at `event`, and the state there.
  Vector move_to(const Event& event) {
    problem_->linearise(event.point().x);
    return problem_->state(event.point().x);
  }

  void queue(const Event& event, PointType type, double frequency) {
    CurveSeed seed{type, event.point().x.head(2 + plane_.frame.dimension()), frequency};
    // A zero eigenvalue belongs to a fold or to a branch point, and only one of the two can start.
    seed.is_certain = type == PointType::hopf;
    plane_.seeds.push_back(seed);
  }

  void queue_zero_curve(const Event& event) {
    curves::ZeroCurve zero(plane_.frame, plane_.derivatives, event.point().x, false);
    if (!zero.linearise(zero.start())) return;
    const Matrix loads =
        plane_.frame.scales.cwiseInverse().asDiagonal() * zero.probe().by_parameters();
    const auto is_felt = [&](Index k) {
      return std::abs(zero.left().dot(loads.col(k))) >
             1e-7 * loads.col(k).norm() * zero.left().norm();
    };
    queue(event, is_felt(0) || is_felt(1) ? PointType::fold : PointType::branch_point, 0);
  }

  [[nodiscard]] bool is_pole(const Event& event) const {
    const Index test = problem_->coefficient_test();
    const double nearby =
        std::min(std::abs(event.root.left.value(test)), std::abs(event.root.right.value(test)));
    return std::abs(event.root.at.value(test)) > 0.1 * nearby + event.point().tests[test].noise;
  }

  Landmark takens(const Event& event) {
    Landmark landmark = landmark_at(event, PointType::bogdanov_takens);
    landmark.point.solution.period.reset();
    const Vector state = move_to(event);
    landmark.point.coefficients =
        curves::takens_coefficients(problem_->probe(), state, plane_.frame.scales);
    hopf_ != nullptr ? queue_zero_curve(event) : queue(event, PointType::hopf, 0);
    return landmark;
  }

  Landmark cusp(const Event& event) {
    Landmark landmark = landmark_at(event, PointType::cusp);
    const Vector state = move_to(event);
    landmark.point.coefficients =
        curves::cusp_coefficients(problem_->probe(), state, plane_.frame.scales);
    return landmark;
  }

  Landmark bautin(const Event& event) {
    Landmark landmark = landmark_at(event, PointType::bautin);
    const Vector state = move_to(event);
    landmark.point.coefficients =
        curves::bautin_coefficients(problem_->probe(), state, plane_.frame.scales,
                                    curves::HopfCurve::frequency(event.point().x));
    return landmark;
  }

  /// Where further eigenvalues reach the imaginary axis.
  std::optional<Landmark> crossing(const Event& event) {
    const Index number = event.tests.front() - EquilibriumCurve::first_eigenvalue_test;
    const double frequency = std::abs(problem_->other_eigenvalues(event.point())[number].imag());
    const bool is_pair =
        !event.root.at.is_interpolated && event.has(event.tests.front() + 1) && frequency > 0;
    if (!is_pair && hopf_ == nullptr) return std::nullopt;
    is_pair ? queue(event, PointType::hopf, frequency) : queue_zero_curve(event);
    Landmark landmark = landmark_at(
        event, is_pair && hopf_ != nullptr ? PointType::double_hopf : PointType::zero_hopf);
    if (hopf_ == nullptr) landmark.point.solution.period = 2 * std::numbers::pi / frequency;
    return landmark;
  }

  Plane& plane_;
  PointType type_;
  Vector guess_;
  std::unique_ptr<EquilibriumCurve> problem_;
  curves::HopfCurve* hopf_ = nullptr;
};

}  // namespace

std::unique_ptr<Curve> curve_of_equilibria(Plane& plane, const CurveSeed& seed) {
  return std::make_unique<OfEquilibria>(plane, seed);
}

}  // namespace furca::explore
