#include "cycles/delay_multipliers.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "linalg/dense.hpp"
#include "linalg/krylov_space.hpp"

namespace furca::cycles {
namespace {

using linalg::CausalChain;

// The power's eigenvalues are cut at their widest gap between these moduli.
constexpr double lowest_cut = 0.08;
constexpr double highest_cut = 0.25;
// So many more are given, roughly.
constexpr std::size_t rough_multipliers = 4;
constexpr Index fewest_vectors = 12;
constexpr Index most_vectors = 240;
// A power that needs more vectors than the first is doubled, as long as it stays below the second.
constexpr Index ample_vectors = 40;
constexpr double largest_power = 1e6;
constexpr double subspace_residual = 1e-9;
constexpr double march_rounding = 100 * epsilon;
// The logarithm of a multiplier that errors may have mixed with the trivial one is below this, and
// that of the trivial one below half its square.
constexpr double farthest_trivial = 0.5;

/// Its vectors hold the unknowns of earlier periods that later ones feel.
class Monodromy {
 public:
  explicit Monodromy(const CausalChain& chain)
      : blocks_(chain.blocks()),
        size_(CausalChain::width * chain.dimension()),
        period_(size_ * chain.intervals()) {
    std::vector<Index> depths(period_);
    for (const CausalChain::Block& block : blocks_) {
      for (const CausalChain::Link& link : block.links) {
        for (Index l = 0; l < CausalChain::width; ++l) {
          Index& depth = depths[place_of(link) + l];
          if (link.weights[l] != 0) depth = std::max(depth, link.periods_ago);
        }
      }
    }
    depth_ = std::ranges::max(depths);
    for (Index k = 0; k < period_; ++k) {
      for (Index ago = 1; ago <= depths[k]; ++ago) places_.push_back((depth_ - ago) * period_ + k);
    }
  }

  [[nodiscard]] Index dimension() const { return std::ssize(places_); }
  [[nodiscard]] double marches() const { return marches_; }

  Vector apply(const Vector& history, Index power) {
    values_.setZero((depth_ + power) * period_);
    values_(places_) = history;
    for (Index turn = 0; turn < power; ++turn) {
      double* const now = &values_[(depth_ + turn) * period_];
      for (Index i = 0; i < std::ssize(blocks_); ++i) {
        side_.setZero(size_);
        for (const CausalChain::Link& link : blocks_[i].links) {
          const double* const source = now - link.periods_ago * period_ + place_of(link);
          for (Index l = 0; l < CausalChain::width; ++l)
            side_[link.row] += link.weights[l] * source[l];
        }
        Eigen::Map<Vector>(now + i * size_, size_) = blocks_[i].inverse.lazyProduct(side_);
      }
    }
    marches_ += static_cast<double>(power);
    return values_.tail(depth_ * period_)(places_);
  }

 private:
  [[nodiscard]] Index place_of(const CausalChain::Link& link) const {
    return link.interval * size_ + link.component * CausalChain::width;
  }

  const std::vector<CausalChain::Block>& blocks_;
  Index size_;
  Index period_;
  Index depth_ = 0;
  std::vector<Index> places_;
  Vector values_;
  Vector side_;
  double marches_ = 0;
};

std::vector<Complex> eigenvalues_by_modulus(const Matrix& matrix) {
  linalg::Spectrum values;
  linalg::compute_eigenvalues(matrix, values);
  std::ranges::stable_sort(values.exponents, std::greater(),
                           [](Complex one) { return std::norm(one); });
  return values.exponents;
}

double radius_of_cut(const std::vector<Complex>& values) {
  std::pair<double, double> widest{0, highest_cut};
  double above = highest_cut;
  for (std::size_t k = 0; k <= values.size() && above > lowest_cut; ++k) {
    const double below = std::max(k < values.size() ? std::abs(values[k]) : 0, lowest_cut);
    if (below >= above) continue;
    widest = std::max(widest, {above / below, std::sqrt(above * below)});
    above = below;
  }
  return widest.second;
}

/// What a Krylov space shows of the power.
struct RitzValues {
  explicit RitzValues(const linalg::KrylovSpace& space) {
    const Matrix images = space.images();
    const Index known = space.known();
    values = eigenvalues_by_modulus(images.topRows(known));
    if (values.empty()) return;
    largest = std::abs(values[0]);
    const double radius = radius_of_cut(values);
    const Index count =
        std::ranges::count_if(values, [=](Complex one) { return std::abs(one) > radius; });
    if (count == 0) return;
    // The Cayley transform takes what is outside the circle to the right half plane.
    const Matrix shift = radius * Matrix::Identity(known, known);
    leading = linalg::subspace_right_of(
        Matrix::Identity(known, known) +
            2 * radius * linalg::inverse_of(images.topRows(known) - shift),
        0, count);
    residual = images.bottomRows(images.rows() - known).lazyProduct(leading).norm();
  }

