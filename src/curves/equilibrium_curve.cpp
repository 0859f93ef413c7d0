#include "curves/equilibrium_curve.hpp"

#include <cassert>
#include <utility>

#include "equilibria/problem.hpp"

namespace furca::curves {

using continuation::Point;

// Shorter than on a branch, since a curve has more tests whose zeros may lie close together.
constexpr double longest_curve_step = 0.03;
// The other eigenvalues are ill-conditioned beside the critical ones, by about this factor.
constexpr double eigenvalue_condition = 16;
// As model::equilibrium_margin, for a system that holds the Jacobian and is solved less accurately.
constexpr double curve_margin = 1e-9;

EquilibriumCurve::EquilibriumCurve(const model::ScaledSystem& scaled, Derivatives derivatives,
                                   const Vector& x, const Vector& extras)
    : scaled_(&scaled),
      derivatives_(std::move(derivatives)),
      evaluator_(scaled.fields->plain()),
      zeros_(scaled.dimension()),
      sizes_(2 + scaled.dimension() + extras.size()) {
  assert(scaled.parameter_count() == 2 && x.size() >= 2 + scaled.dimension());
  sizes_ << scaled.width(0), scaled.width(1), scaled.scales, extras;
  weights_ = sizes_.array().square().inverse();
  tuning_.longest_step = longest_curve_step;
  evaluator_.set_parameters(x.head(2));
  evaluator_.choose_modes(state(x));
  std::vector<Index> zeros;
  for (Index i = 0; i < scaled.dimension(); ++i) {
    if (x[2 + i] == 0) zeros.push_back(i);
  }
  for (const Index i : scaled.system().invariant_subset(zeros)) zeros_[i] = true;
}

void EquilibriumCurve::limit_step(double step) {
  tuning_.longest_step = std::min(step, longest_curve_step);
}

Vector EquilibriumCurve::gradient(const Vector& x, const Vector& left, const Vector& right,
                                  const Vector& shift) {
  return derivatives_.curvature.gradient(state(x), evaluator_, left.cwiseQuotient(scaled_->scales),
                                         right.cwiseProduct(scaled_->scales), shift);
}

bool EquilibriumCurve::linearise(const Vector& x) {
  const Index n = scaled_->dimension();
  evaluator_.set_parameters(x.head(2));
  if (!evaluator_.linearise(state(x))) return false;
  matrix_.setZero(x.size(), x.size());
  residual_.setZero(x.size());
  residual_.head(n) = evaluator_.rate();
  matrix_.topLeftCorner(n, 2) = evaluator_.by_parameters();
  evaluator_.write_jacobian(matrix_.block(0, 2, n, n));
  jacobian_ = scaled_->scales.cwiseInverse().asDiagonal() * matrix_.block(0, 2, n, n) *
              scaled_->scales.asDiagonal();
  return add_conditions(x, n);
}

bool EquilibriumCurve::solve(const Vector& row, Vector& correction, Vector& tangent) {
  matrix_.bottomRows(1) = row.transpose();
  correction = -residual_;
  for (Index i = 0; i < scaled_->dimension(); ++i) {
    if (!zeros_[i]) continue;
    matrix_.row(i).setZero();
    matrix_.col(2 + i).setZero();
    matrix_(i, 2 + i) = 1;
    correction[i] = 0;
  }
  if (!solver_.factor(matrix_ * sizes_.asDiagonal())) return false;
  solver_.solve(correction);
  solver_.solve(tangent = Vector::Unit(row.size(), row.size() - 1));
  correction.array() *= sizes_.array();
  tangent.array() *= sizes_.array();
  return true;
}

void EquilibriumCurve::inspect(Point& point) {
  const bool has_value = linearise(point.x);
  equilibria::sign_equilibrium(*scaled_, point.x, point.signature);
  linalg::compute_eigenvalues(jacobian_, point.spectrum);
  if (!systems::kind_of(*scaled_).find_roots(evaluator_, point.spectrum)) may_miss_roots_ = true;
  point.tests.assign(first_face_test(), {});
  if (has_value && !point.spectrum.exponents.empty()) {
    Index test = first_eigenvalue_test;
    double noise = 0;
    for (Index k = 0; k < point.spectrum.size(); ++k)
      noise = std::max(noise, point.spectrum.error(k));
    for (const Complex eigenvalue : other_eigenvalues(point))
      point.tests[test++] = {eigenvalue.real(), eigenvalue_condition * noise, true};
    // Those that are not listed are further left.
    for (; test < meeting_test() && systems::facts_of(*scaled_).has_memory; ++test)
      point.tests[test] = {-std::abs(point.spectrum.exponents.back())};
    add_tests(point);
  }
  for (const model::Face& face : scaled_->system().faces())
    point.tests.push_back({scaled_->clearance(face, state(point.x)) + curve_margin});
  const Vector& surfaces = evaluator_.surfaces(state(point.x));
  for (Index k = 0; k < evaluator_.modes().size(); ++k) {
    point.tests.push_back({k == own_surface_           ? 1
                           : evaluator_.modes()[k] > 0 ? surfaces[k]
                                                       : -surfaces[k]});
  }
}

continuation::Nature EquilibriumCurve::nature(Index test, const Point& before,
                                              const Point& after) const {
  // With an invariant axis or a symmetry, another curve crosses wherever a real eigenvalue
  // vanishes.
  if (test < first_eigenvalue_test || test >= meeting_test()) return continuation::Nature::regular;
  const auto is_real = [&](const Point& point) {
    const std::vector<Complex> others = other_eigenvalues(point);
    const Index k = test - first_eigenvalue_test;
    return k < std::ssize(others) && others[k].imag() == 0;
  };
  return is_real(before) && is_real(after) ? continuation::Nature::singular
                                           : continuation::Nature::regular;
}

continuation::Adaptation EquilibriumCurve::adapt(Point& point,
                                                 std::span<Vector> /*earlier_tangents*/) {
  sizes_.segment(2, scaled_->dimension()) = scaled_->sizes_at(state(point.x));
  weights_ = sizes_.array().square().inverse();
  return continuation::Adaptation::none;
}

}  // namespace furca::curves
