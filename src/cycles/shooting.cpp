#include "cycles/shooting.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace furca::cycles {
namespace {

using Status = flow::Integrator::Status;

constexpr int most_steps = 20000;  // in one interval; more mean that the integration is stuck
// A step's tolerance is this share of the orbit's, which leaves room for errors to add up and grow;
// but no less than CVODES can meet.
constexpr double step_share = 1e-4;
constexpr double least_step_tolerance = 2e-14;
constexpr double fewest_intervals = 8;  // half of them spread by time, and half by length
// The logarithm of the growth of errors that one interval is meant to have.
constexpr double interval_growth = 2;
// A mode that is lost below the tolerance within one interval must not grow back later. So where
// the whole orbit has this much growth, an interval's decay is limited too, as far as that takes no
// more than an interval for each `growth_per_extra_interval`.
constexpr double dangerous_growth = 20;
constexpr double interval_decay = 8;
constexpr double growth_per_extra_interval = 4;
// The mesh has no error estimate, so it is also renewed after so many steps.
constexpr int mesh_lifetime = 16;
// The sampled orbit gets a sample after this share of an interval, or of the extent. The tiny steps
// with which CVODES starts would add nothing to it.
constexpr double sample_time = 0.05;
constexpr double sample_distance = 5e-3;
// The last trace serves for unknowns that differ from its own by the tolerance over this.
constexpr double reuse_margin = 100;
// A refined scheme is this much more accurate, so that the change shows the error; and at least so.
constexpr double refinement_gain = 20;
constexpr double loosest_refined_tolerance = 1e-7;
constexpr double step_work = 2;  // in the units of Scheme::take_work

}  // namespace

Shooting::Shooting(const model::Field& field, const Vector& parameter_sizes, bool is_closed)
    : Scheme(field, parameter_sizes, is_closed),
      integrator_(field, {.parameter_sizes = parameter_sizes}),
      tracer_(field, {}),
      evaluator_(field) {}

double Shooting::step_tolerance() const {
  return std::max(step_share * tolerance_, least_step_tolerance);
}

Vector Shooting::demand(const flow::SampledOrbit& sampled, const VectorView& parameters) {
  const Index steps = sampled.size() - 1;
  Vector times(steps);
  Vector lengths(steps);
  Vector growths(steps);
  Vector decays(steps);
  evaluator_.set_parameters(parameters);
  linalg::Spectrum spectrum;
  Matrix jacobian(dimension(), dimension());
  for (Index k = 0; k < steps; ++k) {
    times[k] = sampled.times()[k + 1] - sampled.times()[k];
    lengths[k] =
        (sampled.points().col(k + 1) - sampled.points().col(k)).cwiseQuotient(error_scales_).norm();
    evaluator_.choose_modes(sampled.points().col(k));
    evaluator_.linearise(sampled.points().col(k));
    evaluator_.write_jacobian(jacobian);
    linalg::compute_eigenvalues(jacobian, spectrum);
    const bool is_known = !spectrum.exponents.empty();
    growths[k] = is_known ? std::max(0.0, spectrum.exponents.front().real()) * times[k] : 0;
    decays[k] = is_known ? std::max(0.0, -spectrum.exponents.back().real()) * times[k] : 0;
  }
  Vector amounts = fewest_intervals / 2 * (times / times.sum() + lengths / lengths.sum());
  amounts = amounts.cwiseMax(growths / interval_growth);
  if (dimension() > 2 && growths.sum() > dangerous_growth) {
    amounts = amounts.cwiseMax(
        decays *
        std::min(1 / interval_decay, growths.sum() / growth_per_extra_interval / decays.sum()));
  }
  return amounts;
}

Vector Shooting::fit(const flow::SampledOrbit& sampled, const VectorView& parameters) {
  assert(sampled.size() >= 2 && sampled.duration() > 0);
  error_scales_ =
      error_scales(sampled.points().rowwise().maxCoeff() - sampled.points().rowwise().minCoeff());
  std::vector<double> places;
  for (const double time : sampled.times())
    places.push_back((time - sampled.times().front()) / sampled.duration());
  const Vector amounts = demand(sampled, parameters);
  // An even number, so that the sign of the chain's determinant does not depend on it.
  mesh_ = equidistribute(places, amounts,
                         2 * std::lround(std::min(amounts.sum(), double{most_intervals}) / 2));

  Vector x(scalars() + dimension() * (intervals() + 1));
  x.head(scalars()) << parameters, std::log(sampled.duration());
  for (Index i = 0; i <= intervals(); ++i) {
    points(x).col(i) = sampled.at(sampled.times().front() + mesh_[i] * sampled.duration());
  }
  append_mesh(x);
  fitted_growth_ = infinity;
  linearised_at_.resize(0);
  return x;
}

double Shooting::hold_surfaces(flow::Integrator& integrator, double time, double period) const {
  integrator.release();
  double change = infinity;
  for (const Approach& approach : held_) {
    for (const double turn : {-1, 0, 1}) {
      const double from = (approach.stretch.low + turn) * period;
      const double to = (approach.stretch.high + turn) * period;
      if (time >= to) continue;
      if (time >= from) integrator.hold(approach.surface, approach.mode);
      change = std::min(change, time >= from ? to : from);
    }
  }
  return change;
}

