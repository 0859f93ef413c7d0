#include "cycles/orbit_problem.hpp"

#include <algorithm>
#include <array>

namespace furca::cycles {
namespace {

// A change of the duration's logarithm by this much counts as a distance of 1.
constexpr double duration_unit = 3;

}  // namespace

OrbitProblem::OrbitProblem(const model::Frame& frame, Method method, bool is_closed)
    : frame_(&frame), method_(method), is_closed_(is_closed) {}

Vector OrbitProblem::start_from(const flow::Trace& trace, const VectorView& parameters,
                                double tolerance) {
  Vector widths(frame_->parameter_count());
  for (Index k = 0; k < widths.size(); ++k) widths[k] = frame_->width(k);
  scheme_ = make_scheme(method_, frame_->fields->in(trace.chart()), widths, is_closed_);
  scheme_->set_tolerance(tolerance);
  Vector x = scheme_->fit(trace, parameters);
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

void OrbitProblem::aim_at(double tolerance) {
  const double noise = scheme_->solver_noise() * std::min(1.0, 10 * amplitude_);
  tuning_.newton = std::max(tolerance, noise);
  tuning_.noise_floor = std::max({10 * tuning_.newton, 100 * noise, 1e-8});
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

  // Half by time and half by mesh point, so that a short spike counts as well as a long rest.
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
    // A step in a logarithm should mean about as much as one in a scaled variable.
    const double unit = scheme.field().chart()[k].logarithmic
                            ? std::max(4.0, extent)
                            : std::max({1.0, extent, std::abs(centre_[k]) / 4});
    weights.row(k) /= square(unit);
    variance += (points.row(k).array() - centre_[k]).square().matrix().dot(weights.row(k));
  }
  amplitude_ = std::sqrt(variance);
}

bool OrbitProblem::linearise(const Vector& x) {
  if (frame_->meter != nullptr && !frame_->meter->spend(scheme_->take_work())) return false;
  return scheme_->linearise(x, chain_) && write_boundary(x, chain_.boundary());
}

bool OrbitProblem::factor(std::span<const Vector* const> rows) {
  RowMajorMatrix& borders = chain_.borders();
  const Index scalars = chain_.scalars();
  const Index rest = chain_.unknowns() - scalars;
  borders.row(0).head(scalars).setZero();
  borders.row(0).tail(rest) =
      weights_.segment(scalars, rest).cwiseProduct(scheme_->mesh_rates().reshaped());
  for (Index k = 1; k < scalars; ++k) {
    borders.row(k) = rows[k - 1]->head(chain_.unknowns());
    borders(k, scalars - 1) += rows[k - 1]->tail(chain_.intervals()).sum();
    borders.row(k).head(scalars - 1).array() *= scheme_->parameter_sizes().array().transpose();
  }
  slider_.prepare(*scheme_, weights_);
  return chain_.factor();
}

void OrbitProblem::respond(double share, const Vector& load, Vector& change) {
  change.resize(weights_.size());
  chain_.solve(share, load, change);
  scheme_->expand(share, change);
  change.tail(chain_.intervals()).setConstant(change[scheme_->duration_index()]);
  change.head(scheme_->duration_index()).array() *= scheme_->parameter_sizes().array();
}

void OrbitProblem::correction(Vector& correction) {
  respond(1, load_.setZero(chain_.scalars()), correction);
  slider_.shorten(*scheme_, weights_, correction);
}

void OrbitProblem::direction(Index row, Vector& direction) {
  load_.setZero(chain_.scalars())[row + 1] = 1;
  respond(0, load_, direction);
  slider_.shorten(*scheme_, weights_, direction);
}

bool OrbitProblem::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (!factor(std::array{&row})) return false;
  this->correction(correction);
  direction(0, tangent);
  correction -= row.dot(correction) / row.dot(tangent) * tangent;
  return true;
}

}  // namespace furca::cycles
