#include "maps/certificates.hpp"

#include <array>

#include "cycles/multiplier_tests.hpp"
#include "cycles/normal_form.hpp"

namespace furca::maps {
namespace {

using continuation::Certified;
using continuation::Event;

// Of the flights. The change from one to the next is the error; a stiff flight may not allow the
// last.
constexpr std::array solving_tolerances{1e-11, 5e-13, 3e-14};
// A located multiplier is further than this from where it belongs only if it has jumped.
constexpr double misplaced_multiplier = 0.01;

void set_errors(Solved& solved, const Vector& uncertainty) {
  const Problem& problem = *solved.problem;
  const Index count = problem.frame().parameter_count();
  solved.errors = uncertainty.head(count);
  for (Index k = 0; k < count; ++k)
    solved.errors[k] +=
        accumulated_rounding * (problem.frame().width(k) + std::abs(solved.point.x[k]));
  solved.relative_error = uncertainty.tail(uncertainty.size() - count).maxCoeff() + problem.noise();
}

}  // namespace

Certified<Solved> solve(const Problem& problem, const Event& event, const cycles::Task& task,
                        double wanted) {
  Solved best{nullptr, event.point()};
  for (const double tolerance : solving_tolerances) {
    Solved next{problem.sibling(tolerance), best.point};
    auto uncertainty = task(*next.problem, next.point);
    if (!uncertainty) break;
    const bool is_exact = problem.frame().system().is_map();
    if (!is_exact) *uncertainty += (next.point.x - best.point.x).cwiseAbs();
    set_errors(next, *uncertainty);
    best = std::move(next);
    const auto is_accurate = [&](Index k) {
      return best.errors[k] <= wanted * problem.frame().width(k);
    };
    if (is_exact || (is_accurate(0) && is_accurate(best.errors.size() - 1))) break;
  }
  if (!best.problem) return continuation::Rejection{"it cannot be solved more accurately"};
  return best;
}

Certified<Solved> locate(const Problem& problem, const Event& event, Index test, double wanted) {
  if (event.root.is_jump) return continuation::refuted("its test jumps there");
  if (!problem.frame().system().is_map())
    return solve(problem, event, cycles::locating(event, test), wanted);
  Solved solved{problem.sibling(0), event.point()};
  set_errors(solved, event.root.uncertainty);
  return solved;
}

Certified<Solved> certify(const Problem& problem, const Event& event, Index test, double wanted) {
  const linalg::Spectrum& spectrum = event.point().spectrum;
  if (test == Problem::torus_test) {
    if (std::isnan(cycles::critical_argument(PointType::torus, spectrum)))
      return continuation::refuted("the multipliers are real there");
  } else if (cycles::distance_from(spectrum, test == Problem::doubling_test ? -1 : 1) >
             misplaced_multiplier + spectrum.noise) {
    return continuation::refuted("no multiplier is on the unit circle there");
  }
  return locate(problem, event, test, wanted);
}

}  // namespace furca::maps
