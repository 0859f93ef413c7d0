#include "cycles/floquet.hpp"

#include <cassert>
#include <cmath>

#include "linalg/fixed_size.hpp"

namespace furca::cycles {
namespace {

// The other multipliers err about as much as the trivial one, and so may err a little more.
constexpr double trivial_margin = 2;
// A direction errs by up to this many times its miss of the last one's image. Aligning goes so many
// pieces into a second revolution, since the first of them had nothing to go by.
constexpr double aligning_reach = 2.5;
constexpr Index aligning_overlap = 16;

}  // namespace

void Floquet::begin(const Eigen::Ref<const Matrix>& directions) {
  assert(directions.rows() > 2);
  const Index n = directions.rows();
  mirrors_ = directions;
  maps_.resize(directions.cols() * n * n);
  speeds_.resize(directions.cols());
  work_.resize(n, n);
  product_.resize(directions.cols(), n - 1);
}

void Floquet::set_map(Index piece, const double* map, Index stride) {
  const Index n = work_.rows();
  double* const own = &maps_[piece * n * n];
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) own[i * n + j] = map[i * stride + j];
  }
}

template <class Size>
void Floquet::align_directions(Size n) {
  // What a map carries off the next direction is dropped, and phase sensitivity magnifies that. So
  // each direction becomes the image of the one before, as far as its own error can account for.
  const Index count = speeds_.size();
  offsets_.setZero(n, count);
  double* const next = work_.data();
  for (Index k = 0; k < count + std::min(count, aligning_overlap); ++k) {
    const Index piece = k % count;
    const double* const map = &maps_[piece * n * n];
    const double* const from = &mirrors_(0, piece);
    const double* const offset = &offsets_(0, piece);
    const double* const to = &mirrors_(0, (k + 1) % count);
    double defect = 0;
    double along = 0;
    double speed = 0;
    for (Index i = 0; i < n; ++i) {
      double own = -to[i];
      double carried = 0;
      for (Index j = 0; j < n; ++j) {
        own += map[i * n + j] * from[j];
        carried += map[i * n + j] * offset[j];
      }
      defect += square(own);
      next[i] = own + carried;
      along += next[i] * to[i];
      speed += square(to[i]);
    }
    double size = 0;
    for (Index i = 0; i < n; ++i) size += square(next[i] -= along / speed * to[i]);
    const double room = square(aligning_reach) * defect;
    const double share = size > room ? std::sqrt(room / size) : 1;
    for (Index i = 0; i < n; ++i) offsets_(i, (k + 1) % count) = share * next[i];
  }
  mirrors_ += offsets_;
}

void Floquet::make_mirrors() {
  const Index n = work_.rows();
  for (Index piece = 0; piece < speeds_.size(); ++piece) {
    double* const mirror = &mirrors_(0, piece);
    double speed = 0;
    for (Index i = 0; i < n; ++i) speed += square(mirror[i]);
    speeds_[piece] = speed = std::copysign(std::sqrt(speed), mirror[0]);
    mirror[0] += speed;
    const double scale = 1 / std::sqrt(2 * speed * mirror[0]);
    for (Index i = 0; i < n; ++i) mirror[i] *= scale;
  }
}

template <class Size>
void Floquet::reduce(Size n, Index piece) {
  // Between the Householder reflections at its two ends, a map takes the first axis to itself. So
  // it is block triangular, and its lower block is a factor of the linearised Poincare map.
  const Index next = piece + 1 < speeds_.size() ? piece + 1 : 0;
  const double* const before = &mirrors_(0, piece);
  const double* const after = &mirrors_(0, next);
  const double* const map = &maps_[piece * n * n];
  double* const work = work_.data();
  for (Index i = 0; i < n; ++i) {
    double sum = 0;
    for (Index j = 0; j < n; ++j) sum += map[i * n + j] * before[j];
    for (Index j = 0; j < n; ++j) work[j * n + i] = map[i * n + j] - 2 * sum * before[j];
  }
  double* const reduced = product_.factor(piece).data();
  double sideways = 0;
  for (Index j = 0; j < n; ++j) {
    double sum = 0;
    for (Index i = 0; i < n; ++i) sum += after[i] * work[j * n + i];
    for (Index i = 0; i < n; ++i) work[j * n + i] -= 2 * sum * after[i];
    for (Index i = 1; i < n && j > 0; ++i) reduced[(j - 1) * (n - 1) + i - 1] = work[j * n + i];
  }
  for (Index i = 1; i < n; ++i) sideways += square(work[i]);
  trivial_multiplier_ *= work[0] * speeds_[piece] / speeds_[next];
  misalignment_ = std::max(misalignment_, sideways / square(work[0]));
}

double Floquet::noise_from(double trivial, double angle) {
  return trivial_margin * std::abs(std::log(std::abs(trivial))) + angle;
}

void Floquet::finish(double log_volume, Effort effort, linalg::Spectrum& spectrum,
                     const std::vector<double>& exploding) {
  trivial_multiplier_ = 1;
  misalignment_ = 0;
  linalg::with_fixed_size(work_.rows(), [&](auto n) {
    align_directions(n);
    make_mirrors();
    for (Index piece = 0; piece < speeds_.size(); ++piece) reduce(n, piece);
  });
  if (effort == Effort::quick) product_.merge_factors();
  if (effort == Effort::thorough || !product_.try_plain_product(spectrum))
    product_.log_eigenvalues(spectrum);
  auto& exponents = spectrum.exponents;
  spectrum.noise = noise_from(trivial_multiplier_, std::sqrt(misalignment_));
  if (trivial_multiplier_ < 0 || !std::isfinite(spectrum.noise)) exponents.clear();
  if (exponents.empty()) return;

  if (!exploding.empty()) {
    exponents.resize(exponents.size() - exploding.size());
    exponents.insert(exponents.begin(), exploding.begin(), exploding.end());
    spectrum.sort();
    // Their sum is only the leading order of the volume's growth, and so corrects nothing.
    return;
  }

  // By Liouville's formula the exponents sum to `log_volume`.
  double deficit = log_volume;
  for (const Complex exponent : exponents) deficit -= exponent.real();
  constexpr double negligible = -8;  // about where Effort::quick gives only a bound
  const Complex smallest = exponents.back();
  if (smallest.real() < negligible && smallest.real() + deficit < negligible) {
    const bool is_pair = smallest.real() == exponents[exponents.size() - 2].real();
    exponents.back() += is_pair ? deficit / 2 : deficit;
    if (is_pair) exponents[exponents.size() - 2] += deficit / 2;
    // The product of the two is positive.
    if (exponents.size() == 2 && !is_pair) exponents[1].imag(exponents[0].imag());
    spectrum.sort();
  } else {
    spectrum.noise += std::abs(deficit);
  }
}

}  // namespace furca::cycles
