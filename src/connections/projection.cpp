#include "connections/projection.hpp"

#include <array>
#include <cassert>
#include <utility>

#include "continuation/corrector.hpp"
#include "cycles/refinement.hpp"

namespace furca::connections {
namespace {

using continuation::Point;

// A tail gets this many samples for each unit of its exponent, so that cubics follow it.
constexpr double tail_density = 3;
constexpr double most_tail_samples = 4000;
// The mesh's error as a share of the extent, below the ends' distance; and Newton's, far below it.
constexpr double mesh_tolerance = 1e-5;
constexpr double newton_tolerance = 1e-8;
constexpr int most_mesh_passes = 6;  // a mesh that can resolve the orbit does so after two or three
// A second solution, with its ends this close, is far better, and so shows the error of the first.
constexpr double closer_distance = 5e-7;
// Along a curve the ends may drift by these factors: outwards until the truncation matters, inwards
// until they are lost in Newton's tolerance.
constexpr double most_outward_drift = 20;
constexpr double most_inward_drift = 100;
// Steps are bolder than on other curves, since each is dear.
constexpr double predictor_error = 0.02;
constexpr double first_step = 5e-3;
// A guide that keeps within this share of its size from an invariant plane stands for one in it.
constexpr double in_plane_share = 0.1;

/// Draws the end of `sampled` out towards `saddle`, as a decay at `rate`, to the scaled `distance`.
/// That is only a guess, but so close to the saddle the problem is nearly linear.
void add_tail(flow::SampledOrbit& sampled, const Vector& saddle, Complex rate, double distance) {
  Index size = sampled.size();
  while (size > sampled.size() / 2 && (sampled.points().col(size - 2) - saddle).norm() < distance)
    --size;
  sampled.resize(size);
  const Vector offset = sampled.points().rightCols(1) - saddle;
  const double decay = std::abs(rate.real());
  const double duration = std::log(offset.norm() / distance) / decay;
  const double start = sampled.times().back();
  const int count = static_cast<int>(
      std::clamp(tail_density * duration * std::abs(rate), 0.0, most_tail_samples));
  for (int k = 1; k <= count; ++k) {
    const double time = duration * k / count;
    sampled.add(start + time, saddle + std::exp(-decay * time) * offset,
                -decay * std::exp(-decay * time) * offset);
  }
}

/// Solves for the parameter `free`, with the duration and any other parameter held.
cycles::Task settling(const model::ScaledSystem& scaled, Index free) {
  // The duration follows the parameters.
  const Index held = scaled.parameter_count() == 1 ? 1 : 1 - free;
  return [held](cycles::Discretised& problem, Point& point) -> std::optional<Vector> {
    return cycles::holding(held, point.x[held])(problem, point);
  };
}

std::optional<Connection> solve_with_tails(const model::ScaledSystem& scaled, Method method,
                                           const Leg& leg, const Vector& parameters,
                                           double distance, double tolerance, Index free) {
  const cycles::Task settle = settling(scaled, free);
  Projection problem(scaled, method, leg.from, leg.to);
  Point point{problem.start_along(leg.guide, parameters, distance)};
  for (int pass = 0;; ++pass) {
    if (pass == most_mesh_passes || !settle(problem, point)) return std::nullopt;
    if (problem.scheme().measure_error(point.x) <= 2 * problem.scheme().tolerance()) break;
    problem.adapt(point, {});
  }
  const auto refined = cycles::refine(problem, point, settle, tolerance);
  if (!refined) return std::nullopt;
  Connection connection{refined->point.x.head(parameters.size()), refined->errors[free]};
  connection.defining_leg = refined->problem->leg(refined->point.x);
  return connection;
}

}  // namespace

Projection::Projection(const model::ScaledSystem& scaled, Method method, Equilibrium from,
                       Equilibrium to)
    : Discretised(scaled),
      OrbitProblem(method, false),
      finder_(scaled),
      from_(std::move(from)),
      to_(std::move(to)) {
  tuning_.predictor = predictor_error;
  tuning_.first_step = first_step;
}

std::unique_ptr<cycles::Discretised> Projection::refined(Point& point) {
  auto finer = std::make_unique<Projection>(*scaled_, method_, from_, to_);
  finer->modes_ = modes_;
  if (!finer->refine_from(*this, point)) return nullptr;
  return finer;
}

Vector Projection::start_along(const flow::SampledOrbit& guide, const VectorView& parameters,
                               double distance) {
  assert(from_.is_saddle() && to_.is_saddle());
  flow::SampledOrbit sampled = guide.in(model::linear_chart(scaled_->scales)).reversed();
  const double size =
      (sampled.points().rowwise().maxCoeff() - sampled.points().rowwise().minCoeff()).norm();
  add_tail(sampled, from_.state.cwiseQuotient(scaled_->scales), from_.leading_unstable(),
           distance * size);
  sampled = sampled.reversed();
  add_tail(sampled, to_.state.cwiseQuotient(scaled_->scales), to_.leading_stable(),
           distance * size);
  Vector x = fit(sampled, parameters, mesh_tolerance);
  aim_at(newton_tolerance);
  return x;
}

Leg Projection::leg(const Vector& x) {
  constexpr Index samples_per_interval = 8;  // more than the degree, so that cubics follow it
  Leg result{from_, to_};
  scheme_->sample(x, samples_per_interval, result.guide);
  return result;
}

bool Projection::write_boundary(const Vector& x) {
  Matrix& boundary = scheme_->chain().boundary();
  const Index n = scaled_->dimension();
  const Index count = scaled_->parameter_count();
  const auto from = finder_.near(from_.state, x.head(count));
  const auto to = finder_.near(to_.state, x.head(count));
  if (!from || !to || !from->is_saddle() || !to->is_saddle() ||
      from->unstable_count() != to->unstable_count())
    return false;
  from_ = *from;
  to_ = *to;

  // The rows are L (u - saddle) = 0, where L spans the left stable subspace at the start and the
  // left unstable one at the end: it is at right angles to the subspace that the end must lie in.
  // The subspaces' own change with the parameters multiplies a tiny distance, and is left out.
  boundary.setZero();
  const auto write = [&](const Equilibrium& saddle, double sign, Index first_row, Index rows,
                         Index end) {
    const Matrix normals =
        linalg::subspace_right_of(sign * saddle.jacobian.transpose(), 0, rows).transpose();
    const Vector offset = scheme_->points(x).col(end * scheme_->intervals()) -
                          saddle.state.cwiseQuotient(scaled_->scales);
    boundary.block(first_row, end * n, rows, n) = normals;
    for (Index k = 0; k < count; ++k) {
      boundary.block(first_row, 2 * n + k, rows, 1) =
          -scaled_->width(k) * normals * saddle.drift.col(k).cwiseQuotient(scaled_->scales);
    }
    boundary.block(first_row, boundary.cols() - 1, rows, 1) = -normals * offset;
  };
  const Index stable = n - from_.unstable_count();
  write(from_, -1, 0, stable, 0);
  write(to_, 1, stable, n - stable, 1);
  return true;
}

bool Projection::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (scaled_->parameter_count() == 1) return OrbitProblem::solve(row, correction, tangent);
  const Vector duration = Vector::Unit(row.size(), scheme_->duration_index());
  if (!factor(std::array{&row, &duration})) return false;
  this->correction(correction);
  direction(0, tangent);
  correction -= row.dot(correction) / row.dot(tangent) * tangent;
  return true;
}

