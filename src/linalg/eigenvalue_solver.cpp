#include "linalg/eigenvalue_solver.hpp"

#include <algorithm>
#include <cassert>
#include <optional>

#include "linalg/balancer.hpp"
#include "linalg/dense.hpp"
#include "linalg/rightmost.hpp"

namespace furca::linalg {
namespace {

// Shorter chains are balanced well enough by compute_eigenvalues itself.
constexpr Index shortest_long_chain = 12;
// Up to here, all eigenvalues are computed if the rightmost ones cannot be vouched for.
constexpr Index largest_dense_block = 500;
// A real part within this many times the usual noise has its error measured.
constexpr double doubtful_noise = 1e5;
// In a long chain, errors are also measured this often, in case non-normality is left.
constexpr int measuring_interval = 8;
// One sample of an error may be small by chance.
constexpr double sample_safety = 4;
// As shares of the largest eigenvalue: the shift that keeps the inverse finite, and the size below
// which the inverse is the more accurate. Its error is epsilon |eigenvalue|^2 / shift.
constexpr double inverse_shift = 1.37e-8;
constexpr double inverse_reach = 1e-4;
constexpr double inverse_noise = 64 * epsilon;

void sort_by_modulus(std::vector<Complex>& values) {
  std::sort(values.begin(), values.end(),
            [](Complex a, Complex b) { return std::norm(a) < std::norm(b); });
}

/// How many of `values`, by ascending modulus, are below `reach`, counted to the widest gap among
/// the larger of those, so that two computations agree on which they are.
Index count_small(const std::vector<Complex>& values, double reach) {
  Index count = 0;
  double widest = 0;
  for (Index k = 1; k < std::ssize(values) && std::abs(values[k - 1]) < reach; ++k) {
    const double gap =
        std::abs(values[k]) / std::max(std::abs(values[k - 1]), reach * inverse_reach);
    if (gap > widest) std::tie(widest, count) = std::pair{gap, k};
  }
  return count;
}

/// The eigenvalues of a stiff matrix, each with the error of the method that gave it. `spectrum`
/// comes with those of the QR algorithm.
void grade_eigenvalues(const Matrix& matrix, Spectrum& spectrum) {
  Spectrum direct = spectrum;
  spectrum.clear();
  if (direct.exponents.empty()) return;
  sort_by_modulus(direct.exponents);
  const Index n = matrix.rows();
  const double largest = std::abs(direct.exponents.back());
  const double shift = inverse_shift * largest;
  const Index small = count_small(direct.exponents, inverse_reach * largest);
  Spectrum inverted;
  if (small > 0) compute_eigenvalues(inverse_of(matrix - shift * Matrix::Identity(n, n)), inverted);
  sort_by_modulus(inverted.exponents);
  for (Index k = 0; k < n; ++k) {
    if (k >= small || inverted.exponents.empty()) {
      spectrum.add(direct.exponents[k], direct.noise);
      continue;
    }
    const Complex value = inverted.exponents[n - 1 - k];
    const Complex offset = value.imag() == 0 ? Complex(1 / value.real()) : 1.0 / value;
    spectrum.add(shift + offset, inverse_noise * std::norm(offset * inverted.exponents.back()) /
                                     std::abs(inverted.exponents.back()));
  }
  spectrum.sort();
}

}  // namespace

class EigenvalueSolver::BlockSolver {
 public:
  BlockSolver(Block block, Wanted wanted) : block_(std::move(block)) {
    const Index n = block_.pattern.size;
    if (n >= shortest_long_chain) balancer_.emplace(block_.pattern);
    const bool is_sparse = 4 * std::ssize(block_.sources) < n * n;
    if (wanted == Wanted::rightmost && n >= sparse_dimension &&
        (is_sparse || n > largest_dense_block))
      rightmost_.emplace(block_.pattern);
  }

