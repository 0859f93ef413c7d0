#include "linalg/rightmost.hpp"

#include <Spectra/GenEigsSolver.h>

#include <algorithm>
#include <cmath>

#include "model/scatter.hpp"

namespace furca::linalg {
namespace {

constexpr Index most_eigenvalues = 160;
constexpr Index largest_batch = 48;
constexpr double ritz_tolerance = 1e-10;

/// The inverse of the shifted matrix, without the subspace that is known.
struct DeflatedInverse {
  using Scalar = double;

  [[nodiscard]] Index rows() const { return known.rows(); }
  [[nodiscard]] Index cols() const { return known.rows(); }
  void perform_op(const double* in, double* out) const {
    std::copy_n(in, rows(), out);
    solver.solve(out);
    Eigen::Map<Vector> result(out, rows());
    for (Index k = 0; k < known.cols(); ++k) result -= known.col(k).dot(result) * known.col(k);
  }

  SparseSolver<double>& solver;
  const Matrix& known;
};

void extend_basis(Matrix& basis, Vector vector) {
  const double length = vector.norm();
  for (int pass = 0; pass < 2; ++pass) {
    for (Index k = 0; k < basis.cols(); ++k) vector -= basis.col(k).dot(vector) * basis.col(k);
  }
  if (!(vector.norm() > 1e-8 * length)) return;
  basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
  basis.rightCols(1) = vector.normalized();
}

}  // namespace

UnstableBox unstable_box(const model::Field& field, const Vector& entries) {
  Vector symmetric = Vector::Zero(field.dimension());
  Vector skew = Vector::Zero(field.dimension());
  for (Index k = 0; k < entries.size(); ++k) {
    const auto [row, column] = field.pattern()[k];
    const Index image = field.mirror_images()[k];
    const double other = image < 0 ? 0 : entries[image];
    for (const Index line : {row, column}) {
      symmetric[line] += row == column ? entries[k] : std::abs(entries[k] + other) / 2;
      skew[line] += std::abs(entries[k] - other) / 2;
      if (image >= 0) break;  // which brings the other line's share itself
    }
  }
  return {symmetric.maxCoeff(), skew.maxCoeff()};
}

Rightmost::Rightmost(const model::Field& field)
    : field_(&field), solver_(field.dimension(), with_diagonal(field)) {}

std::pair<double, double> Rightmost::find_more(Index count, double shift, Spectrum& spectrum) {
  const Index n = field_->dimension();
  DeflatedInverse inverse{solver_, known_};
  Spectra::GenEigsSolver<DeflatedInverse> arnoldi(inverse, count,
                                                  std::min(n - known_.cols(), 2 * count + 14));
  model::Scatter scatter(known_.cols());
  Vector start = Vector::NullaryExpr(n, [&] { return scatter.between(-1, 1); });
  inverse.perform_op(Vector(start).data(), start.data());
  arnoldi.init(start.data());
  arnoldi.compute(Spectra::SortRule::LargestMagn, 300, ritz_tolerance);
  if (arnoldi.info() != Spectra::CompInfo::Successful) return {not_a_number, not_a_number};

  const ComplexVector values = arnoldi.eigenvalues();
  const double farthest = 1 / values.cwiseAbs().minCoeff();
  const bool needs_basis = is_first_ || has_multiples_ || farthest < radius_;
  const Eigen::MatrixXcd vectors = needs_basis ? arnoldi.eigenvectors() : Eigen::MatrixXcd();
  for (Index k = 0; k < values.size(); ++k) {
    const Complex eigenvalue = shift + 1.0 / values[k];
    const bool is_pair = values[k].imag() != 0;
    if (!is_pair) spectrum.exponents.emplace_back(eigenvalue.real());
    if (is_pair)
      spectrum.exponents.insert(spectrum.exponents.end(), {eigenvalue, std::conj(eigenvalue)});
    if (needs_basis) extend_basis(known_, vectors.col(k).real());
    if (needs_basis && is_pair) extend_basis(known_, vectors.col(k).imag());
    // The last one may have come without its conjugate.
    if (is_pair && k + 1 < values.size() && values[k + 1] == std::conj(values[k])) ++k;
  }
  return {1 / values.cwiseAbs().maxCoeff(), farthest};
}

bool Rightmost::compute(const Vector& entries, Spectrum& spectrum) {
  const Index n = field_->dimension();
  const UnstableBox box = unstable_box(*field_, entries);
  const double size = entries.lpNorm<Eigen::Infinity>();
  // Left of the box's middle, where the eigenvalues converge faster, but off any round value.
  const double shift = 0.4137 * std::max(box.right, 0.0) + 1e-9 * size;
  radius_ = box.right < 0 ? 0 : 1.02 * std::hypot(box.right - shift, box.height);
  spectrum.exponents.clear();
  spectrum.noise = 16 * epsilon * size + 0.01 * ritz_tolerance * radius_;
  Vector values(entries.size() + n);
  values << entries, Vector::Constant(n, -shift);
  if (!solver_.factor(values)) return true;

  known_.resize(n, 0);
  const Index most = std::min(most_eigenvalues, n / 2);
  bool is_complete = false;
  bool has_passed = false;
  for (Index count = count_; !is_complete && std::ssize(spectrum.exponents) < most;) {
    const auto [nearest, farthest] = find_more(std::min(count, n / 4), shift, spectrum);
    if (std::isnan(nearest)) break;
    has_multiples_ = has_multiples_ || (has_passed && nearest <= radius_);
    has_passed = farthest > radius_;
    is_complete = is_first_ || has_multiples_ ? nearest > radius_ : has_passed;
    count =
        has_passed ? 2 : std::clamp<Index>(std::ssize(spectrum.exponents) / 2, 4, largest_batch);
  }
  is_first_ = false;
  const auto inside =
      std::count_if(spectrum.exponents.begin(), spectrum.exponents.end(),
                    [&](Complex value) { return std::abs(value - shift) <= radius_; });
  count_ = std::min(inside + 4, largest_batch);
  spectrum.sort();
  return is_complete;
}

}  // namespace furca::linalg
