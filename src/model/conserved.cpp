#include "model/conserved.hpp"

#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace furca::model {
namespace {

constexpr Index spare_samples = 12;
constexpr double rank_threshold = 1e-12;
constexpr double near_miss = 1e-8;
constexpr int most_attempts = 6;
constexpr double negligible_weight = 1e-9;

/// One row of rates for each sample at which the field is finite.
Matrix sample_rates(const std::function<void(Vector&)>& sample, Index variables) {
  Matrix rates(variables + spare_samples, variables);
  Vector row(variables);
  Index found = 0;
  for (Index tries = 0; found < rates.rows() && tries < 40 * rates.rows(); ++tries) {
    sample(row);
    if (row.allFinite()) rates.row(found++) = row;
  }
  return rates.topRows(found);
}

/// Brings all rows and columns to the same size; returns what each column was divided by.
Vector equilibrate(Matrix& rates) {
  const auto nonzero = [](double size) { return size > 0 ? size : 1.0; };
  Vector divisors = Vector::Ones(rates.cols());
  for (int pass = 0; pass < 3; ++pass) {
    for (Index j = 0; j < rates.cols(); ++j) {
      const double size = nonzero(rates.col(j).cwiseAbs().maxCoeff());
      rates.col(j) /= size;
      divisors[j] *= size;
    }
    for (Index i = 0; i < rates.rows(); ++i) {
      rates.row(i) /= nonzero(rates.row(i).cwiseAbs().maxCoeff());
    }
  }
  return divisors;
}

/// Gauss-Jordan elimination on the columns of `basis`; returns the pivot row of each.
std::vector<Index> choose_dependents(Matrix& basis, const Vector& preference) {
  std::vector<Index> order(basis.rows());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return preference[a] > preference[b]; });
  std::vector<Index> dependents;
  for (Index k = 0; k < basis.cols(); ++k) {
    const double largest = basis.col(k).cwiseAbs().maxCoeff();
    const Index pivot = *std::find_if(order.begin(), order.end(), [&](Index i) {
      return std::abs(basis(i, k)) >= 1e-6 * largest;
    });
    basis.col(k) /= basis(pivot, k);
    for (Index other = 0; other < basis.cols(); ++other) {
      if (other != k) basis.col(other) -= basis(pivot, other) * basis.col(k);
    }
    dependents.push_back(pivot);
  }
  return dependents;
}

/// Stoichiometric weights are simple fractions, and are kept exact.
double without_rounding_noise(double weight) {
  const double simple = std::round(weight * 60) / 60;
  return std::abs(weight - simple) <= 1e-10 * std::abs(weight) ? simple : weight;
}

}  // namespace

std::vector<Conservation> find_conservations(const std::function<void(Vector&)>& sample,
                                             const Vector& preference) {
  Vector divisors;
  Eigen::FullPivLU<Matrix> factors;
  // Cancellation at one sample can hide a total, so a near miss gets other samples.
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    Matrix rates = sample_rates(sample, preference.size());
    if (rates.rows() <= rates.cols()) return {};
    divisors = equilibrate(rates);
    const Index loose_rank = factors.compute(rates).setThreshold(near_miss).rank();
    if (factors.setThreshold(rank_threshold).rank() == loose_rank) break;
  }
  if (factors.isInjective()) return {};

  Matrix basis = factors.kernel();
  const std::vector<Index> dependents = choose_dependents(basis, preference);
  std::vector<Conservation> found;
  for (Index k = 0; k < basis.cols(); ++k) {
    const double largest = basis.col(k).cwiseAbs().maxCoeff();
    Vector weights = Vector::Zero(basis.rows());
    for (Index i = 0; i < basis.rows(); ++i) {
      if (std::abs(basis(i, k)) < negligible_weight * largest) continue;
      weights[i] = without_rounding_noise(basis(i, k) * divisors[dependents[k]] / divisors[i]);
    }
    found.push_back({dependents[k], weights});
  }
  return found;
}

}  // namespace furca::model