bool Shooting::shoot(flow::Integrator& integrator, const Vector& x, Index interval,
                     flow::SampledOrbit& sampled) {
  const double start = duration(x) * mesh_[interval];
  const double length = durations_[interval];
  integrator.start(points(x).col(interval), x.head(duration_index()));
  integrator.expect(length);
  double change = hold_surfaces(integrator, start, duration(x));
  sampled.add(start, integrator.coordinates(), integrator.rates());
  Status status = Status::running;
  for (int count = 0; status == Status::running && count < most_steps; ++count) {
    const bool was_at_corner = integrator.is_at_corner();
    status = integrator.step(std::min(length, change - start));
    if (status == Status::finished && change - start < length) {
      change = hold_surfaces(integrator, change, duration(x));
      status = Status::running;
    }
    work_ += step_work;
    if (was_at_corner) integrator.record_departure(sampled);
    const auto last = sampled.points().col(sampled.size() - 1);
    const double gap = start + integrator.time() - sampled.times().back();
    // The cubic from the last sample strays about as far as its rate leads in that time.
    const bool is_far =
        gap > sample_time * length ||
        (integrator.coordinates() - last).cwiseQuotient(error_scales_).norm() > sample_distance ||
        gap * sampled.rates().col(sampled.size() - 1).cwiseQuotient(error_scales_).norm() >
            2 * sample_distance;
    if (is_far || integrator.is_at_root() || status == Status::finished) {
      sampled.add(start + integrator.time(), integrator.coordinates(), integrator.rates());
    }
  }
  if (status == Status::sliding) {
    trouble_ = "the orbit starts to slide along a surface at which the field jumps";
  } else if (status != Status::finished) {
    trouble_ = "the orbit cannot be integrated beyond it";
  }
  return status == Status::finished;
}

bool Shooting::linearise(const Vector& x) {
  const Index n = dimension();
  read_mesh(x);
  chain_.resize(intervals(), n, scalars());
  mesh_rates_.resize(n, intervals() + 1);
  integrator_.set_accuracy(step_tolerance(), error_scales_);
  sampled_.reset(field_->chart());
  linearised_at_.resize(0);
  trouble_.clear();
  log_volume_ = growth_ = 0;
  for (Index i = 0; i < intervals(); ++i) {
    const Index first = sampled_.size();
    if (!shoot(integrator_, x, i, sampled_)) return false;
    mesh_rates_.col(i) = sampled_.rates().col(first);
    auto map = chain_.map(i);
    map.leftCols(n + duration_index()) = integrator_.sensitivities();
    map.col(n + duration_index()) = integrator_.rates() * durations_[i];
    map.col(n + scalars()) = integrator_.coordinates() - points(x).col(i + 1);
    log_volume_ += integrator_.log_volume();
    growth_ = std::max(growth_, std::log(map.leftCols(n).norm()));
  }
  mesh_rates_.col(intervals()) = is_closed_ ? Vector(mesh_rates_.col(0)) : integrator_.rates();
  if (fitted_growth_ == infinity) fitted_growth_ = growth_;
  linearised_at_ = x;
  return true;
}

void Shooting::sample(const Vector& x, Index /*detail*/, flow::SampledOrbit& sampled) {
  read_mesh(x);
  const Index head = scalars();
  const bool is_known = linearised_at_.size() == x.size() &&
                        (x - linearised_at_).tail(x.size() - head + 1).lpNorm<Eigen::Infinity>() <
                            tolerance_ * error_scales_.minCoeff() / reuse_margin;
  if (is_known) {
    sampled = sampled_;
    return;
  }
  sampled.reset(field_->chart());
  tracer_.set_accuracy(step_tolerance(), error_scales_);
  for (Index i = 0; i < intervals(); ++i) shoot(tracer_, x, i, sampled);
}

void Shooting::multipliers(const Vector& /*x*/, Effort effort, linalg::Spectrum& spectrum) {
  if (dimension() == 2) {
    // Liouville's formula: the monodromy matrix has the determinant exp(integral of the
    // divergence).
    spectrum.exponents.assign(1, log_volume_);
    spectrum.noise = 0;
  } else {
    floquet_.begin(mesh_rates_.leftCols(intervals()));
    for (Index i = 0; i < intervals(); ++i)
      floquet_.set_map(i, chain_.map(i).data(), chain_.map(i).cols());
    floquet_.finish(log_volume_, effort, spectrum);
  }
  spectrum.noise += continuation::error_margin * global_error();
}

continuation::Adaptation Shooting::adapt(Vector& x, std::span<Vector* const> directions) {
  error_scales_ = error_scales(points(x).rowwise().maxCoeff() - points(x).rowwise().minCoeff());
  const bool is_due = growth_ > std::max(2 * interval_growth, fitted_growth_ + 1) ||
                      ++adaptations_ % mesh_lifetime == 0;
  if (!is_due) return continuation::Adaptation::none;

  flow::SampledOrbit sampled;
  sample(x, 0, sampled);
  const std::vector<double> old_mesh = mesh_;
  x = fit(sampled, x.head(duration_index()));
  for (Vector* direction : directions) *direction = carry_direction(old_mesh, *direction, x.size());
  return continuation::Adaptation::restarted;
}

std::unique_ptr<Scheme> Shooting::refined(Vector& /*x*/, Vector& /*direction*/) {
  if (step_tolerance() <= least_step_tolerance) return nullptr;
  auto finer = std::make_unique<Shooting>(*field_, parameter_sizes_, is_closed_);
  finer->mesh_ = mesh_;
  finer->held_ = held_;
  finer->error_scales_ = error_scales_;
  finer->tolerance_ = std::min(tolerance_ / refinement_gain, loosest_refined_tolerance);
  return finer;
}

}  // namespace furca::cycles
