#include "connections/rest.hpp"

#include "linalg/dense.hpp"

namespace furca::connections {

bool Rest::is_saddle() const {
  const Index unstable = unstable_count();
  return unstable > 0 && unstable < std::ssize(spectrum.exponents) &&
         leading_stable().real() < -spectrum.noise;
}

RestFinder::RestFinder(const model::Frame& frame)
    : frame_(&frame), probe_(frame.fields->plain()), finder_(frame) {}

std::optional<Rest> RestFinder::near(const VectorView& guess, const VectorView& parameters,
                                     double reach) {
  const Index n = frame_->dimension();
  Vector start(n + 1);
  start << parameters[0], guess;
  finder_.hold_parameters(parameters);
  const auto root = finder_.damped(start, 30);
  if (!root || frame_->distance(root->tail(n), guess) > reach) return std::nullopt;

  Rest rest{root->tail(n)};
  for (Index i = 0; i < n; ++i) {
    const bool is_zero = std::abs(rest.state[i]) < 1e-12 * frame_->scales[i];
    if (is_zero && frame_->system().has_invariant_axis(i)) rest.state[i] = 0;
  }
  probe_.set_parameters(parameters);
  probe_.choose_modes(rest.state);
  probe_.linearise(rest.state);
  const auto inverse_scales = frame_->scales.cwiseInverse().asDiagonal();
  rest.jacobian = inverse_scales * probe_.jacobian() * frame_->scales.asDiagonal();
  linalg::compute_eigenvalues(rest.jacobian, rest.spectrum);

  rest.drift.setZero(n, parameters.size());
  linalg::DenseSolver solver;
  if (!solver.factor(rest.jacobian)) return rest;
  for (Index k = 0; k < parameters.size(); ++k) {
    Vector change = -probe_.by_parameters().col(k).cwiseQuotient(frame_->scales);
    solver.solve(change);
    rest.drift.col(k) = change.cwiseProduct(frame_->scales);
  }
  return rest;
}

}  // namespace furca::connections
