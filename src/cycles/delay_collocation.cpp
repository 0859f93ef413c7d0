#include "cycles/delay_collocation.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"

namespace furca::cycles {
namespace {

using linalg::CausalChain;

// An interval resolves a mode that grows or turns by this much within it. A larger sum round the
// cycle than the second is more likely an artefact of the bound.
constexpr double resolved_liveliness = 4;
constexpr double most_liveliness = 400;
// In the unit of work: an interval, each unknown that its march keeps, and a march of one vector.
constexpr double interval_cost = 4;
constexpr double column_cost = 0.1;
constexpr double march_cost = 0.1;

/// A root of what is held at 0 has no derivative there, and does not change.
double finite_or_zero(double slope) {
  return std::isfinite(slope) ? slope : 0;
}

}  // namespace

DelayCollocation::DelayCollocation(const model::Field& field, const Vector& parameter_sizes)
    : Collocation(field, parameter_sizes, true, Tableau::radau(refining_stages)),
      evaluator_(*field.unfolded()),
      unfolded_state_(field.unfolded()->dimension()),
      lag_rates_(field.system().lags().size()),
      sources_(field.system().lags().size()) {
  static_assert(refining_stages + 1 == CausalChain::width);
}

std::unique_ptr<Collocation> DelayCollocation::with_degree(Index /*stages*/) const {
  auto other = std::make_unique<DelayCollocation>(*field_, parameter_sizes_);
  other->multipliers_ = multipliers_;
  return other;
}

void DelayCollocation::look_back(const Vector& x, Index interval, double place) {
  const Piecewise pieces = layout();
  const double period = duration(x);
  for (Index k = 0; k < delays_.rows(); ++k) {
    const double earlier = place - delays_(k, 0) / period;
    const double ago = std::max(0.0, -std::floor(earlier));
    CausalChain::Link& source = sources_[k];
    source.component = field_->system().lags()[k].component;
    source.periods_ago = static_cast<Index>(ago);
    // A step may go a little past a delay of 0. The interval's own polynomial then goes on.
    source.interval = std::min(std::ranges::upper_bound(mesh_, earlier + ago) - mesh_.begin() - 1,
                               ago == 0 ? interval : intervals() - 1);
    const double length = mesh_[source.interval + 1] - mesh_[source.interval];
    const double share = (earlier + ago - mesh_[source.interval]) / length;
    const Tableau::Row values = tableau_->values_at(share);
    source.weights[0] = 1;
    for (Index j = 0; j < tableau_->stages; ++j)
      source.weights[0] -= source.weights[j + 1] = values[j];
    unfolded_state_[dimension() + k] =
        x[pieces.point(source.interval) + source.component] +
        pieces.combine(x, source.interval, source.component, values) -
        ago * turns_[source.component];
    lag_rates_[k] =
        pieces.combine(x, source.interval, source.component, tableau_->slopes_at(share)) /
        (length * period);
  }
}

bool DelayCollocation::linearise_stage(const Vector& x, Index interval, Index stage) {
  const Piecewise pieces = layout();
  const Index n = dimension();
  const Index m = tableau_->stages;
  constexpr Index width = CausalChain::width;
  for (Index k = 0; k < n; ++k)
    unfolded_state_[k] = x[pieces.stages(interval) + (k * m + stage) * lanes];
  look_back(x, interval, std::lerp(mesh_[interval], mesh_[interval + 1], tableau_->nodes[stage]));
  evaluator_.choose_modes(unfolded_state_);
  if (!evaluator_.linearise(unfolded_state_) && !evaluator_.rate().allFinite()) return false;

  CausalChain::Block& block = solver_.block(interval);
  const double step = durations_[interval];
  for (Index k = 0; k < n; ++k) {
    const Index row = k * width + 1 + stage;
    for (Index l = 0; l < m; ++l) {
      equations_(row, k * width + 1 + l) += tableau_->slopes[stage][l];
      equations_(row, k * width) -= tableau_->slopes[stage][l];
    }
    for (Index p = 0; p < duration_index(); ++p)
      block.loads(row, p) =
          step * parameter_sizes_[p] * finite_or_zero(evaluator_.by_parameters()(k, p));
    block.loads(row, duration_index()) = step * evaluator_.rate()[k];
    block.loads(row, scalars()) =
        step * evaluator_.rate()[k] - pieces.combine(x, interval, k, tableau_->slopes[stage]);
  }
  const double* entry = evaluator_.entries().data();
  for (const auto& [component, column] : evaluator_.field().pattern()) {
    const Index row = component * width + 1 + stage;
    const double gain = step * finite_or_zero(*entry++);
    if (column < n) {
      equations_(row, column * width + 1 + stage) -= gain;
      continue;
    }
    // The place that a lag looks at moves with its delay, and with the period.
    const double pull = gain * lag_rates_[column - n];
    for (Index p = 0; p < duration_index(); ++p)
      block.loads(row, p) -= pull * parameter_sizes_[p] * delays_(column - n, 1 + p);
    block.loads(row, duration_index()) += pull * delays_(column - n, 0);
    CausalChain::Link link = sources_[column - n];
    link.row = row;
    for (double& weight : link.weights) weight *= gain;
    if (link.interval != interval || link.periods_ago > 0) {
      block.links.push_back(link);
      continue;
    }
    for (Index l = 0; l < width; ++l)
      equations_(row, link.component * width + l) -= link.weights[l];
  }
  return true;
}

// With moduli for all but its own present, the Jacobian has a real eigenvalue beyond any mode. That
// is below a rate just if elimination finds only positive pivots.
double DelayCollocation::liveliness(double duration) const {
  const Index n = dimension();
  Matrix comparison = Matrix::Zero(n, n);
  const double* entry = evaluator_.entries().data();
  for (const auto& [row, column] : evaluator_.field().pattern()) {
    comparison(row, column < n ? column : sources_[column - n].component) +=
        duration * finite_or_zero(column == row ? *entry : std::abs(*entry));
    ++entry;
  }
  const auto is_below = [&](double bound) {
    Matrix rest = bound * Matrix::Identity(n, n) - comparison;
    for (Index k = 0; k < n; ++k) {
      if (!(rest(k, k) > 0)) return false;
      const Index left = n - k - 1;
      rest.bottomRightCorner(left, left) -=
          rest.col(k).tail(left).lazyProduct(rest.row(k).tail(left)) / rest(k, k);
    }
    return true;
  };
  if (is_below(resolved_liveliness / 4)) return 0;
  int halves = 1;
  const auto bound = [&] { return resolved_liveliness / 4 * std::exp2(halves / 2.0); };
  while (bound() < most_liveliness && !is_below(bound())) ++halves;
  return bound();
}

bool DelayCollocation::linearise(const Vector& x) {
  begin_linearising(x);
  const Piecewise pieces = layout();
  const Index n = dimension();
  constexpr Index width = CausalChain::width;
  work_ += static_cast<double>(intervals()) *
           (interval_cost + column_cost * static_cast<double>(solver_.kept_count()));
  evaluator_.set_parameters(x.head(duration_index()));
  delays_ = field_->delays_at(evaluator_.parameters());
  has_no_value_ = !delays_.allFinite() || !durations_.allFinite() ||
                  !(delays_.col(0).maxCoeff() < most_intervals * duration(x));
  turns_ = Vector::NullaryExpr(n, [&](Index k) {
    return field_->chart()[k].turns_in(points(x)(k, intervals()) - points(x)(k, 0));
  });
  solver_.resize(intervals(), n, scalars());
  liveliness_.resize(intervals());
  Vector gap = Vector::Zero(n);  // of the last interval's end from the next mesh point
  for (Index i = 0; i < intervals() && !has_no_value_; ++i) {
    CausalChain::Block& block = solver_.block(i);
    block.links.clear();
    block.loads.setZero(n * width, scalars() + 1);
    equations_.setZero(n * width, n * width);
    for (Index k = 0; k < n; ++k) {
      equations_(k * width, k * width) = 1;
      block.loads(k * width, scalars()) = gap[k];
      block.links.push_back({k * width, (i + intervals() - 1) % intervals(), k, i == 0 ? 1 : 0});
      block.links.back().weights.back() = 1;
    }
    for (Index j = 0; j < tableau_->stages; ++j)
      has_no_value_ = has_no_value_ || !linearise_stage(x, i, j);
    block.inverse = linalg::inverse_of(equations_);
    liveliness_[i] = liveliness(durations_[i]);
    gap = unfolded_state_.head(n) - points(x).col(i + 1);
    for (Index k = 0; k < n; ++k)
      mesh_rates_(k, i + 1) =
          pieces.combine(x, i, k, tableau_->slopes[tableau_->stages - 1]) / durations_[i];
  }
  if (has_no_value_) return false;
  mesh_rates_.col(0) = mesh_rates_.col(intervals());
  solver_.end_gap() = gap;
  // A mesh that fits a flat stretch of the cycle could miss a mode that swings there.
  false_damping_ = damping_share * tolerance_ *
                   (liveliness_ / resolved_liveliness).array().pow(2 * tableau_->stages);
  if (liveliness_.sum() > most_liveliness) false_damping_.resize(0);
  return true;
}

void DelayCollocation::expand(double residual_share, Vector& change) {
  const Piecewise pieces = layout();
  const Index m = tableau_->stages;
  const Matrix& values = solver_.values();
  for (Index k = 0; k < dimension(); ++k) {
    for (Index i = 0; i < intervals(); ++i) {
      change[pieces.point(i) + k] = values(k * CausalChain::width, i);
      for (Index j = 0; j < m; ++j)
        change[pieces.stages(i) + (k * m + j) * lanes] = values(k * CausalChain::width + 1 + j, i);
    }
    change[pieces.point(intervals()) + k] =
        values(k * CausalChain::width + m, intervals() - 1) + residual_share * solver_.end_gap()[k];
  }
}

void DelayCollocation::multipliers(const Vector& x, Effort /*effort*/, linalg::Spectrum& spectrum) {
  work_ += march_cost * static_cast<double>(intervals()) *
           multipliers_.find(solver_, delays_.col(0).maxCoeff() / duration(x), spectrum);
}

}  // namespace furca::cycles
