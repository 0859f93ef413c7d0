#pragma once

#include <memory>

#include "linalg/rightmost.hpp"
#include "model/probe.hpp"

namespace furca::equilibria {

/// The eigenvalues of equilibria along a branch: all of a small model, and the rightmost of a
/// large one.
class Eigenvalues {
 public:
  Eigenvalues() = default;
  /// A copy starts afresh.
  Eigenvalues(const Eigenvalues& /*other*/) {}
  Eigenvalues(Eigenvalues&&) = default;
  Eigenvalues& operator=(const Eigenvalues&) = delete;
  Eigenvalues& operator=(Eigenvalues&&) = default;
  ~Eigenvalues() = default;

  /// Of the Jacobian that `probe` last computed; `scales` are the sizes of the state's components.
  void compute(const model::Probe& probe, const Vector& scales, linalg::Spectrum& spectrum);

  /// Whether an unstable eigenvalue may ever have been overlooked.
  [[nodiscard]] bool are_in_doubt() const { return are_in_doubt_; }

 private:
  Matrix jacobian_;
  std::unique_ptr<linalg::Rightmost> rightmost_;
  bool needs_all_ = false;
  bool are_in_doubt_ = false;
};

}  // namespace furca::equilibria
