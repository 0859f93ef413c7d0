#include "equilibria/switching.hpp"

#include "continuation/corrector.hpp"
#include "equilibria/modes.hpp"
#include "equilibria/problem.hpp"
#include "model/scatter.hpp"

namespace furca::equilibria {
namespace {

/// An orthonormal basis, in scaled unknowns, of the directions in which other branches can leave.
Matrix departures(Problem& problem, const continuation::Point& point, Index nullity) {
  const Index n = point.x.size() - 1;
  const Vector& sizes = problem.sizes();
  problem.linearise(point.x);
  const Vector along = point.tangent.cwiseQuotient(sizes).normalized();
  Matrix basis = Matrix::Zero(n + 1, nullity + 1);
  basis.col(0) = along;
  for (Index k = 1; k <= nullity; ++k) {
    const Mode mode = mode_of(problem.probe(), sizes.tail(n), 0, static_cast<int>(k));
    basis.col(k).tail(n) = mode.right.real().cwiseQuotient(sizes.tail(n)).normalized();
  }
  if (std::abs(along[0]) < 1e-4) {
    // On the side branch of a pitchfork the tangent is itself a null vector of the Jacobian. The
    // branch that it meets moves with the parameter: J dx = -f_p, solved just off the singularity.
    const double shift = 1e-7 * std::max(problem.probe().fastest_rate(), 1e-100);
    const Vector load = problem.probe().by_parameters().col(0) * sizes[0];
    const Vector drift =
        Resolvent(problem.probe(), sizes.tail(n), shift).solve(load.cast<Complex>()).real();
    basis.col(1) << 1, drift.cwiseQuotient(sizes.tail(n));
  }
  linalg::orthonormalise(basis);
  return basis.rightCols(nullity);
}

}  // namespace

std::vector<continuation::Point> leave_branch_point(const model::Frame& frame,
                                                    const continuation::Point& point,
                                                    Index nullity) {
  Problem problem(frame);
  problem.probe().set_parameters(point.x.head(1));
  problem.probe().choose_modes(point.x.tail(frame.dimension()));
  const Matrix basis = departures(problem, point, nullity);
  continuation::Corrector corrector(problem);
  model::Scatter scatter;

  // The branch that led here does not cross a plane that is parallel to it, so Newton's method
  // within such a plane can only end on another.
  std::vector<continuation::Point> found;
  const Index attempts = nullity == 1 ? 1 : 12 * nullity;
  for (Index attempt = 0; attempt < attempts; ++attempt) {
    const Vector mixture = Vector::NullaryExpr(nullity, [&] { return scatter.between(-1, 1); });
    const Vector direction = (basis * mixture.normalized()).cwiseProduct(problem.sizes());
    for (const double side : {1.0, -1.0}) {
      for (const double distance : {1e-3, 1e-4, 1e-5, 1e-2}) {
        continuation::Point guess{point.x + side * distance * direction};
        if (!corrector.approach(guess, direction, std::min(100 * distance, 0.05))) continue;
        found.push_back(guess);
        break;
      }
    }
  }
  return found;
}

}  // namespace furca::equilibria
