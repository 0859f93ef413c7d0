#include "curves/normal_form.hpp"

#include <cassert>
#include <utility>

#include "equilibria/eigenpair.hpp"
#include "equilibria/forms.hpp"

namespace furca::curves {
namespace {

/// Solves with a Jacobian that has one null vector on each side, in the model's units.
class SingularJacobian {
 public:
  SingularJacobian(const model::FieldEvaluator& evaluator, Vector scales)
      : scales_(std::move(scales)) {
    const Index n = scales_.size();
    const Matrix unitless = equilibria::scaled_jacobian(evaluator, scales_);
    const Vector right = linalg::null_space(unitless, 1);
    const Vector left = linalg::null_space(unitless.transpose(), 1);
    const double rate = unitless.norm() > 0 ? unitless.norm() : 1;
    Matrix bordered(n + 1, n + 1);
    bordered << unitless, rate * left, right.transpose(), 0;
    solver_.factor(bordered);
    right_ = right.cwiseProduct(scales_).normalized();
    left_ = left.cwiseQuotient(scales_);
    Index largest = 0;
    right_.cwiseAbs().maxCoeff(&largest);
    if (right_[largest] < 0) right_ *= -1;
  }

  [[nodiscard]] const Vector& right() const { return right_; }
  [[nodiscard]] const Vector& left() const { return left_; }

  /// One solution of J x = `vector`, or of the transposed system.
  Vector solve(const Vector& vector, bool is_transposed = false) {
    const Vector factors = is_transposed ? scales_ : scales_.cwiseInverse();
    Vector extended(vector.size() + 1);
    extended << vector.cwiseProduct(factors), 0;
    is_transposed ? solver_.solve_transposed(extended) : solver_.solve(extended);
    return extended.head(vector.size()).cwiseQuotient(factors);
  }

 private:
  Vector scales_;
  Vector right_;
  Vector left_;
  linalg::DenseSolver solver_;
};

Vector second(equilibria::Forms& forms, const Vector& u, const Vector& v) {
  return forms.second(u.cast<Complex>(), v.cast<Complex>()).real();
}

/// The centre manifold of a Hopf point as a power series in w and its conjugate.
class CentreManifold {
 public:
  using Powers = std::pair<int, int>;

  explicit CentreManifold(equilibria::Forms& forms) : forms_(&forms) {}

  void set(Powers powers, const ComplexVector& term) {
    terms_[{powers.second, powers.first}] = term.conjugate();
    terms_[powers] = term;
  }
  [[nodiscard]] const ComplexVector& at(Powers powers) const { return terms_.at(powers); }

  /// What the field's nonlinear part gives to these powers, from the terms so far.
  ComplexVector nonlinear_part(Powers powers) {
    ComplexVector sum = ComplexVector::Zero(at({1, 0}).size());
    add_products(powers, terms_.begin(), 1, sum);
    return sum;
  }

 private:
  using Terms = std::map<Powers, ComplexVector>;

  /// Each set of terms is met once, in order, and is weighted by the factorials of its repeats.
  void add_products(Powers left, Terms::const_iterator from, double weight, ComplexVector& sum) {
    if (left == Powers{0, 0}) {
      if (factors_.size() > 1) sum += weight * forms_->evaluate(factors_);
      return;
    }
    for (auto term = from; term != terms_.end(); ++term) {
      const Powers remaining{left.first - term->first.first, left.second - term->first.second};
      if (remaining.first < 0 || remaining.second < 0) continue;
      factors_.push_back(&term->second);
      const auto repeats = std::count(factors_.begin(), factors_.end(), &term->second);
      add_products(remaining, term, weight / static_cast<double>(repeats), sum);
      factors_.pop_back();
    }
  }

