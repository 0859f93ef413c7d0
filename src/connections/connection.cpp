#include "connections/connection.hpp"

#include "connections/saddle_tests.hpp"

namespace furca::connections {

bool coexist(const model::ScaledSystem& scaled, const Connection& a, const Connection& b) {
  constexpr double least_gap = 1e-9;  // of the range; an error estimate may be small by chance
  return std::abs(a.parameters[0] - b.parameters[0]) <=
         continuation::error_margin * (a.error + b.error) + least_gap * scaled.width();
}

Vector bounds_of(const model::ScaledSystem& scaled, const flow::SampledOrbit& orbit) {
  const flow::SampledOrbit unitless = orbit.in(scaled.chart());
  Vector bounds(2 * scaled.dimension());
  bounds << unitless.points().rowwise().minCoeff(), unitless.points().rowwise().maxCoeff();
  return bounds;
}

double extent_of(const Vector& bounds) {
  return (bounds.tail(bounds.size() / 2) - bounds.head(bounds.size() / 2)).maxCoeff();
}

continuation::Signature signature_of(const model::ScaledSystem& scaled,
                                     const VectorView& parameters,
                                     std::span<const Equilibrium> saddles,
                                     const flow::SampledOrbit& orbit) {
  // The samples miss the orbit's extremes by a share of its extent, so these count only enough to
  // part mirror images.
  constexpr double missed_extent = 1e-3;
  constexpr double bounds_weight = 0.03;
  const Index n = scaled.dimension();
  const Vector bounds = bounds_weight * bounds_of(scaled, orbit);
  continuation::Signature signature;
  signature.reset(continuation::Signature::Kind::connection, parameters.size(), n,
                  scaled.system().angles());
  signature.coordinates.setZero().tail(2 * n) = bounds;
  for (Index k = 0; k < parameters.size(); ++k)
    signature.parameters()[k] = parameters[k] / scaled.width(k);
  for (const Equilibrium& saddle : saddles)
    signature.centre() +=
        scaled.copy_near(saddle.state, saddles[0].state).cwiseQuotient(scaled.scales) /
        std::ssize(saddles);
  // The box of an angle is taken from the first saddle, where the orbit starts.
  for (const Index i : scaled.system().angles()) {
    const Vector first = scaled.copy_near(saddles[0].state, orbit.state(0));
    for (const Index half : {0, 1})
      signature.shape(half)[i] -= bounds_weight * first[i] / scaled.scales[i];
  }
  signature.parameter_error = signature.error = missed_extent * extent_of(bounds);
  return signature;
}

void inspect_connection(const model::ScaledSystem& scaled, const Leg& leg,
                        continuation::Point& point) {
  // As model::orbit_margin, for an orbit that is integrated at a looser tolerance.
  constexpr double margin = 1e-6;
  point.signature = signature_of(scaled, point.x.head(scaled.parameter_count()),
                                 std::array{leg.from, leg.to}, leg.guide);
  point.spectrum = leg.from.spectrum;
  const std::vector<model::Face>& faces = scaled.system().faces();
  point.tests.assign(first_face_test, {});
  if (is_same(scaled, leg.from, leg.to)) set_eigenvalue_tests(leg.from, point.tests);
  point.tests.resize(first_face_test + faces.size(), {infinity});
  for (Index k = 0; k < leg.guide.size() && !faces.empty(); ++k) {
    const Vector state = leg.guide.state(k);
    for (std::size_t face = 0; face < faces.size(); ++face) {
      double& value = point.tests[first_face_test + face].value;
      value = std::min(value, scaled.clearance(faces[face], state) + margin);
    }
  }
}

}  // namespace furca::connections
