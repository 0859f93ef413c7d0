#include "equilibria/switching.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "continuation/corrector.hpp"
#include "equilibria/eigenpair.hpp"
#include "equilibria/isotropy.hpp"
#include "equilibria/problem.hpp"
#include "linalg/pseudorandom.hpp"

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

/// The branches that the symmetry guarantees, each within its own subspace. With two modes there
/// are generically no others.
Offshoots leave_along_axes(Problem& problem, const Point& point, Index nullity) {
  const model::ScaledSystem& scaled = problem.scaled();
  const Index n = scaled.dimension();
  problem.linearise(point.x);
  const CriticalSpace space(scaled, problem.evaluator(), point.x.tail(n), 0, nullity);
  Offshoots found{.is_complete = false};
  if (!space.is_irreducible() || !space.keeps(point.tangent.tail(n))) return found;
  const std::vector<CriticalSpace::Axis> axes = space.axes();
  for (const CriticalSpace::Axis& axis : axes) {
    for (const double side : {1.0, -1.0}) {
      Vector direction = Vector::Zero(n + 1);
      direction.tail(n) = side * axis.mode.real();
      Problem within(scaled);
      Vector general = point.x + departure_distances[0] * direction;
      within.start_at(general);
      if (auto offshoot = depart(within, point, direction))
        found.points.push_back(std::move(*offshoot));
    }
  }
  found.is_complete = nullity == 2 && !axes.empty() && found.points.size() == 2 * axes.size();
  return found;
}

}  // namespace

Offshoots leave_branch_point(const model::ScaledSystem& scaled, const Point& point, Index nullity) {
  assert(nullity >= 1 && nullity <= scaled.dimension());
  Problem problem(scaled);
  problem.evaluator().set_parameters(point.x.head(1));
  problem.evaluator().choose_modes(point.x.tail(scaled.dimension()));
  Offshoots axial =
      nullity > 1 ? leave_along_axes(problem, point, nullity) : Offshoots{.is_complete = false};
  if (axial.is_complete) return axial;
  const Matrix basis = departures(problem, point, nullity);
  Offshoots found;
  std::vector<Vector> directions;
  const auto try_both_sides = [&](const Vector& unitless) {
    for (const double side : {1.0, -1.0}) {
      const auto offshoot = depart(problem, point, side * unitless.cwiseProduct(problem.sizes()));
      if (!offshoot) continue;
      Vector move = (offshoot->x - point.x).cwiseQuotient(problem.sizes());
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