  /// Leaves the block's eigenvalues in `spectrum()`, and returns whether none can be missing.
  bool compute(const Vector& entries, const Vector& rounding) {
    entries_.resize(std::ssize(block_.sources));
    rounding_.resize(entries_.size());
    for (Index k = 0; k < entries_.size(); ++k) {
      entries_[k] = entries[block_.sources[k]];
      rounding_[k] = rounding[block_.sources[k]];
    }
    if (balancer_) {
      const Vector& factors = balancer_->factors(entries_);
      entries_.array() *= factors.array();
      rounding_.array() *= factors.array();
    }
    if (rightmost_) {
      const bool is_complete = rightmost_->compute(entries_, spectrum_);
      spectrum_.noise += rounding_.lpNorm<Eigen::Infinity>();
      if (is_complete || block_.pattern.size > largest_dense_block) return is_complete;
      rightmost_.reset();
    }
    compute_all();
    return true;
  }

  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }

 private:
  void compute_all() {
    block_.pattern.write_dense(entries_, matrix_);
    compute_eigenvalues(matrix_, spectrum_);
    // The diagonal's errors, unlike the others', do not depend on units.
    const double usual = spectrum_.noise + largest_diagonal_rounding();
    const double doubtful = std::max(doubtful_noise, sample_safety * condition_) * usual;
    const bool is_due = balancer_ && calls_++ % measuring_interval == 0;
    if (is_due || std::any_of(spectrum_.exponents.begin(), spectrum_.exponents.end(),
                              [&](Complex value) { return std::abs(value.real()) < doubtful; })) {
      return measure_errors(usual);
    }
    spectrum_.noise = usual;
  }

  [[nodiscard]] double largest_diagonal_rounding() const {
    double largest = 0;
    Index k = 0;
    for (const auto& [row, column] : block_.pattern.entries) {
      if (row == column) largest = std::max(largest, std::abs(rounding_[k]));
      ++k;
    }
    return largest;
  }

  void measure_errors(double usual) {
    grade_eigenvalues(matrix_, spectrum_);
    block_.pattern.write_dense(entries_ + rounding_, matrix_);
    compute_eigenvalues(matrix_, perturbed_);
    grade_eigenvalues(matrix_, perturbed_);
    if (perturbed_.size() != spectrum_.size()) return spectrum_.clear();
    condition_ = 1;
    // Real parts in order are continuous, so the two can be compared place by place.
    for (Index k = 0; k < spectrum_.size(); ++k) {
      const double move = std::abs((perturbed_.exponents[k] - spectrum_.exponents[k]).real());
      spectrum_.own_errors[k] += sample_safety * move;
      if (usual > 0) condition_ = std::max(condition_, move / usual);
    }
  }

  Block block_;
  std::optional<Balancer> balancer_;
  std::optional<Rightmost> rightmost_;
  Vector entries_;
  Vector rounding_;
  Matrix matrix_;
  Spectrum spectrum_;
  Spectrum perturbed_;
  double condition_ = 1;  // the worst error that was last measured, over the usual noise
  int calls_ = 0;
};

EigenvalueSolver::EigenvalueSolver(const Pattern& pattern, Wanted wanted)
    : pattern_(&pattern), wanted_(wanted) {}
EigenvalueSolver::EigenvalueSolver(const EigenvalueSolver& other)
    : pattern_(other.pattern_), wanted_(other.wanted_) {}
EigenvalueSolver::~EigenvalueSolver() = default;

void EigenvalueSolver::compute(const Vector& entries, const Vector& rounding, Spectrum& spectrum) {
  assert(entries.size() == std::ssize(pattern_->entries) && rounding.size() == entries.size());
  spectrum.clear();
  if (!entries.allFinite()) return;
  bool has_changed = blocks_.empty();
  is_zero_.resize(entries.size());
  for (Index k = 0; k < entries.size(); ++k) {
    has_changed = has_changed || is_zero_[k] != (entries[k] == 0);
    is_zero_[k] = entries[k] == 0;
  }
  if (has_changed) {
    blocks_.clear();
    for (Block& block : irreducible_blocks(*pattern_, is_zero_))
      blocks_.push_back(std::make_unique<BlockSolver>(std::move(block), wanted_));
  }
  for (const auto& block : blocks_) {
    is_in_doubt_ = !block->compute(entries, rounding) || is_in_doubt_;
    const Spectrum& part = block->spectrum();
    if (part.exponents.empty()) return spectrum.clear();
    for (Index k = 0; k < part.size(); ++k) spectrum.add(part.exponents[k], part.error(k));
  }
  spectrum.sort();
}

}  // namespace furca::linalg
