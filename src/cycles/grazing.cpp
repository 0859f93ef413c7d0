#include "cycles/grazing.hpp"

#include "continuation/corrector.hpp"
#include "cycles/mesh_cycle.hpp"

namespace furca::cycles {
namespace {

using continuation::Corrector;
using continuation::Point;

double distance_of(const Approach& approach) {
  return std::abs(approach.clearance);
}

/// Newton's method in steps so short that their square is well below the `depth` of the excursions,
/// which a full one would undo.
bool creep(Problem& problem, Point& point, const Vector& normal, double depth) {
  constexpr double share = 0.2;
  const double stride = share * std::sqrt(depth);
  const Vector row = problem.weights().cwiseProduct(normal);
  Vector correction;
  for (double way = 0; way < continuation::error_margin * problem.small_step(); way += stride) {
    if (!problem.linearise(point.x) || !problem.solve(row, correction, point.tangent)) return false;
    const double size = problem.norm(correction);
    if (size < stride) return Corrector(problem).approach(point, normal, problem.small_step());
    point.x += stride / size * correction;
  }
  return false;
}

}  // namespace

std::vector<Approach> MeshCycle::approaches(const Vector& x) {
  return find_approaches(scheme_->field(), sampled(x), x.head(scaled_->parameter_count()));
}

std::vector<std::optional<int>> MeshCycle::excursions(const Vector& x) {
  if (may_graze_) return {};
  return count_excursions(approaches(x), scaled_->system().surface_count(),
                          solver_noise() * amplitude_);
}

double MeshCycle::clearance(const Vector& x) {
  double least = infinity;
  if (may_graze_) return least;
  const std::vector<Approach> all = approaches(x);
  const auto counts =
      count_excursions(all, scaled_->system().surface_count(), solver_noise() * amplitude_);
  for (const Approach& approach : all) {
    if (counts[approach.surface] && distance_of(approach) < std::abs(least))
      least = approach.clearance;
  }
  return least / amplitude_;
}

void MeshCycle::hold_grazings(const flow::SampledOrbit& cycle, const VectorView& parameters) {
  may_graze_ = true;
  sampled_at_.resize(0);
  std::vector<Approach>& held = scheme_->held() =
      find_approaches(scheme_->field(), cycle, parameters);
  // A symmetric cycle grazes in several places at once, and so does one that goes round twice.
  std::erase_if(held, [this](const Approach& approach) {
    return !(approach.clearance > -continuation::error_margin * touching * amplitude_);
  });
}

std::vector<Approach> MeshCycle::held_approaches(const Vector& x) {
  std::vector<Approach> held = scheme_->held();
  const std::vector<Approach> all = held.empty() ? held : approaches(x);
  for (Approach& approach : held) {
    const auto remoteness = [&](const Approach& other) {
      return std::pair{other.surface != approach.surface || other.mode != approach.mode,
                       std::abs(std::remainder(other.time - approach.time, 1))};
    };
    const auto nearest = std::ranges::min_element(all, {}, remoteness);
    if (nearest != all.end() && !remoteness(*nearest).first) {
      approach = *nearest;
    } else {
      approach.clearance = not_a_number;
    }
  }
  return held;
}

continuation::Certified<Grazing> solve_grazing(const model::ScaledSystem& scaled,
                                               const flow::SampledOrbit& cycle, double parameter,
                                               double tolerance) {
  const Vector parameters = Vector::Constant(1, parameter);
  const auto approaches = find_approaches(scaled.fields->in(cycle.chart()), cycle, parameters);
  const auto nearest = std::ranges::min_element(approaches, {}, distance_of);
  if (nearest == approaches.end()) return unsolved;
  // With the approach as the first point of the mesh, Newton's method can hold its depth.
  flow::SampledOrbit twice = cycle;
  twice.append(cycle);
  const flow::SampledOrbit shifted =
      twice.between(nearest->time * cycle.duration(), (nearest->time + 1) * cycle.duration());
  const auto start = [&](MeshCycle& problem) {
    Point point{problem.discretise(shifted, parameters, cycle.chart(), Problem::touching)};
    problem.aim_at(0);
    point.tangent.setZero(point.x.size());
    problem.scheme().points(point.tangent).col(0) =
        nearest->normal.cwiseQuotient(problem.scheme().points(problem.weights()).col(0));
    return point;
  };
  MeshCycle smooth(scaled, Method::shooting);
  Point point = start(smooth);
  smooth.hold_grazings(shifted, parameters);
  if (!Corrector(smooth).approach(point, Vector(point.tangent), infinity)) return unsolved;
  const double slope = nearest->normal.dot(smooth.scheme().points(point.tangent).col(0));
  auto refined = refine<Problem>(
      smooth, point, homing(smooth.first_margin_test() + nearest->surface, slope), tolerance);
  if (!refined || !(smooth.norm(refined->point.x - point.x) < smooth.small_step())) return unsolved;

  Grazing grazing{std::move(*refined)};
  auto problem = std::make_unique<MeshCycle>(scaled, Method::shooting);
  const double side = nearest->clearance > 0 ? -1 : 1;
  const Vector onwards = side * start(*problem).tangent;
  const double depth = 2 * Problem::touching * problem->error() / Problem::usual_tolerance;
  Point beyond{grazing.refined.point.x + side * depth / slope * point.tangent};
  if (creep(*problem, beyond, onwards, depth)) {
    problem->inspect(beyond);
    problem->set_first_step(std::sqrt(Problem::touching) * problem->small_step());
    if (side * problem->clearance(beyond.x) > 0)
      grazing.beyond = {std::move(problem), std::move(beyond)};
  } else {
    grazing.trouble = problem->trouble();
  }
  return grazing;
}

}  // namespace furca::cycles
