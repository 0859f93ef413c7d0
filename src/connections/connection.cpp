#include "connections/connection.hpp"

namespace furca::connections {

Vector bounds_of(const model::Frame& frame, const flow::Trace& orbit) {
  const flow::Trace scaled = orbit.in(model::linear_chart(frame.scales));
  Vector bounds(2 * frame.dimension());
  bounds << scaled.points().rowwise().minCoeff(), scaled.points().rowwise().maxCoeff();
  return bounds;
}

double extent_of(const Vector& bounds) {
  return (bounds.tail(bounds.size() / 2) - bounds.head(bounds.size() / 2)).maxCoeff();
}

void inspect_connection(const model::Frame& frame, const Leg& leg, continuation::Point& point) {
  const Index count = frame.parameter_count();
  const Vector bounds = bounds_of(frame, leg.guide);
  // The samples miss the orbit's extremes a little, so these count only enough to part mirror
  // images.
  point.fingerprint.resize(count + frame.dimension() + bounds.size());
  point.fingerprint << point.x.head(count), leg.from.state.cwiseQuotient(frame.scales),
      0.03 * bounds;
  for (Index k = 0; k < count; ++k) point.fingerprint[k] /= frame.width(k);
  point.spectrum = leg.from.spectrum;
  point.tests.assign(frame.system().walls().size(), {infinity});
  for (Index k = 0; k < leg.guide.size() && !point.tests.empty(); ++k) {
    const Vector state = leg.guide.state(k);
    for (std::size_t wall = 0; wall < point.tests.size(); ++wall) {
      double& value = point.tests[wall].value;
      value = std::min(value, frame.clearance(frame.system().walls()[wall], state) + 1e-6);
    }
  }
}

}  // namespace furca::connections
