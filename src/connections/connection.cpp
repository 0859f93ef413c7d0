#include "connections/connection.hpp"

namespace furca::connections {

bool coexist(const model::Frame& frame, const Connection& a, const Connection& b) {
  constexpr double least_gap = 1e-9;  // of the range; an error estimate may be small by chance
  return std::abs(a.parameters[0] - b.parameters[0]) <=
         continuation::error_margin * (a.error + b.error) + least_gap * frame.width();
}

Vector bounds_of(const model::Frame& frame, const flow::Trace& orbit) {
  const flow::Trace scaled = orbit.in(frame.chart());
  Vector bounds(2 * frame.dimension());
  bounds << scaled.points().rowwise().minCoeff(), scaled.points().rowwise().maxCoeff();
  return bounds;
}

double extent_of(const Vector& bounds) {
  return (bounds.tail(bounds.size() / 2) - bounds.head(bounds.size() / 2)).maxCoeff();
}

continuation::Signature signature_of(const model::Frame& frame, const VectorView& parameters,
                                     std::span<const Equilibrium> saddles,
                                     const flow::Trace& orbit) {
  // The samples miss the orbit's extremes by a share of its extent, so these count only enough to
  // part mirror images.
  constexpr double missed_extent = 1e-3;
  constexpr double bounds_weight = 0.03;
  const Index n = frame.dimension();
  const Vector bounds = bounds_weight * bounds_of(frame, orbit);
  continuation::Signature signature;
  signature.reset(continuation::Signature::Kind::connection, parameters.size(), n,
                  frame.system().angles());
  signature.coordinates.setZero().tail(2 * n) = bounds;
  for (Index k = 0; k < parameters.size(); ++k)
    signature.parameters()[k] = parameters[k] / frame.width(k);
  for (const Equilibrium& saddle : saddles)
    signature.centre() +=
        frame.copy_near(saddle.state, saddles[0].state).cwiseQuotient(frame.scales) /
        std::ssize(saddles);
  // The box of an angle is taken from the first saddle, where the orbit starts.
  for (const Index i : frame.system().angles()) {
    const Vector first = frame.copy_near(saddles[0].state, orbit.state(0));
    for (const Index half : {0, 1})
      signature.shape(half)[i] -= bounds_weight * first[i] / frame.scales[i];
  }
  signature.parameter_error = signature.error = missed_extent * extent_of(bounds);
  return signature;
}

void inspect_connection(const model::Frame& frame, const Leg& leg, continuation::Point& point) {
  // As model::orbit_margin, for an orbit that is integrated at a looser tolerance.
  constexpr double margin = 1e-6;
  point.signature = signature_of(frame, point.x.head(frame.parameter_count()),
                                 std::array{leg.from, leg.to}, leg.guide);
  point.spectrum = leg.from.spectrum;
  point.tests.assign(frame.system().faces().size(), {infinity});
  for (Index k = 0; k < leg.guide.size() && !point.tests.empty(); ++k) {
    const Vector state = leg.guide.state(k);
    for (std::size_t face = 0; face < point.tests.size(); ++face) {
      double& value = point.tests[face].value;
      value = std::min(value, frame.clearance(frame.system().faces()[face], state) + margin);
    }
  }
}

}  // namespace furca::connections