void Projection::inspect(Point& point) {
  if (scaled_->parameter_count() == 1) return;
  objection_ = resolves(point.x) ? "" : unresolved;
  inspect_connection(*scaled_, leg(point.x), point);
  if (!std::isnan(point.tests[neutral_test].value)) add_flip_tests(point);
}

// At an orbit flip, an end has no part along its leading eigenvector. At an inclination flip, the
// adjoint solution has none at the other end, so a move of that end along it does not break the
// connection. Both are tiny, and are scaled back by their decay since the middle of the orbit.
void Projection::add_flip_tests(Point& point) {
  const Index n = scaled_->dimension();
  for (const Index side : {0, 1}) modes_.at(side) = leading_mode(from_, side == 1, modes_.at(side));
  // The modes that return to algebraic equations are not the model's, and no loop flips into them.
  if (n - from_.unstable_count() - scaled_->system().algebraic_count() < 2) modes_[0].reset();
  const Vector row = weights_.cwiseProduct(point.tangent);
  const Vector duration = Vector::Unit(row.size(), scheme_->duration_index());
  if (!(modes_[0] || modes_[1]) || !factor(std::array{&row, &duration})) return;
  const Index count = scheme_->intervals();
  const auto points = scheme_->points(std::as_const(point.x));
  const Vector ways = (points.rightCols(count) - points.leftCols(count)).colwise().norm();
  const Eigen::Map<const Vector> mesh(scheme_->mesh().data(), count + 1);
  const double middle = ways.dot(mesh.head(count) + mesh.tail(count)) / (2 * ways.sum());
  for (const Index side : {0, 1}) {
    const auto& mode = modes_.at(side);
    if (!mode) continue;
    const double rate =
        std::abs((side == 0 ? from_.leading_stable() : from_.leading_unstable()).real());
    const auto scaled_back = [&](double value, Index end) {
      const double gain =
          std::exp(std::min(rate * scheme_->duration(point.x) * (end == 0 ? middle : 1 - middle),
                            -std::log(epsilon)));
      return continuation::Test{gain * value, gain * solver_noise()};
    };
    const Vector end = points.col((1 - side) * count);
    const Vector offset = end - (side == 0 ? to_ : from_).state.cwiseQuotient(scaled_->scales);
    point.tests[orbit_flip_test + side] = scaled_back(mode->left.dot(offset), 1 - side);

    Vector load = Vector::Zero(n + scheme_->scalars());
    load.head(n) = scheme_->chain().boundary().middleCols(side * n, n) * mode->right;
    Vector change;
    respond(0, load, change);
    const double across = change[0] * point.tangent[1] - change[1] * point.tangent[0];
    point.tests[inclination_flip_test + side] =
        scaled_back(across / scaled_->widths().prod(), side);
  }
}

