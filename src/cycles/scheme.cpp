#include "cycles/scheme.hpp"

#include <cassert>
#include <utility>

#include "cycles/delay_collocation.hpp"
#include "cycles/dense_collocation.hpp"
#include "cycles/shooting.hpp"
#include "cycles/sparse_collocation.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {
namespace {

bool needs_shooting(Method method, const model::Field& field) {
  return method == Method::shooting || !systems::facts_of(field.system()).is_smooth;
}

}  // namespace

Scheme::Scheme(const model::Field& field, Vector parameter_sizes, bool is_closed)
    : field_(&field), parameter_sizes_(std::move(parameter_sizes)), is_closed_(is_closed) {}

Vector Scheme::error_scales(const Vector& extents) {
  // Each component counts by its own extent, so that a poor scale does no harm. One that hardly
  // moves would ask for its rounding errors to be resolved.
  constexpr double largest_scale = 4;  // a logarithm's error is a relative one, whatever its extent
  constexpr double least_share = 1e-2;
  constexpr double least_scale = 1e-9;
  const Vector capped = extents.cwiseMin(largest_scale);
  return capped.cwiseMax(std::max(least_share * capped.maxCoeff(), least_scale));
}

void Scheme::read_mesh(const Vector& x) {
  const Index count = intervals();
  if (mesh_source_.size() == count + 1 && mesh_source_[count] == x[duration_index()] &&
      mesh_source_.head(count) == x.tail(count))
    return;
  mesh_source_.resize(count + 1);
  mesh_source_ << x.tail(count), x[duration_index()];
  durations_ = x.tail(count).array().exp();
  durations_ /= durations_.sum();
  for (Index i = 1; i < count; ++i) mesh_[i] = mesh_[i - 1] + durations_[i - 1];
  durations_ *= duration(x);
}

void Scheme::project(std::span<const model::Tie> ties, Vector& change) const {
  for (Index i = 0; i <= intervals(); ++i) model::project(ties, &points(change)(0, i));
}

void Scheme::append_mesh(Vector& x) {
  const Index count = intervals();
  const Eigen::Map<const Vector> places(mesh_.data(), count + 1);
  x.conservativeResize(x.size() + count);
  x.tail(count) = (places.tail(count) - places.head(count)).array().log() + x[duration_index()];
  mesh_source_.resize(0);
  read_mesh(x);
}

Vector Scheme::carry_stretches(const std::vector<double>& old_mesh, const Vector& direction) const {
  const Index old_count = std::ssize(old_mesh) - 1;
  Vector means = Vector::Zero(intervals());
  for (Index i = 0, old = 0; i < intervals() && old < old_count;) {
    const double overlap =
        std::min(mesh_[i + 1], old_mesh[old + 1]) - std::max(mesh_[i], old_mesh[old]);
    means[i] += overlap / (mesh_[i + 1] - mesh_[i]) * direction[direction.size() - old_count + old];
    ++(mesh_[i + 1] < old_mesh[old + 1] ? i : old);
  }
  return means;
}

Vector Scheme::carry_direction(const std::vector<double>& old_mesh, const Vector& direction,
                               Index size) const {
  const Eigen::Map<const Matrix> old_points(direction.data() + scalars(), dimension(),
                                            std::ssize(old_mesh));
  Vector carried = Vector::Zero(size);
  carried.tail(intervals()) = carry_stretches(old_mesh, direction);
  carried.head(scalars()) = direction.head(scalars());
  Index old = 0;
  for (Index i = 0; i <= intervals(); ++i) {
    while (old + 2 < std::ssize(old_mesh) && old_mesh[old + 1] <= mesh_[i]) ++old;
    const double t = (mesh_[i] - old_mesh[old]) / (old_mesh[old + 1] - old_mesh[old]);
    points(carried).col(i) = (1 - t) * old_points.col(old) + t * old_points.col(old + 1);
  }
  return carried;
}

std::vector<double> equidistribute(const std::vector<double>& mesh, const Vector& amounts,
                                   Index intervals) {
  assert(intervals > 0 && std::ssize(mesh) == amounts.size() + 1);
  std::vector<double> result{0};
  const double share = amounts.sum() / static_cast<double>(intervals);
  double passed = 0;
  Index old = 0;
  for (Index k = 1; k < intervals; ++k) {
    const double target = share * static_cast<double>(k);
    while (old + 1 < amounts.size() && passed + amounts[old] < target) passed += amounts[old++];
    result.push_back(mesh[old] + (mesh[old + 1] - mesh[old]) * (target - passed) / amounts[old]);
  }
  result.push_back(1);
  return result;
}

bool has_sparse_scheme(Method method, const model::Field& field) {
  return !needs_shooting(method, field) && SparseCollocation::suits(field);
}

std::unique_ptr<Scheme> make_scheme(Method method, const model::Field& field,
                                    const Vector& parameter_sizes, bool is_closed,
                                    bool prefers_dense) {
  if (systems::facts_of(field.system()).has_memory)
    return std::make_unique<DelayCollocation>(field, parameter_sizes);
  if (needs_shooting(method, field))
    return std::make_unique<Shooting>(field, parameter_sizes, is_closed);
  const bool stays_dense = prefers_dense && field.dimension() <= largest_dense_dimension;
  if (is_closed && !stays_dense && SparseCollocation::suits(field))
    return std::make_unique<SparseCollocation>(field, parameter_sizes);
  return std::make_unique<DenseCollocation>(field, parameter_sizes, is_closed);
}

}  // namespace furca::cycles
