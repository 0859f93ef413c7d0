#include "equilibria/switching.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "continuation/corrector.hpp"
#include "equilibria/eigenpair.hpp"
#include "equilibria/isotropy.hpp"
#include "equilibria/problem.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"

namespace furca::equilibria {
namespace {

using continuation::Point;

// A tangent that moves the parameter less is that of a pitchfork's side.
constexpr double sideways_slope = 1e-4;
// As a share of the fastest rate: a shift that makes the Jacobian just regular.
constexpr double regularising_shift = 1e-7;
// Scaled distances from the branch point at which to look, in this order, and how far Newton's
// method may go from there: in such distances, and at most.
constexpr std::array departure_distances{1e-3, 1e-4, 1e-5, 1e-2};
constexpr double departure_reach = 100;
constexpr double farthest_departure = 0.05;
// Two offshoots whose directions are closer than this are on one branch.
constexpr double same_direction = 0.02;
// The parameter counts this little in a direction, since pitchforks bend towards it.
constexpr double bending_weight = 0.1;
// At a multiple point, tries go on until this many for each branch found have brought nothing new,
// or until the tries times the variables reach the second number.
constexpr Index idle_tries_per_branch = 8;
constexpr Index departure_work = 40000;

/// An orthonormal basis, in scaled unknowns, of the branch's tangent and then of the directions in
/// which other branches can leave.
Matrix departures(Problem& problem, const Point& point, Index nullity) {
  const Index n = point.x.size() - 1;
  const Vector& sizes = problem.sizes();
  problem.linearise(point.x);
  Matrix basis = Matrix::Zero(n + 1, nullity + 1);
  basis.col(0) = point.tangent.cwiseQuotient(sizes).normalized();
  for (Index k = 1; k <= nullity; ++k) {
    const Eigenpair pair = eigenpair_of(problem.evaluator(), sizes.tail(n), 0, static_cast<int>(k));
    basis.col(k).tail(n) = pair.right.real().cwiseQuotient(sizes.tail(n)).normalized();
  }
  if (std::abs(basis(0, 0)) < sideways_slope) {
    // On the side branch of a pitchfork the tangent is itself a null vector of the Jacobian. The
    // branch that it meets moves with the parameter: J dx = -f_p, solved just off the singularity.
    const double rate = problem.evaluator().fastest_rate();
    const Vector load = problem.evaluator().by_parameters().col(0) * sizes[0];
    Resolvent resolvent(problem.evaluator(), sizes.tail(n),
                        regularising_shift * (rate > 0 ? rate : 1));
    basis.col(1) << 1, resolvent.solve(load.cast<Complex>()).real().cwiseQuotient(sizes.tail(n));
  }
  linalg::orthonormalise(basis);
  return basis;
}

/// The branch that led to `from` does not cross a plane that is parallel to it, so Newton's method
/// within such a plane can only end on another.
std::optional<Point> depart(Problem& problem, const Point& from, const Vector& direction) {
  continuation::Corrector corrector(problem);
  for (const double distance : departure_distances) {
    Point guess{from.x + distance * direction};
    problem.hold_phase(guess.x);
    const double reach = std::min(departure_reach * distance, farthest_departure);
    if (corrector.approach(guess, direction, reach)) return guess;
  }
  return std::nullopt;
}

/// The sum of the signs of the Jacobians' determinants cannot change with the parameter (it is the
/// Brouwer degree), so it is the same for the equilibria before a branch point and after it.
bool indices_agree(Problem& problem, const Point& point, std::vector<Point> around) {
  int balance = 0;
  for (Point& other : around) {
    problem.inspect(other);
    const Index unstable = other.spectrum.unstable_count();
    if (unstable != other.spectrum.most_unstable_count()) return false;
    balance += (unstable % 2 == 0) == (other.x[0] > point.x[0]) ? 1 : -1;
  }
  return balance == 0;
}

/// The branch that leaves `point` in `direction`, within the subspace that holds both.
std::optional<Point> depart_within(const model::ScaledSystem& scaled, const Point& point,
                                   const Vector& direction) {
  Problem within(scaled);
  Vector general = point.x + departure_distances[0] * direction;
  within.start_at(general);
  return depart(within, {general - departure_distances[0] * direction}, direction);
}

/// The branches that the symmetry guarantees. With two modes there are generically no others. From
/// the side of one of them only the symmetric branch is given, which then leads to all.
Offshoots leave_along_axes(Problem& problem, const Solved& crossing) {
  const model::ScaledSystem& scaled = problem.scaled();
  const Index n = scaled.dimension();
  Point point = crossing.point;
  problem.linearise(point.x);
  const double error = crossing.uncertainty.tail(n).cwiseQuotient(scaled.scales).maxCoeff();
  const Vector along = point.tangent.tail(n).cwiseQuotient(scaled.scales);
  const CriticalSpace space =
      critical_space_at(scaled, problem.evaluator(), point.x.tail(n), error, 0,
                        crossing.multiplicity, std::ssize(point.spectrum.neutral));
  const model::Subgroup own = model::symmetries_of(
      scaled, point.x.tail(n),
      std::max(problem.tuning().noise_floor, continuation::error_margin * error));
  if (!own.empty()) model::tie_up(scaled, model::ties_of(own, n), point.x.tail(n));
  std::vector<Vector> directions;
  const bool is_side = !space.keeps(along);
  if (is_side) {
    directions.emplace_back(scaled.width() * Vector::Unit(n + 1, 0));
  } else {
    for (const CriticalSpace::Axis& axis : space.axes()) {
      Vector& direction = directions.emplace_back(Vector::Zero(n + 1));
      direction.tail(n) = axis.mode.real().cwiseProduct(scaled.scales);
      direction -= problem.dot(direction, point.tangent) /
                   problem.dot(point.tangent, point.tangent) * point.tangent;
    }
  }
  Offshoots found;
  for (const Vector& direction : directions) {
    for (const double side : {1.0, -1.0}) {
      if (auto offshoot = depart_within(scaled, point, side * direction))
        found.points.push_back(std::move(*offshoot));
    }
  }
  found.is_complete = (is_side || crossing.multiplicity <= 2) && !directions.empty() &&
                      found.points.size() == 2 * directions.size();
  return found;
}

}  // namespace

Offshoots leave_branch_point(const model::ScaledSystem& scaled, const Solved& crossing) {
  const Point& point = crossing.point;
  const Index nullity = crossing.multiplicity;
  assert(nullity >= 1 && nullity <= scaled.dimension());
  Problem problem(scaled);
  problem.evaluator().set_parameters(point.x.head(1));
  problem.evaluator().choose_modes(point.x.tail(scaled.dimension()));
  Offshoots axial = nullity + std::ssize(point.spectrum.neutral) > 1
                        ? leave_along_axes(problem, crossing)
                        : Offshoots{.is_complete = false};
  if (axial.is_complete) return axial;
  const Matrix basis = departures(problem, point, nullity);
  Offshoots found;
  std::vector<Vector> directions;
  const auto try_both_sides = [&](const Vector& unitless) {
    for (const double side : {1.0, -1.0}) {
      const auto offshoot = depart(problem, point, side * unitless.cwiseProduct(problem.sizes()));
      if (!offshoot) continue;
      Vector move = offshoot->x - point.x;
      if (point.spectrum.neutral.empty()) {
        move.tail(scaled.dimension()) =
            model::representative_of(scaled, offshoot->x.tail(scaled.dimension())) -
            model::representative_of(scaled, point.x.tail(scaled.dimension()));
      }
      move.array() /= problem.sizes().array();
      move[0] *= bending_weight;
      const Vector direction = (basis.transpose() * move).normalized();
      const auto is_same = [&](const Vector& other) {
        return (other - direction).norm() < same_direction;
      };
      if (std::any_of(directions.begin(), directions.end(), is_same)) continue;
      directions.push_back(direction);
      found.points.push_back(*offshoot);
    }
  };
  if (nullity == 1) {
    try_both_sides(basis.col(1));
    return found;
  }

  // The branch that led here has its place in the account of indices.
  try_both_sides(basis.col(0));
  const Index own = std::ssize(found.points);
  try_both_sides(basis.col(1));
  // Symmetric branches mostly move only some of the variables, and move those alike.
  Pseudorandom random;
  Index idle = 0;
  const auto is_saturated = [&] {
    return idle >= idle_tries_per_branch * (std::ssize(directions) + nullity);
  };
  for (Index tries = 0; !is_saturated() && tries * scaled.dimension() < departure_work; ++tries) {
    Vector mixture = Vector::NullaryExpr(basis.rows(), [&] { return random.between(-1, 1); });
    if (tries % 2 == 0) mixture = mixture.array().round();
    const Vector direction = basis * (basis.transpose() * mixture);
    const std::size_t known = directions.size();
    if (direction.norm() > same_direction) try_both_sides(direction.normalized());
    idle = directions.size() > known ? 0 : idle + 1;
  }
  found.is_complete = is_saturated() && indices_agree(problem, point, found.points);
  found.points.erase(found.points.begin(), found.points.begin() + own);
  found.points.insert(found.points.begin(), axial.points.begin(), axial.points.end());
  return found;
}

}  // namespace furca::equilibria
