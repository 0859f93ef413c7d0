#include "cycles/orbit_problem.hpp"

#include <algorithm>
#include <array>
#include <cassert>

namespace furca::cycles {
namespace {

// A change of the duration's logarithm by this much counts as a distance of 1.
constexpr double duration_unit = 3;
// Larger models seldom have fronts that are sharp enough for a moving mesh to pay.
constexpr Index largest_sliding_dimension = 16;
// Each pass of sliding leaves the discretisation's error times what it removed, so sharp fronts
// need several. Another follows one that has shortened the change by this ratio.
constexpr int most_sliding_passes = 8;
constexpr double gain_for_another_pass = 3;
// A step in a logarithm should mean about as much as one in a scaled variable, so this much of it
// counts as 1. A component far beyond its scale is measured against this fraction of its mean.
constexpr double logarithm_unit = 4;
constexpr double mean_in_units = 4;
// Noise falls with the amplitude, below the inverse of this.
constexpr double noise_per_amplitude = 10;
// Corrections that stall are accepted within these multiples of the tolerance and of the solver's
// noise. Ill-conditioned orbits stall higher: at the third, or the fourth if they are tiny.
constexpr double stall_in_tolerances = 10;
constexpr double stall_in_noises = 100;
constexpr double usual_stall = 3e-7;
constexpr double least_stall = 1e-9;
constexpr double harmless_blur = 1e-3;  // of the amplitude

}  // namespace

Vector OrbitProblem::fit(const flow::SampledOrbit& sampled, const VectorView& parameters,
                         double tolerance) {
  scheme_ = make_scheme(method_, scaled_->fields->in(sampled.chart()), scaled_->widths(),
                        is_closed_, prefers_dense_);
  scheme_->set_tolerance(tolerance);
  Vector x = scheme_->fit(sampled, parameters);
  reweigh(x);
  return x;
}

bool OrbitProblem::refine_from(OrbitProblem& coarse, continuation::Point& point) {
  auto finer = coarse.scheme_->refined(point.x, point.tangent);
  if (!finer) return false;
  scheme_ = std::move(finer);
  reweigh(point.x);
  point.tangent /= norm(point.tangent);
  return true;
}

bool OrbitProblem::can_slide() const {
  return scheme_->dimension() <= largest_sliding_dimension && scheme_->has_maps();
}

void OrbitProblem::slide(const Vector& x, Vector& direction) {
  if (!can_slide() || !linearise(x)) return;
  slider_.prepare(*scheme_, weights_);
  slider_.shorten(*scheme_, weights_, direction);
}

void OrbitProblem::aim_at(double tolerance) {
  const double smallness = std::min(1.0, noise_per_amplitude * amplitude_);
  const double noise = scheme_->solver_noise() * smallness;
  tuning_.newton = std::max(tolerance, noise);
  // Rounding moves the period inversely to the amplitude, which does no harm while it is far less.
  const double blur =
      std::min({scheme_->solver_noise() / amplitude_, harmless_blur * amplitude_, usual_stall});
  tuning_.noise_floor = std::max({stall_in_tolerances * tuning_.newton, stall_in_noises * noise,
                                  usual_stall * smallness, blur, least_stall});
  tuning_.location = tuning_.newton;
}

continuation::Adaptation OrbitProblem::adapt_mesh(continuation::Point& point,
                                                  std::span<Vector> earlier_tangents) {
  std::array<Vector*, 3> directions{&point.tangent};
  for (std::size_t k = 0; k < earlier_tangents.size(); ++k)
    directions.at(k + 1) = &earlier_tangents[k];
  const auto adaptation =
      scheme_->adapt(point.x, std::span(directions).first(earlier_tangents.size() + 1));
  reweigh(point.x);
  return adaptation;
}

void OrbitProblem::reweigh(const Vector& x) {
  scheme_->read_mesh(x);
  const Scheme& scheme = *scheme_;
  const Index count = scheme.intervals();
  const auto points = scheme.points(x);
  weights_.setZero(x.size());
  weights_.head(scheme.duration_index()) = scheme.parameter_sizes().array().square().inverse();
  weights_[scheme.duration_index()] = 1 / square(duration_unit);

  // Half by time and half by mesh point, so that a short spike counts as well as a long pause.
  auto weights = scheme.points(weights_);
  const double even = 0.5 / static_cast<double>(count + 1);
  for (Index i = 0; i <= count; ++i) {
    const double span =
        scheme.mesh()[std::min(i + 1, count)] - scheme.mesh()[std::max<Index>(i - 1, 0)];
    weights.col(i).setConstant(span / 4 + even);
  }
  weights_.tail(count) =
      (scheme.durations().array() / (2 * scheme.duration(x)) + even) / square(duration_unit);
  centre_ = points.cwiseProduct(weights).rowwise().sum();
  double variance = 0;
  for (Index k = 0; k < points.rows(); ++k) {
    const double extent = points.row(k).maxCoeff() - points.row(k).minCoeff();
    const double unit = scheme.field().chart()[k].logarithmic
                            ? std::max(logarithm_unit, extent)
                            : std::max({1.0, extent, std::abs(centre_[k]) / mean_in_units});
    weights.row(k) /= square(unit);
    variance += (points.row(k).array() - centre_[k]).square().matrix().dot(weights.row(k));
  }
  amplitude_ = std::sqrt(variance);
}

bool OrbitProblem::linearise(const Vector& x) {
  if (scaled_->counter != nullptr && !scaled_->counter->spend(scheme_->take_work())) return false;
  return scheme_->linearise(x) && write_boundary(x);
}

bool OrbitProblem::factor(std::span<const Vector* const> rows) {
  linalg::ChainSolver& solver = scheme_->solver();
  assert(std::ssize(rows) == scheme_->scalars() - 1);
  RowMajorMatrix& borders = solver.borders();
  const Index scalars = scheme_->scalars();
  const Index values = solver.unknowns() - scalars;
  // The integral phase condition (Doedel, 1981): a change is at right angles to the orbit's own
  // velocity, which is the change that a shift in time would make.
  borders.row(0).head(scalars).setZero();
  borders.row(0).tail(values) =
      weights_.segment(scalars, values).cwiseProduct(scheme_->mesh_rates().reshaped());
  for (Index k = 1; k < scalars; ++k) {
    borders.row(k) = rows[k - 1]->head(solver.unknowns());
    borders(k, scalars - 1) += rows[k - 1]->tail(scheme_->intervals()).sum();
    borders.row(k).head(scalars - 1).array() *= scheme_->parameter_sizes().array().transpose();
  }
  if (can_slide()) {
    linalg::Chain& chain = scheme_->chain();
    slider_.prepare(*scheme_, weights_);
    residuals_.resize(chain.dimension(), chain.intervals() + 1);
    for (Index i = 0; i < chain.intervals(); ++i) residuals_.col(i) = chain.map(i).rightCols(1);
    residuals_.rightCols(1) = chain.boundary().rightCols(1);
  }
  return solver.factor();
}

void OrbitProblem::respond(double share, const Vector& right_side, Vector& change) {
  right_side_ = right_side;
  respond_sliding(share, infinity, change);
}

void OrbitProblem::respond_sliding(double share, double worthwhile, Vector& change) {
  const Index n = scheme_->dimension();
  const Index count = scheme_->intervals();
  const Index duration = scheme_->duration_index();
  const Index width = n + scheme_->scalars() + 1;
  const auto sizes = scheme_->parameter_sizes().array();
  // A solution of the chain, with its scalars and durations as the norm wants them.
  const auto solve = [&](double weight, const Vector& right_side, double stretching,
                         Vector& result) {
    result.setZero(weights_.size());
    scheme_->solver().solve(weight, right_side, result);
    result.tail(count) = stretching * stretches_.array() + result[duration];
    result.head(duration).array() *= sizes;
  };
  stretches_.setZero(count);
  solve(share, right_side_, 0, change);

  // The slider proposes stretches of the intervals, but is right only to first order. So the chain
  // is solved again with those stretches prescribed, which gives an exact Newton step.
  for (int pass = 0; pass < most_sliding_passes && can_slide() && worthwhile < infinity; ++pass) {
    const double gain = slider_.shorten(*scheme_, weights_, target_ = change);
    if (pass == 0 && !(gain >= worthwhile)) break;
    stretches_ = target_.tail(count).array() - target_[duration];
    // A stretch acts on its interval's map as a change of the whole duration does.
    for (Index i = 0; i < count; ++i) {
      double* const map = scheme_->chain().map(i).data();
      for (Index k = 0; k < n; ++k)
        map[(k + 1) * width - 1] =
            share * residuals_(k, i) + stretches_[i] * map[(k + 1) * width - 2];
    }
    scheme_->chain().boundary().rightCols(1) = share * residuals_.rightCols(1);
    scheme_->chain().renew_residuals();
    solve(1, right_side_.setZero(), 1, change);
    // Of the exact solutions with these stretches, the one that is closest to what was meant.
    for (Index k = 0; k < duration; ++k) {
      right_side_.setZero()[k + 1] = 1;
      if (pass == 0) solve(0, right_side_, 0, free_.at(k));
      if (pass == 0 && k == 1)
        free_[1] -= dot(free_[1], free_[0]) / dot(free_[0], free_[0]) * free_[0];
      change += dot(target_ - change, free_.at(k)) / dot(free_.at(k), free_.at(k)) * free_.at(k);
    }
    if (!(gain > gain_for_another_pass)) break;
  }
  change.head(duration).array() /= sizes;
  scheme_->expand(share, change);
  change.head(duration).array() *= sizes;
}

void OrbitProblem::correction(Vector& correction) {
  right_side_.setZero(scheme_->scalars());
  respond_sliding(1, 2, correction);
}

void OrbitProblem::direction(Index row, Vector& direction) {
  right_side_.setZero(scheme_->scalars())[row + 1] = 1;
  respond_sliding(0, 0, direction);
}

bool OrbitProblem::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (!factor(std::array{&row})) return false;
  this->correction(correction);
  direction(0, tangent);
  correction -= row.dot(correction) / row.dot(tangent) * tangent;
  return true;
}

}  // namespace furca::cycles
