#include "cycles/piecewise.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace furca::cycles {
namespace {

/// Calls `visit(place, first, stride)` for each node in order, with its place in [0, 1] and where
/// its components lie in a vector.
template <class Visit>
void for_each_node(const Piecewise& layout, Visit visit) {
  const auto& mesh = *layout.mesh;
  const Index m = layout.tableau->stages;
  for (Index i = 0; i < layout.intervals(); ++i) {
    visit(mesh[i], layout.point(i), 1);
    for (Index j = 0; j < m; ++j) {
      const double place = mesh[i] + (mesh[i + 1] - mesh[i]) * layout.tableau->nodes[j];
      visit(place, layout.stages(i) + j * lanes, m * lanes);
    }
  }
  visit(1.0, layout.point(layout.intervals()), 1);
}

double integer_power(double base, Index exponent) {
  double result = 1;
  for (Index k = 0; k < exponent; ++k) result *= base;
  return result;
}

}  // namespace

void Piecewise::fill(const flow::SampledOrbit& sampled, Vector& x) const {
  x.conservativeResize(size());
  Vector values(dimension);
  Index next = 1;
  for_each_node(*this, [&](double place, Index first, Index stride) {
    const double time = sampled.times().front() + place * sampled.duration();
    while (next + 1 < sampled.size() && sampled.times()[next] <= time) ++next;
    sampled.interpolate_before(next, time, values.data());
    for (Index k = 0; k < dimension; ++k) x[first + k * stride] = values[k];
  });
}

void Piecewise::carry(const Piecewise& from, std::span<Vector* const> vectors) const {
  std::vector<Vector> sources;
  for (Vector* vector : vectors) {
    sources.push_back(*vector);
    vector->conservativeResize(size());
  }
  const auto& old_mesh = *from.mesh;
  Index old = 0;
  for_each_node(*this, [&](double place, Index first, Index stride) {
    while (old + 1 < from.intervals() && old_mesh[old + 1] <= place) ++old;
    const auto row =
        from.tableau->values_at((place - old_mesh[old]) / (old_mesh[old + 1] - old_mesh[old]));
    for (std::size_t v = 0; v < vectors.size(); ++v) {
      for (Index k = 0; k < dimension; ++k) {
        (*vectors[v])[first + k * stride] =
            sources[v][from.point(old) + k] + from.combine(sources[v], old, k, row);
      }
    }
  });
}

void Piecewise::sample(const Vector& x, double duration, Index detail,
                       flow::SampledOrbit& sampled) const {
  assert(detail > 0 && intervals() % lanes == 0);
  sampled.resize(intervals() * detail + 1);
  double* const points = sampled.points().data();
  double* const rates = sampled.rates().data();
  for (Index s = 0; s < detail; ++s) {
    const double t = static_cast<double>(s) / static_cast<double>(detail);
    const auto values = tableau->values_at(t);
    const auto slopes = tableau->slopes_at(t);
    for (Index i = 0; i < intervals(); ++i) {
      sampled.times()[i * detail + s] = duration * ((*mesh)[i] + t * ((*mesh)[i + 1] - (*mesh)[i]));
    }
    for (Index group = 0; group < groups(); ++group) {
      const Pack pace = 1 / (duration * lengths(group));
      for (Index k = 0; k < dimension; ++k) {
        const Pack start = starts(x, group, k);
        const Pack value = start + combine(x, group, k, start, values);
        const Pack rate = pace * combine(x, group, k, start, slopes);
        for (Index lane = 0; lane < lanes; ++lane) {
          const Index at = ((group * lanes + lane) * detail + s) * dimension + k;
          points[at] = value[lane];
          rates[at] = rate[lane];
        }
      }
    }
  }
  const Index last = intervals() - 1;
  const auto slopes = tableau->slopes_at(1);
  sampled.times().back() = duration;
  for (Index k = 0; k < dimension; ++k) {
    points[(sampled.size() - 1) * dimension + k] = x[point(intervals()) + k];
    rates[(sampled.size() - 1) * dimension + k] =
        combine(x, last, k, slopes) / (duration * (1 - (*mesh)[last]));
  }
}

Vector Piecewise::extents(const Vector& x) const {
  const Eigen::Map<const Matrix> values(x.data() + scalars, dimension, intervals() + 1);
  return values.rowwise().maxCoeff() - values.rowwise().minCoeff();
}

void Piecewise::estimate_errors(const Vector& x, const Vector& scales, bool is_closed,
                                Vector& errors) const {
  // The highest derivative is constant on each interval; its jumps estimate the next one, and the
  // error is a constant times that and the length to the power m + 1. (De Boor, Good approximation
  // by splines with variable knots II, 1974; Russell and Christiansen, SIAM J. Numer. Anal. 15,
  // 1978.)
  const Index count = intervals();
  const Index m = tableau->stages;
  const auto length = [this](Index i) { return (*mesh)[i + 1] - (*mesh)[i]; };
  errors.setZero(count);
  for (Index k = 0; k < dimension; ++k) {
    const auto highest = [&](Index i) {
      return combine(x, i, k, tableau->leading) / (integer_power(length(i), m) * scales[k]);
    };
    Index before = is_closed ? count - 1 : 0;
    double previous = highest(before);
    for (Index i = is_closed ? 0 : 1; i < count; before = i++) {
      const double current = highest(i);
      const double next_derivative =
          2 * std::abs(current - previous) / (length(i) + length(before));
      errors[i] = std::max(errors[i], next_derivative);
      errors[before] = std::max(errors[before], next_derivative);
      previous = current;
    }
  }
  for (Index i = 0; i < count; ++i)
    errors[i] *= tableau->error_constant * integer_power(length(i), m + 1);
}

}  // namespace furca::cycles
