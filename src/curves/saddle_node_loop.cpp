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

/// `folds` was last linearised at `x`.
connections::Equilibrium node_at(ZeroCurve& folds, const Vector& x) {
  connections::Equilibrium node{
      folds.state(x), equilibria::scaled_jacobian(folds.evaluator(), folds.scaled().scales)};
  linalg::compute_eigenvalues(node.jacobian, node.spectrum);
  return node;
}

}  // namespace

std::optional<connections::Connection> locate_saddle_node_loop(
    const model::ScaledSystem& scaled, Derivatives& derivatives, const connections::Leg& leg,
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
    const model::ScaledSystem& scaled, Derivatives& derivatives,
    std::span<const connections::Connection> connections, bool is_of_start) {
  if (connections.size() < 3) return std::nullopt;
  // Neville's scheme, on the parameters, the state and the errors.
  const Index n = scaled.dimension();
  std::vector<double> rates;
  std::vector<Vector> places;
  std::vector<double> errors;
  connections::Leg leg;
  for (const connections::Connection& connection : connections) {
    leg = connection.defining_leg.value_or(leg);
    const connections::Equilibrium& saddle = is_of_start ? leg.from : leg.to;
    rates.push_back(std::min(saddle.leading_unstable().real(), -saddle.leading_stable().real()));
    places.emplace_back(2 + n) << connection.parameters, saddle.state;
    errors.push_back(connection.error);
  }
  Vector rough;
  for (std::size_t width = 1; width < rates.size(); ++width) {
    rough = places.back();
    for (std::size_t k = rates.size() - 1; k >= width; --k) {
      const double share = rates[k] / (rates[k - width] - rates[k]);
      places[k] += share * (places[k] - places[k - 1]);
      errors[k] += share * (errors[k] + errors[k - 1]);
    }
  }
  ZeroCurve folds(scaled, derivatives, places.back(), false);
  continuation::Point fold{places.back()};
  Vector normal = Vector::Zero(2 + n);
  normal.head(2) = connections.back().parameters - connections.front().parameters;
  if (!continuation::Corrector(folds).approach(fold, normal, loop_reach) ||
      !folds.linearise(fold.x))
    return std::nullopt;
  const bool is_loop = connections::is_same(scaled, leg.from, leg.to);
  const connections::Equilibrium node = node_at(folds, fold.x);
  if (is_loop || is_of_start) leg.from = node;
  if (is_loop || !is_of_start) leg.to = node;
  const double change = (fold.x - rough).head(2).cwiseQuotient(scaled.widths()).norm();
  return connections::Connection{fold.x.head(2), errors.back() + change, {}, {}, leg};
}

}  // namespace furca::curves