  equilibria::Forms* forms_;
  Terms terms_;
  std::vector<const ComplexVector*> factors_;
};

}  // namespace

Coefficients cusp_coefficients(const model::FieldEvaluator& evaluator, const Vector& state,
                               const Vector& scales) {
  if (evaluator.unfolded() != nullptr) return {};
  equilibria::Forms forms(evaluator.field().system());
  forms.move_to(state, evaluator);
  SingularJacobian jacobian(evaluator, scales);
  // c = p . (C(q, q, q) + 3 B(q, h2)) / 6, where J h2 = -B(q, q) and p . q = 1.
  const Vector& q = jacobian.right();
  const Vector h2 = -jacobian.solve(second(forms, q, q));
  const ComplexVector direction = q.cast<Complex>();
  const Vector cubic =
      forms.third(direction, direction, direction).real() + 3 * second(forms, q, h2);
  return {{"c", jacobian.left().dot(cubic) / (6 * jacobian.left().dot(q))}};
}

Coefficients takens_coefficients(const model::FieldEvaluator& evaluator, const Vector& state,
                                 const Vector& scales) {
  if (evaluator.unfolded() != nullptr) return {};
  equilibria::Forms forms(evaluator.field().system());
  forms.move_to(state, evaluator);
  SingularJacobian jacobian(evaluator, scales);
  // Jordan chains on either side, dual to each other: J q1 = q0 and J' p0 = p1. Then
  // a = p1 . B(q0, q0) / 2 and b = p0 . B(q0, q0) + p1 . B(q0, q1).
  const Vector& q0 = jacobian.right();
  const Vector q1 = jacobian.solve(q0);
  const Vector p1 = jacobian.left() / jacobian.left().dot(q1);
  Vector p0 = jacobian.solve(p1, true);
  p0 -= p0.dot(q1) * p1;
  const Vector squared = second(forms, q0, q0);
  return {{"a", p1.dot(squared) / 2}, {"b", p0.dot(squared) + p1.dot(second(forms, q0, q1))}};
}

Coefficients bautin_coefficients(const model::FieldEvaluator& evaluator, const Vector& state,
                                 const Vector& scales, double frequency) {
  assert(frequency > 0);
  if (evaluator.unfolded() != nullptr) return {{"omega", frequency}};
  // The homological equation for the term h(j, k) of w^j conj(w)^k is
  //   (i (j - k) omega - J) h(j, k) = the nonlinear part - what c1 makes of h(j - 1, k - 1).
  // For j = k + 1 it is singular, and its solvability gives c1 and c2.
  constexpr int order = 5;
  constexpr double detuning = 1e-8;  // of a singular shift; it balances bias against rounding
  equilibria::Forms forms(evaluator.field().system(), order);
  forms.move_to(state, evaluator);
  const equilibria::Eigenpair mode = equilibria::eigenpair_of(evaluator, scales, {0, frequency});
  CentreManifold manifold(forms);
  manifold.set({1, 0}, mode.right);
  Complex cubic = 0;
  for (const auto& [j, k] : {std::pair{2, 0}, {1, 1}, {3, 0}, {2, 1}, {3, 1}, {2, 2}}) {
    ComplexVector forcing = manifold.nonlinear_part({j, k});
    const bool is_resonant = j == k + 1;
    if (is_resonant) {
      cubic = mode.share(forcing);
      forcing -= cubic * mode.right;
    } else if (j + k == 4) {
      forcing -=
          (static_cast<double>(j - 1) * cubic + static_cast<double>(k - 1) * std::conj(cubic)) *
          manifold.at({j - 1, k - 1});
    }
    // The resonant term's system is singular, but its forcing has no share in the null vector.
    const Complex shift(is_resonant ? detuning * frequency : 0, (j - k) * frequency);
    ComplexVector term = equilibria::Resolvent(evaluator, scales, shift).solve(forcing);
    if (is_resonant) term -= mode.share(term) * mode.right;
    manifold.set({j, k}, term);
  }
  return {{"omega", frequency},
          {"l2", mode.share(manifold.nonlinear_part({3, 2})).real() / frequency}};
}

}  // namespace furca::curves
