#include "analysis/waves.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/spectrum.hpp"

namespace furca::analysis {
namespace {

// A band that is narrower than this has only just opened.
constexpr double wavenumber_ratio = 1.1;

double largest_at(const Matrix& reaction, const Matrix& diffusion, double least) {
  linalg::Spectrum spectrum;
  const auto grows = [&](const Matrix& matrix) {
    linalg::compute_eigenvalues(matrix, spectrum);
    return spectrum.unstable_count() > 0;
  };
  if (grows(-diffusion)) return infinity;
  double slowest = infinity;
  for (const Complex value : spectrum.exponents) {
    if (std::abs(value) > spectrum.noise) slowest = std::min(slowest, std::abs(value));
  }
  if (slowest == infinity) return 0;
  // Beyond this, diffusion outruns all reactions. Their eigenvalues' moduli bound that in any
  // units.
  linalg::compute_eigenvalues(Matrix(reaction.cwiseAbs()), spectrum);
  if (spectrum.exponents.empty()) return 0;
  const double ample = 2 * std::sqrt(spectrum.exponents[0].real() / slowest);
  const auto steps =
      static_cast<int>(std::log(std::max(ample / least, 1.0)) / std::log(wavenumber_ratio));
  for (int step = 0; step <= steps && ample > least; ++step) {
    const double wavenumber = ample / std::pow(wavenumber_ratio, step);
    if (grows(reaction - square(wavenumber) * diffusion)) return step == 0 ? infinity : wavenumber;
  }
  return 0;
}

}  // namespace

double largest_unstable_wavenumber(std::span<const double> terms, Index profiles, double least) {
  double largest = 0;
  const Index size = profiles * profiles;
  for (Index first = 0; first < std::ssize(terms); first += 2 * size) {
    const Eigen::Map<const Matrix> both(&terms[first], profiles, 2 * profiles);
    largest = std::max(largest, largest_at(both.leftCols(profiles), both.rightCols(profiles),
                                           std::max(least, largest)));
  }
  return largest;
}

}  // namespace furca::analysis
