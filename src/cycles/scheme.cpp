#include "cycles/scheme.hpp"

#include <utility>

#include "cycles/collocation.hpp"
#include "cycles/shooting.hpp"

namespace furca::cycles {

Scheme::Scheme(const model::Field& field, Vector parameter_sizes, bool is_closed)
    : field_(&field), parameter_sizes_(std::move(parameter_sizes)), is_closed_(is_closed) {}

Vector Scheme::error_scales(const Vector& extents) {
  // Each component counts by its own extent, so that a poor scale does no harm. One that hardly
  // moves would ask for its rounding errors to be resolved.
  const Vector capped = extents.cwiseMin(4.0);
  return capped.cwiseMax(std::max(1e-2 * capped.maxCoeff(), 1e-9));
}

Vector Scheme::carry_direction(const std::vector<double>& old_mesh, const Vector& direction) const {
  const Eigen::Map<const Matrix> old_points(direction.data() + scalars(), dimension(),
                                            std::ssize(old_mesh));
  Vector carried(scalars() + dimension() * (intervals() + 1));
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

std::unique_ptr<Scheme> make_scheme(Method method, const model::Field& field,
                                    const Vector& parameter_sizes, bool is_closed) {
  if (method == Method::shooting || field.system().surface_count() > 0) {
    return std::make_unique<Shooting>(field, parameter_sizes, is_closed);
  }
  return std::make_unique<Collocation>(field, parameter_sizes, is_closed);
}

}  // namespace furca::cycles