  std::vector<Complex> values;
  Matrix leading;  ///< the coordinates of a basis for those outside the cut
  double largest = 0;
  double residual = infinity;
};

/// Those of the operator itself, within the leading subspace of its power.
std::vector<Complex> multipliers_within(Monodromy& monodromy, const linalg::KrylovSpace& space,
                                        const Matrix& leading) {
  Matrix basis = Matrix::Zero(monodromy.dimension(), leading.cols());
  for (Index k = 0; k < leading.rows(); ++k) basis += space.vector(k).lazyProduct(leading.row(k));
  Matrix projected(leading.cols(), leading.cols());
  for (Index k = 0; k < leading.cols(); ++k)
    projected.col(k) = basis.transpose().lazyProduct(monodromy.apply(basis.col(k), 1));
  return eigenvalues_by_modulus(projected);
}

/// At a fold, errors split the trivial multiplier and the critical one by their square root, but
/// leave their product as it is.
void remove_trivial(linalg::Spectrum& spectrum) {
  std::vector<Complex>& exponents = spectrum.exponents;
  const auto nearest = exponents.begin() + spectrum.slowest();
  const Complex trivial = *nearest;
  if (std::abs(trivial) > square(farthest_trivial) / 2) return spectrum.clear();
  exponents.erase(nearest);
  if (exponents.empty()) return;
  const auto conjugate = std::ranges::find(exponents, std::conj(trivial));
  Complex& partner = trivial.imag() != 0 && conjugate != exponents.end()
                         ? *conjugate
                         : exponents[spectrum.slowest()];
  const double gap = std::abs(partner);
  if (gap < farthest_trivial && (partner + trivial).imag() == 0) partner += trivial;
  spectrum.noise += 2 * std::abs(trivial) * std::min(1.0, gap / farthest_trivial);
}

/// From Ritz values of the `power` that have converged.
void read_spectrum(Monodromy& monodromy, const linalg::KrylovSpace& space, const RitzValues& ritz,
                   Index power, linalg::Spectrum& spectrum) {
  const auto periods = static_cast<double>(power);
  const auto count = static_cast<std::size_t>(ritz.leading.cols());
  const double rounding = march_rounding * ritz.largest;
  std::vector<Complex> sure =
      power > 1 ? multipliers_within(monodromy, space, ritz.leading) : ritz.values;
  sure.resize(power > 1 ? sure.size() : std::min(sure.size(), count + rough_multipliers));
  if (!sure.empty() && sure.back().imag() > 0) sure.pop_back();
  for (const Complex value : sure) {
    if (std::abs(value) > rounding)
      spectrum.exponents.emplace_back(std::log(std::abs(value)),
                                      std::atan2(value.imag() + 0.0, value.real()));
  }
  // Some must be left, and of these only a bound is known.
  if (spectrum.size() < 2)
    spectrum.exponents.emplace_back(std::log(std::max(rounding, power > 1 ? lowest_cut : 0)) /
                                    periods);
  spectrum.noise = rounding + ritz.residual;
  spectrum.floor = std::log(highest_cut) / periods;
  remove_trivial(spectrum);
  spectrum.sort();
}

}  // namespace

double DelayMultipliers::find(const CausalChain& chain, double periods,
                              linalg::Spectrum& spectrum) {
  spectrum.clear();
  Monodromy monodromy(chain);
  linalg::KrylovSpace space;
  const auto restart = [&](Index power) {
    power_ = power;
    space.reset(monodromy.dimension());
    // Two show a double multiplier twice.
    for (Index k = 0; k < std::min<Index>(2, chain.dimension()); ++k) space.add_random_vector();
  };
  restart(std::max({power_, Index{1}, static_cast<Index>(periods)}));
  bool may_double = true;
  for (vectors_ = std::max(vectors_, fewest_vectors); vectors_ <= most_vectors;) {
    while (space.known() < vectors_ && !space.is_whole()) {
      if (space.known() == space.size()) space.add_random_vector();
      space.add_image(monodromy.apply(space.vector(space.known()), power_));
    }
    const RitzValues ritz(space);
    if (ritz.values.empty() || (ritz.residual == infinity && space.is_whole())) break;
    if (power_ > 1 && ritz.largest > largest_power) {
      may_double = false;
      restart(power_ / 2);
    } else if (march_rounding * ritz.largest > lowest_cut * lowest_cut) {
      // Beside so large a multiplier the others are lost, and with them the check on it.
      break;
    } else if (ritz.residual < subspace_residual + march_rounding * ritz.largest) {
      read_spectrum(monodromy, space, ritz, power_, spectrum);
      if (ritz.residual < std::sqrt(march_rounding * subspace_residual)) --vectors_;
      return monodromy.marches();
    } else if (may_double && vectors_ >= ample_vectors && square(ritz.largest) < largest_power &&
               power_ < ample_vectors * static_cast<Index>(1 + periods)) {
      restart(2 * power_);
    } else {
      vectors_ += vectors_ / 3;
    }
  }
  *this = {};
  return monodromy.marches();
}

}  // namespace furca::cycles
