#include "cycles/collocation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <utility>

namespace furca::cycles {
namespace {

// A new mesh aims this far below the tolerance, so that it lasts for a few steps.
constexpr double headroom = 0.1;
// A mesh is thinned once its error is this far below the tolerance.
constexpr double ample_share = 0.003;
// No interval takes more than this share of the orbit, however small its error seems.
constexpr double longest_interval = 0.25;
// The most by which an interval is longer than its neighbour, above and below a tolerance. A stiff
// mode is damped only by the intervals of middling length on the way to the long ones.
constexpr double loose_grading = 3;
constexpr double tight_grading = 2;
constexpr double tight_tolerance = 1e-5;
// Sliding may steepen the grading by this factor before the mesh is renewed.
constexpr double most_steepening = 2.5;
// The halves of a cycle are alike if their demands differ by less than this factor, on the whole.
constexpr double alike_halves = 1.15;
// A first mesh, which only serves to estimate errors, has an interval for a few steps of the
// sampled orbit.
constexpr double steps_per_interval = 4;
constexpr double most_first_intervals = 256;
// At the order of refining, this many times the intervals leave a hundredth of the error.
constexpr double refinement = 1.4;
constexpr double orbit_rounding = 1e-14;  // below which no error estimate is believed
// In tolerances: the most that false damping counts as, so that modes ask for a finer mesh but
// never for a step to be refused.
constexpr double largest_mode_error = 10;

double steepest_grading(const Vector& durations) {
  const Index last = durations.size() - 1;
  const auto ratios = durations.head(last).cwiseQuotient(durations.tail(last));
  return std::max(ratios.maxCoeff(), 1 / ratios.minCoeff());
}

/// Makes the two halves of a cycle's `demand` equal, if they nearly are. A mesh without the
/// symmetry of a doubling or a pitchfork would unfold it, by far more than its own error.
void even_out_halves(Vector& demand) {
  auto first = demand.head(demand.size() / 2);
  auto second = demand.tail(demand.size() / 2);
  if (first.cwiseMax(second).sum() < alike_halves * first.cwiseMin(second).sum())
    second = first = first.cwiseMax(second);
}

Index intervals_for(double demand) {
  const double granules =
      std::ceil(std::min(demand, double{Collocation::most_intervals}) / Piecewise::granule);
  return Piecewise::granule * std::max<Index>(1, static_cast<Index>(granules));
}

}  // namespace

Collocation::Collocation(const model::Field& field, const Vector& parameter_sizes, bool is_closed,
                         const Tableau& tableau)
    : Scheme(field, parameter_sizes, is_closed),
      tableau_(&tableau),
      condenser_(field, tableau, parameter_sizes),
      first_slopes_(tableau.slopes_at(0)) {}

Vector Collocation::fit(const flow::SampledOrbit& sampled, const VectorView& parameters) {
  assert(sampled.size() >= 2 && sampled.duration() > 0);
  false_damping_.resize(0);
  // The sampled orbit's own samples are dense where the orbit needs it.
  std::vector<double> places;
  for (const double time : sampled.times())
    places.push_back((time - sampled.times().front()) / sampled.duration());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  const auto steps = static_cast<double>(places.size() - 1);
  mesh_ = equidistribute(places, Vector::Ones(std::ssize(places) - 1),
                         intervals_for(std::min(steps / steps_per_interval, most_first_intervals)));

  Vector x(scalars());
  x << parameters, std::log(sampled.duration());
  layout().fill(sampled, x);
  append_mesh(x);
  for (int pass = 0; pass < 2; ++pass) {
    measure_error(x);
    const Vector wanted = demand();
    // Finer than the sampled orbit itself, a mesh would resolve only the joints of its cubics.
    mesh_ = equidistribute(mesh_, wanted, intervals_for(std::min(wanted.sum(), steps / 2)));
    layout().fill(sampled, x);
    append_mesh(x);
  }
  return x;
}

void Collocation::begin_linearising(const Vector& x) {
  read_mesh(x);
  work_ += static_cast<double>(intervals()) *
           square(static_cast<double>(tableau_->stages) / following_stages);
  mesh_rates_.resize(dimension(), intervals() + 1);
  condenser_.set_parameters(x.data());
}

Pack Collocation::load_group(const Vector& x, Index group) {
  const Piecewise pieces = layout();
  const Pack durations = load(&durations_[group * lanes]);
  for (Index k = 0; k < dimension(); ++k) {
    const Pack start = condenser_.starts()[k] = pieces.starts(x, group, k);
    const Pack rate = pieces.combine(x, group, k, start, first_slopes_) / durations;
    for (Index lane = 0; lane < lanes; ++lane) mesh_rates_(k, group * lanes + lane) = rate[lane];
  }
  for (Index row = 0; row < condenser_.rows(); ++row)
    condenser_.stages()[row] = load(&x[pieces.group_start(group) + row * lanes]);
  if (group + 1 == pieces.groups())
    mesh_rates_.col(intervals()) = mesh_rates_.col(is_closed_ ? 0 : intervals() - 1);
  return durations;
}

void Collocation::join_points(Vector& change) const {
  const Piecewise pieces = layout();
  const Index m = tableau_->stages;
  for (Index i = 0; i < intervals(); ++i) {
    for (Index row = 0; row < dimension() * m; ++row) {
      change[pieces.stages(i) + row * lanes] =
          std::lerp(change[pieces.point(i) + row / m], change[pieces.point(i + 1) + row / m],
                    tableau_->nodes[row % m]);
    }
  }
}

void Collocation::project(std::span<const model::Tie> ties, Vector& change) const {
  Scheme::project(ties, change);
  const Piecewise pieces = layout();
  for (Index i = 0; i < intervals(); ++i) {
    for (Index j = 0; j < tableau_->stages; ++j)
      model::project(ties, &change[pieces.stages(i) + j * lanes], tableau_->stages * lanes);
  }
}

void Collocation::take_over(const Piecewise& from, Vector& x, std::span<Vector* const> directions) {
  std::vector<Vector> stretches;
  for (const Vector* direction : directions)
    stretches.push_back(carry_stretches(*from.mesh, *direction));
  std::vector<Vector*> vectors(directions.begin(), directions.end());
  vectors.push_back(&x);
  layout().carry(from, vectors);
  false_damping_.resize(0);
  append_mesh(x);
  for (std::size_t k = 0; k < directions.size(); ++k) {
    directions[k]->conservativeResize(x.size());
    directions[k]->tail(intervals()) = stretches[k];
  }
}

void Collocation::sample(const Vector& x, Index detail, flow::SampledOrbit& sampled) {
  read_mesh(x);
  sampled.reset(field_->chart());
  layout().sample(x, duration(x), detail, sampled);
}

double Collocation::measure_error(const Vector& x) {
  read_mesh(x);
  const Piecewise pieces = layout();
  pieces.estimate_errors(x, error_scales(pieces.extents(x)), is_closed_, errors_);
  // A uniform rotation has no error at all, but its mesh must still be refined evenly.
  errors_ = errors_.cwiseMax(square(epsilon));
  for (Index i = 0; i < false_damping_.size(); ++i) {
    const auto m = static_cast<double>(tableau_->stages);
    const double excess =
        std::pow(false_damping_[i] / (damping_share * tolerance_), (m + 1) / (2 * m));
    errors_[i] = std::max(errors_[i], tolerance_ * std::min(excess, largest_mode_error));
  }
  return errors_.maxCoeff();
}

double Collocation::global_error() const {
  const double power =
      static_cast<double>(tableau_->order) / static_cast<double>(tableau_->stages + 1);
  return std::pow(errors_.maxCoeff(), power) + orbit_rounding;
}

Vector Collocation::demand() const {
  const Index count = intervals();
  const double exponent = 1 / static_cast<double>(tableau_->stages + 1);
  const auto length = [this](Index i) { return mesh_[i + 1] - mesh_[i]; };
  // The length that each interval should have, which must not change too fast along the orbit.
  Vector spacing(count);
  for (Index i = 0; i < count; ++i) {
    spacing[i] = std::min(length(i) * std::pow(headroom * tolerance_ / errors_[i], exponent),
                          longest_interval);
  }
  const double slope = std::log(grading());
  const Index revolutions = is_closed_ ? 2 * count : count;
  for (const bool is_forward : {true, false}) {
    for (Index k = 1; k < revolutions; ++k) {
      const Index from = (is_forward ? k - 1 : revolutions - k) % count;
      const Index to = (is_forward ? k : revolutions - k - 1) % count;
      spacing[to] = std::min(spacing[to], spacing[from] + slope * (length(from) + length(to)) / 2);
    }
  }
  for (Index i = 0; i < count; ++i) spacing[i] = length(i) / spacing[i];
  if (is_closed_) even_out_halves(spacing);
  return spacing;
}

double Collocation::grading() const {
  return tolerance_ > tight_tolerance ? loose_grading : tight_grading;
}

continuation::Adaptation Collocation::adapt(Vector& x, std::span<Vector* const> directions) {
  const double error = measure_error(x);
  const bool is_due =
      error > tolerance_ ||
      steepest_grading(durations_) > most_steepening * std::max(grading(), fitted_grading_);
  const bool is_ample = error < ample_share * tolerance_ && intervals() > Piecewise::granule;
  if (!std::isfinite(error) || !(is_due || is_ample)) return continuation::Adaptation::none;

  const Vector wanted = demand();
  const Index count = intervals_for(wanted.sum());
  if (!is_due && count >= intervals()) return continuation::Adaptation::none;
  const std::vector<double> old_mesh = std::exchange(mesh_, equidistribute(mesh_, wanted, count));
  take_over({tableau_, &old_mesh, dimension(), scalars()}, x, directions);
  fitted_grading_ = steepest_grading(durations_);
  return continuation::Adaptation::carried;
}

std::unique_ptr<Scheme> Collocation::refined(Vector& x, Vector& direction) {
  const bool is_refining = tableau_->stages == refining_stages;
  if (is_refining && intervals() == most_intervals) return nullptr;
  std::unique_ptr<Collocation> finer = with_degree(refining_stages);
  read_mesh(x);
  finer->mesh_ = mesh_;
  if (is_refining) {
    // Half of the old spacing stays, as the estimate may be no more than rounding by now.
    const double error = measure_error(x);
    const double own = std::exchange(tolerance_, error);
    Vector wanted = demand();
    tolerance_ = own;
    wanted = wanted.array() / wanted.mean() + 1;
    finer->mesh_ =
        equidistribute(mesh_, wanted, intervals_for(refinement * static_cast<double>(intervals())));
  }
  finer->take_over(layout(), x, std::array{&direction});
  return finer;
}

std::string Collocation::trouble() const {
  if (has_no_value_) return "the equations have no finite value beyond it";
  if (intervals() < most_intervals) return {};
  return fmt::format("the orbit needs more than {} mesh intervals", most_intervals);
}

}  // namespace furca::cycles
