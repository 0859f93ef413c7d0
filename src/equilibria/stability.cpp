#include "equilibria/stability.hpp"

namespace furca::equilibria {
namespace {

// Up to here, all eigenvalues are computed if the rightmost ones cannot be vouched for.
constexpr Index largest_dense_dimension = 500;

}  // namespace

void Eigenvalues::compute(const model::Probe& probe, const Vector& scales,
                          linalg::Spectrum& spectrum) {
  const Index n = scales.size();
  if (n >= linalg::sparse_dimension && !needs_all_) {
    if (!rightmost_) rightmost_ = std::make_unique<linalg::Rightmost>(probe.field());
    if (rightmost_->compute(probe.scaled_entries(scales), spectrum)) return;
    needs_all_ = n <= largest_dense_dimension;
    are_in_doubt_ = !needs_all_;
    if (are_in_doubt_) return;
  }
  jacobian_.resize(n, n);
  probe.write_jacobian(jacobian_);
  linalg::compute_eigenvalues(jacobian_, spectrum);
}

}  // namespace furca::equilibria