void Projection::change_ends(Point& point, double distance) {
  const Vector heading = point.tangent.head(2);
  point.x = start_along(leg(point.x).guide, Vector(point.x.head(2)), distance);
  point.tangent.setZero(point.x.size()).head(2) = heading;
}

continuation::Adaptation Projection::adapt(Point& point, std::span<Vector> earlier_tangents) {
  const auto points = scheme_->points(std::as_const(point.x));
  const double size = (points.rowwise().maxCoeff() - points.rowwise().minCoeff()).norm();
  const auto has_drifted = [&](const Equilibrium& saddle, Index end) {
    const double distance =
        (points.col(end) - saddle.state.cwiseQuotient(scaled_->scales)).norm() / size;
    return distance > most_outward_drift * usual_distance ||
           distance < usual_distance / most_inward_drift;
  };
  if (scaled_->parameter_count() == 1 ||
      !(has_drifted(from_, 0) || has_drifted(to_, points.cols() - 1))) {
    return adapt_mesh(point, earlier_tangents);
  }
  // The saddles' rates have changed, and so must the time that the orbit is given.
  change_ends(point, usual_distance);
  return continuation::Adaptation::restarted;
}

int codimension_of(const model::ScaledSystem& scaled, const Leg& leg) {
  if (!leg.from.is_saddle() || !leg.to.is_saddle()) return 0;
  const flow::SampledOrbit guide = leg.guide.in(scaled.chart());
  const double size = guide.points().cwiseAbs().maxCoeff();
  std::vector<Index> small;
  for (Index i = 0; i < scaled.dimension(); ++i) {
    const double at_saddles = std::max(std::abs(leg.from.state[i]), std::abs(leg.to.state[i]));
    if (at_saddles < model::equilibrium_margin * scaled.scales[i] &&
        guide.points().row(i).cwiseAbs().maxCoeff() < in_plane_share * size)
      small.push_back(i);
  }
  const std::vector<Index> zeros = scaled.system().invariant_subset(small);
  std::vector<Index> moving;
  for (Index i = 0; i < scaled.dimension(); ++i) {
    if (!std::ranges::binary_search(zeros, i) &&
        !(scaled.system().has_invariant_axis(i) && std::ranges::binary_search(small, i)))
      moving.push_back(i);
  }
  const auto unstable_within = [&](const Equilibrium& saddle) {
    linalg::Spectrum spectrum;
    linalg::compute_eigenvalues(saddle.jacobian(moving, moving), spectrum);
    return spectrum.unstable_count();
  };
  if (moving.empty()) return 0;
  const Index rise = unstable_within(leg.to) - unstable_within(leg.from);
  if (leg.from.unstable_count() == leg.to.unstable_count()) return rise >= 0 ? 1 : 0;
  return rise > 0 ? 2 : 0;
}

std::optional<Connection> solve_degenerate(Projection& curve, const Point& point, Index test,
                                           double tolerance) {
  const cycles::Task task = cycles::homing(test, not_a_number);
  auto shorter = cycles::refine(curve, point, task, tolerance);
  if (!shorter) return std::nullopt;
  const Vector widths = curve.scaled().widths();
  Connection connection{shorter->point.x.head(2), shorter->errors.cwiseQuotient(widths).maxCoeff()};
  connection.defining_leg = shorter->problem->leg(shorter->point.x);
  shorter->problem->change_ends(shorter->point, closer_distance);
  const auto longer = cycles::refine(*shorter->problem, shorter->point, task, tolerance);
  if (!longer) return std::nullopt;
  const Vector change = (longer->point.x.head(2) - connection.parameters).cwiseAbs();
  connection.parameters = longer->point.x.head(2);
  connection.error = (change + longer->errors).cwiseQuotient(widths).maxCoeff();
  if (connection.error > cycles::unconverged_error) return std::nullopt;
  connection.defining_leg = longer->problem->leg(longer->point.x);
  return connection;
}

std::optional<Connection> solve_projection(const model::ScaledSystem& scaled, Method method,
                                           const Leg& leg, const Vector& parameters,
                                           double tolerance, Index free) {
  const auto shorter = solve_with_tails(scaled, method, leg, parameters, Projection::usual_distance,
                                        tolerance, free);
  if (!shorter || !shorter->defining_leg) return std::nullopt;
  auto longer = solve_with_tails(scaled, method, *shorter->defining_leg, shorter->parameters,
                                 closer_distance, tolerance, free);
  if (longer) longer->error += std::abs(longer->parameters[free] - shorter->parameters[free]);
  return longer;
}

}  // namespace furca::connections
