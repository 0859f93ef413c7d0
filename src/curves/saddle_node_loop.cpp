#include "curves/saddle_node_loop.hpp"

#include "connections/secant.hpp"
#include "connections/splitting.hpp"
#include "continuation/corrector.hpp"
#include "curves/zero_curve.hpp"
#include "equilibria/eigenpair.hpp"

namespace furca::curves {
namespace {

// Scaled distances along the curve of folds: the secant method's first step, its tolerance, and how
// far it and the fold may be.
constexpr double loop_first_step = 1e-6;
constexpr double loop_tolerance = 1e-11;
constexpr double loop_reach = 0.03;

/// Of the values at `places`, in their polynomial `at` another.
Vector lagrange_weights(const Vector& places, double at) {
  Vector weights = Vector::Ones(places.size());
  for (Index i = 0; i < places.size(); ++i) {
    for (Index j = 0; j < places.size(); ++j)
      weights[i] *= j == i ? 1 : (at - places[j]) / (places[i] - places[j]);
  }
  return weights;
}

/// `folds` was last linearised at `x`.
connections::Equilibrium node_at(ZeroCurve& folds, const Vector& x) {
  connections::Equilibrium node{
      folds.state(x), equilibria::scaled_jacobian(folds.evaluator(), folds.scaled().scales)};
  linalg::compute_eigenvalues(node.jacobian, node.spectrum);
  return node;
}

}  // namespace

std::optional<connections::Connection> locate_saddle_node_loop(
    const model::ScaledSystem& scaled, const Derivatives& derivatives, const connections::Leg& leg,
    const connections::Equilibrium& saddle, const continuation::Point& point) {
  using connections::Splitting;
  Vector guess(2 + scaled.dimension());
  guess << point.x, saddle.state;
  ZeroCurve folds(scaled, derivatives, guess, false);
  continuation::Corrector corrector(folds);
  // The two curves are tangent.
  Vector normal = Vector::Zero(guess.size());
  normal.head(2) = point.tangent;
  continuation::Point first{guess};
  if (!corrector.approach(first, normal, loop_reach)) return std::nullopt;

  Splitting splitting(scaled, leg, point.x);
  continuation::Point fold;
  const auto gap_with = [&](Splitting::Accuracy accuracy) -> connections::PartialFunction {
    return [&, accuracy](double distance) -> std::optional<double> {
      fold.x = first.x + distance * first.tangent;
      if (!corrector.correct(fold, first.tangent, loop_reach) || !folds.linearise(fold.x))
        return std::nullopt;
      const connections::Equilibrium node = node_at(folds, fold.x);
      const bool is_left = connections::is_same(scaled, leg.from, saddle);
      const bool is_reached = connections::is_same(scaled, leg.to, saddle);
      return splitting.gap_at_fold(fold.x.head(2), node, is_left, is_reached, accuracy);
    };
  };
  const auto zero = connections::find_zero(gap_with(Splitting::fine), 0, loop_first_step,
                                           loop_tolerance, loop_reach);
  const auto last_gap = zero ? gap_with(Splitting::finest)(zero->at) : std::nullopt;
  if (!zero || !last_gap) return std::nullopt;
  const double error =
      zero->error + (std::abs(*last_gap) + Splitting::fine.tolerance) / std::abs(zero->slope);
  const double motion =
      fold.tangent.head(2).cwiseQuotient(Vector{{scaled.width(0), scaled.width(1)}}).norm();
  return connections::Connection{fold.x.head(2), error * motion, {}, {}, splitting.leg()};
}

std::optional<connections::Connection> extrapolate_saddle_node_loop(
    const model::ScaledSystem& scaled, const Derivatives& derivatives,
    std::span<const connections::Connection> connections, bool is_of_start) {
  if (connections.size() < 3) return std::nullopt;
  const Index n = scaled.dimension();
  const Index count = std::ssize(connections);
  // Each column has the parameters, the saddle, its smallest rate and the error.
  Matrix nodes(n + 4, count);
  connections::Leg leg;
  for (Index k = 0; k < count; ++k) {
    leg = connections[k].defining_leg.value_or(leg);
    const connections::Equilibrium& saddle = is_of_start ? leg.from : leg.to;
    nodes.col(k) << connections[k].parameters, saddle.state,
        std::min(saddle.leading_unstable().real(), -saddle.leading_stable().real()),
        connections[k].error;
  }
  const Matrix offsets = scaled.scales.cwiseInverse().asDiagonal() *
                         (nodes.middleRows(2, n).colwise() - nodes.col(count - 1).segment(2, n));
  const Vector places = offsets.transpose().lazyProduct(offsets.col(count - 2).normalized());
  Vector best;
  Vector rough = nodes.col(count - 1);
  double least_error = infinity;
  for (Index used = 2; used <= count; ++used) {
    const auto rate = [&](double at) {
      return std::optional(
          lagrange_weights(places.tail(used), at).dot(nodes.row(n + 2).tail(used)));
    };
    const double gap = places[count - 2];
    const auto zero = connections::find_zero(rate, 0, -gap, loop_tolerance * gap, loop_reach);
    if (!zero) continue;
    const Vector weights = lagrange_weights(places.tail(used), zero->at);
    const Vector end = nodes.rightCols(used).lazyProduct(weights);
    const double error = weights.cwiseProduct(nodes.row(n + 3).tail(used).transpose()).norm() +
                         (end - rough).head(2).cwiseQuotient(scaled.widths()).norm();
    rough = end;
    if (error < least_error)
      std::tie(least_error, best) = std::pair{error, Vector(end.head(2 + n))};
  }
  if (best.size() == 0) return std::nullopt;
  ZeroCurve folds(scaled, derivatives, best, false);
  continuation::Point fold{best};
  Vector normal = Vector::Zero(2 + n);
  normal.head(2) = connections.back().parameters - connections.front().parameters;
  if (!continuation::Corrector(folds).approach(fold, normal, loop_reach) ||
      !folds.linearise(fold.x))
    return std::nullopt;
  const bool is_loop = connections::is_same(scaled, leg.from, leg.to);
  const connections::Equilibrium node = node_at(folds, fold.x);
  if (is_loop || is_of_start) leg.from = node;
  if (is_loop || !is_of_start) leg.to = node;
  return connections::Connection{fold.x.head(2), least_error, {}, {}, leg};
}

}  // namespace furca::curves
