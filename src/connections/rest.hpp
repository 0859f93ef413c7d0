#pragma once

#include <optional>

#include "equilibria/root_finder.hpp"
#include "furca/diagram.hpp"
#include "linalg/spectrum.hpp"
#include "model/frame.hpp"
#include "model/probe.hpp"

namespace furca::connections {

/// An equilibrium that an orbit may leave or reach.
struct Rest {
  Vector state;
  Matrix jacobian;            ///< in scaled variables
  Matrix drift;               ///< the state's derivative by each parameter
  linalg::Spectrum spectrum;  ///< empty where the field has no Jacobian

  [[nodiscard]] bool is_singular() const { return spectrum.exponents.empty(); }
  [[nodiscard]] Index unstable_count() const { return spectrum.unstable_count(); }
  [[nodiscard]] bool is_saddle() const;
  /// The eigenvalues next to the imaginary axis on either side, of a saddle.
  [[nodiscard]] Complex leading_unstable() const {
    return spectrum.exponents[unstable_count() - 1];
  }
  [[nodiscard]] Complex leading_stable() const { return spectrum.exponents[unstable_count()]; }
};

/// Follows equilibria through small changes of the parameters.
class RestFinder {
 public:
  explicit RestFinder(const model::Frame& frame);

  /// The equilibrium within a scaled distance `reach` of `guess`. A component that is zero there,
  /// on an invariant axis, stays zero.
  std::optional<Rest> near(const VectorView& guess, const VectorView& parameters,
                           double reach = 0.2);

 private:
  const model::Frame* frame_;
  model::Probe probe_;
  equilibria::RootFinder finder_;
};

}  // namespace furca::connections
