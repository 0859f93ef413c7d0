#include "search/traps.hpp"

#include <Eigen/Cholesky>

#include "linalg/dense.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

using continuation::Signature;

/// P, by Smith's doubling; empty if the powers of the step do not vanish.
Matrix lyapunov_form(systems::LinearStep first) {
  Matrix step = std::move(first.step);
  Matrix form = std::move(first.form);
  Matrix work;
  for (int doubling = 0; doubling < std::numeric_limits<double>::digits; ++doubling) {
    if (!step.allFinite()) break;
    if (step.squaredNorm() < search_tolerance) return form;
    work = form.lazyProduct(step);
    form += step.transpose().lazyProduct(work);
    work = step.lazyProduct(step);
    step.swap(work);
  }
  return {};
}

/// Whether an event's condition differs between two scaled states.
bool has_event_between(model::JumpEvaluator& events, const Vector& a, const Vector& b) {
  for (Index k = 0; k < events.count(); ++k) {
    events.watch(a);
    const bool holds = events.holds(k);
    events.watch(b);
    if (events.holds(k) != holds) return true;
  }
  return false;
}

}  // namespace

std::optional<Ellipsoid> Ellipsoid::around(const model::ScaledSystem& scaled, double parameter,
                                           const Vector& centre, bool is_backward) {
  const model::System& system = scaled.system();
  const Index n = centre.size();
  model::FieldEvaluator evaluator(scaled.fields->in(scaled.chart()));
  model::JumpEvaluator events(scaled.fields->jumps(), scaled.scales);
  evaluator.set_parameters(Vector::Constant(1, parameter));
  events.set_parameters(evaluator.parameters());
  evaluator.choose_modes(centre);
  if (!evaluator.linearise(centre)) return std::nullopt;
  const Matrix jacobian = evaluator.jacobian();
  const Matrix form =
      lyapunov_form(systems::kind_of(scaled).linear_step(is_backward ? -jacobian : jacobian));
  const Eigen::LLT<Matrix> factors(form);
  if (form.size() == 0 || factors.info() != Eigen::Success) return std::nullopt;

  Ellipsoid result;
  result.reach_ = linalg::inverse_of(form).diagonal().cwiseSqrt();
  Pseudorandom random;
  Vector offset;
  Vector remainder;
  const double allowed = 1 / (4 * form.norm());
  const auto holds_at = [&](double radius) {
    for (Index sample = 0; sample < 2 * (n + 2); ++sample) {
      offset = Vector::NullaryExpr(n, [&] { return random.between(-1, 1); });
      offset *= radius / offset.norm();
      factors.matrixU().solveInPlace(offset);
      // The field may have no value beyond a zero that no trajectory crosses.
      for (Index i = 0; i < n; ++i) {
        if (system.is_nonnegative(i)) offset[i] = std::max(offset[i], -centre[i]);
      }
      const Vector state = centre + offset;
      evaluator.choose_modes(state);
      if (!evaluator.evaluate(state) ||
          (systems::facts_of(system).has_thresholds && has_event_between(events, centre, state)))
        return false;
      remainder = evaluator.rate() - jacobian.lazyProduct(offset);
      if (!(remainder.dot(form.lazyProduct(remainder)) <= square(allowed * radius))) return false;
    }
    return true;
  };
  // A smaller one would catch nothing before it is at rest.
  const double largest = 1 / result.reach_.maxCoeff();
  double radius = 0;
  for (double next = search_tolerance * largest / 4; next < largest && holds_at(next); next *= 4)
    radius = next;
  if (radius == 0) return std::nullopt;
  result.form_ = form / square(radius);
  result.reach_ *= radius;
  return result;
}

bool Ellipsoid::holds(const Vector& offset) const {
  return (offset.array().abs() <= reach_.array()).all() &&
         offset.dot(form_.lazyProduct(offset)) <= 1;
}

bool Trap::encloses(const model::ScaledSystem& scaled, const Vector& unitless) const {
  return ellipsoid && ellipsoid->holds(offset_of(scaled, unitless));
}

Vector Trap::offset_of(const model::ScaledSystem& scaled, const Vector& unitless) const {
  Vector offset = unitless - signature.centre();
  if (slides_in != nullptr && scaled.symmetry->motions().empty()) {
    offset = model::sizes_round_ring(scaled, unitless) -
             model::sizes_round_ring(scaled, signature.centre());
  } else if (slides_in != nullptr) {
    offset = model::representative_of(scaled, unitless.cwiseProduct(scaled.scales))
                 .cwiseQuotient(scaled.scales) -
             signature.centre();
  }
  scaled.remove_turns(offset);
  return offset;
}

bool Trap::is_within(const model::ScaledSystem& scaled, const Vector& unitless,
                     double error) const {
  if (is_cycle()) return false;
  const Eigen::ArrayXd offset = offset_of(scaled, unitless).cwiseAbs();
  if (slides_in != nullptr)
    return offset.maxCoeff() <= error * signature.centre().lpNorm<Eigen::Infinity>();
  return (offset <= error * (signature.centre().array().abs() + error)).all();
}

double Trap::distance(const Signature& revolution) const {
  Vector offset = revolution.offset_from(signature);
  offset[0] = 0;
  if (slides_in != nullptr) {
    const auto apart = [this](const Vector& a, const Vector& b) -> Vector {
      return model::sizes_round_ring(*slides_in, a) - model::sizes_round_ring(*slides_in, b);
    };
    const Index n = slides_in->dimension();
    offset.segment(1, n) = apart(revolution.centre(), signature.centre());
    offset.tail(2 * n) << apart(revolution.shape(0), signature.shape(0)), Vector::Zero(n);
  }
  // A small cycle has its period only as accurately as its shape.
  offset[revolution.place().size()] *= std::min(1.0, signature.spread());
  const double size = signature.centre().lpNorm<Eigen::Infinity>() + signature.spread();
  return offset.lpNorm<Eigen::Infinity>() /
         (continuation::error_margin * (search_tolerance * size + signature.error));
}

bool Trap::draws_in(const Signature& revolution, const Signature* earlier) const {
  if (distance(revolution) <= 1) return true;
  if (earlier == nullptr || !(multiplier > 0 && multiplier < 1)) return false;
  Signature limit = revolution;
  limit.coordinates += multiplier / (1 - multiplier) * revolution.offset_from(*earlier);
  return distance(limit) <= 1;
}

}  // namespace furca::search
