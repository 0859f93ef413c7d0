#include "cycles/problem.hpp"

#include <numbers>

#include "cycles/crossing.hpp"
#include "cycles/jump_cycle.hpp"
#include "cycles/mesh_cycle.hpp"
#include "cycles/multiplier_tests.hpp"
#include "flow/measures.hpp"

namespace furca::cycles {
namespace {

using continuation::Nature;
using continuation::Point;

// The parameter's slope says nothing below the first, and is kept from zero by the second.
constexpr double telling_slope = 1e-6;
constexpr double least_slope = 1e-12;
// So many multipliers to either side of the unit circle are watched for crossing and returning.
constexpr Index watched_multipliers = 2;
// A multiplier this close to 1 can account for a turn, and two this close are a double one.
constexpr double near_one = 0.9;
constexpr double double_blur = 0.01;

}  // namespace

double Problem::measure(const Vector& x, Index number) {
  return flow::measures_over(scaled_->system(), sampled_finely(x),
                             x.head(scaled_->parameter_count()))[number];
}

void Problem::inspect(Point& point) {
  point.tests.assign(first_face_test(), {});
  place(point);
  const auto& exponents = point.spectrum.exponents;
  if (exponents.empty()) return;
  const double factor = pole_factor();
  for (const auto& [test, target] : {std::pair{fold_test, 1}, std::pair{doubling_test, -1}}) {
    point.tests[test] = product_test(point.spectrum, target);
    point.tests[test].value *= factor;
    point.tests[test].noise *= std::abs(factor);
  }

  // The bordered system's determinant is, in size, the fold test over the parameter's slope. Its
  // sign is taken from the system itself, so that no error can make it change at a fold.
  const continuation::Test& fold = point.tests[fold_test];
  const double slope = std::abs(point.tangent[0]) / scaled_->width();
  // But a neutral mode leaves that sign to chance.
  if (std::abs(fold.value) > fold.noise || slope > telling_slope) {
    const double sign = point.spectrum.neutral.empty()
                            ? orientation(point)
                            : std::copysign(1.0, fold.value * point.tangent[0]);
    point.tests[branch_test] = {sign * std::abs(fold.value) / (slope + least_slope)};
  }

  const Index unstable = point.spectrum.unstable_count();
  for (Index k = 0; k < std::ssize(exponents); ++k) {
    const bool is_watched =
        k + watched_multipliers >= unstable && k < unstable + watched_multipliers;
    const bool is_complex = exponents[k].imag() > 0 && exponents[k].imag() < std::numbers::pi;
    point.tests[first_modulus_test + k] = {std::asinh(exponents[k].real()),
                                           std::asinh(point.spectrum.noise), is_watched,
                                           is_complex && exponents.size() > 3};
  }
}

Nature Problem::nature(Index test, const Point& before, const Point& after) const {
  if (test == branch_test) {
    // The determinant also changes sign at a pole of the map of an interval that is too long for a
    // growing mode. At a branch point, a multiplier passes 1 or touches it as the branch turns.
    const bool passes = before.tests[fold_test].value * after.tests[fold_test].value < 0;
    const bool turns = before.tangent[0] * after.tangent[0] < 0;
    const bool is_near =
        std::min(distance_from(before.spectrum, 1), distance_from(after.spectrum, 1)) < near_one;
    // Where the parameter stands still, as on a canard, whether it turns is lost in the error.
    const bool moves = std::max(std::abs(before.tangent[0]), std::abs(after.tangent[0])) >
                       telling_slope * scaled_->width();
    return moves && passes != turns && (passes || is_near) ? Nature::singular : Nature::spurious;
  }
  if (test < first_modulus_test || test >= first_face_test()) return Nature::regular;
  // Multipliers that pass through 1 in pairs leave the determinant's sign alone.
  const Index k = test - first_modulus_test;
  const auto is_double = [k](const Point& point) {
    const auto& exponents = point.spectrum.exponents;
    if (k + 1 >= std::ssize(exponents)) return false;
    const double blur = double_blur * std::abs(exponents[k].real());
    return std::abs(exponents[k].imag()) < blur && std::abs(exponents[k] - exponents[k + 1]) < blur;
  };
  return is_double(before) && is_double(after) && !is_tied() ? Nature::singular : Nature::regular;
}

// A branch turns only where a multiplier is 1. A large one can get there and back within a step, as
// that of a symmetric cycle does at a fold and the pitchfork next to it.
bool Problem::adds_up(const Point& before, const Point& after) const {
  const bool turns = before.tangent[0] * after.tangent[0] < 0 &&
                     std::max(std::abs(before.tangent[0]), std::abs(after.tangent[0])) >
                         telling_slope * scaled_->width();
  const continuation::Test& from = before.tests[fold_test];
  const continuation::Test& to = after.tests[fold_test];
  return !turns || !from.is_decided() || !to.is_decided() || from.value * to.value < 0 ||
         std::max(distance_from(before.spectrum, 1), distance_from(after.spectrum, 1)) < near_one;
}

bool Problem::is_crossing(const Point& point, const Point& /*beside*/,
                          const Vector& /*uncertainty*/) {
  // Where more than two branches meet, the unfolding has no simple saddle.
  const auto is_one = [](Complex exponent) { return std::abs(exponent) < double_blur; };
  return std::ranges::count_if(point.spectrum.exponents, is_one) > 1 ||
         !point.spectrum.neutral.empty() || !is_near_miss(*this, point);
}

std::unique_ptr<Problem> problem_for(const model::ScaledSystem& scaled,
                                     const flow::SampledOrbit& cycle, Method method,
                                     double accuracy_gain) {
  if (cycle.is_unbroken()) return std::make_unique<MeshCycle>(scaled, method, accuracy_gain);
  return std::make_unique<JumpCycle>(scaled, accuracy_gain);
}

}  // namespace furca::cycles
