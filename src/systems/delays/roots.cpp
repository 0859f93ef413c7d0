#include "systems/delays/roots.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "linalg/dense.hpp"
#include "linalg/pseudorandom.hpp"

namespace furca::systems {
namespace {

// In the inverse of the longest delay: how far left the line lies at first, and at most. Where the
// first gives too many roots, it lies at the last.
constexpr double nearest_line = 0.4871;
constexpr double deepest_line = 32;
constexpr double last_line = 0.01;
constexpr std::size_t most_line_samples = 20000;
// Newton's method is done at a relative step of the first, since a polish follows. It starts so far
// beside a guess, which may be a root that is known.
constexpr double root_step = 1e-7;
constexpr double guess_offset = 1e-3;
constexpr int most_root_steps = 60;
constexpr double root_rounding = 64 * epsilon;

class RootSearch {
 public:
  explicit RootSearch(const model::Characteristic& matrix)
      : matrix_(matrix), delay_(matrix.longest_delay()) {
    linalg::Spectrum present;
    linalg::compute_eigenvalues(matrix.present(), present);
    poles_ = present.exponents;
    slow_ = guess_offset * std::min(1 / delay_, bound_at(0));
  }

  bool run(linalg::Spectrum& spectrum) {
    for (const auto* guesses : {&spectrum.exponents, &poles_}) {
      for (const Complex guess : *guesses) {
        if (guess.imag() >= 0) seek_from(guess);
      }
    }
    double depth = nearest_line;
    const bool is_complete =
        complete_to(-depth / delay_) || complete_to(-(depth = last_line) / delay_);
    // The leading stable root decides nothing, but it is reported, and watched.
    while (depth > last_line && depth < deepest_line && leading_stable() * delay_ < -depth) {
      depth += 2 * nearest_line;
      if (!complete_to(-depth / delay_)) break;
    }
    roots_.sort();
    spectrum = roots_;
    return is_complete;
  }

 private:
  /// Of det D on the line.
  struct Sample {
    Complex z;
    Complex phase;  // of its quotient by the polynomial
    Complex slope;  // of the logarithm of that
    double pull;    // the modulus of the slope of its own logarithm
  };

  /// On the moduli of the roots with a larger `real` part, in any units.
  [[nodiscard]] double bound_at(double real) const {
    linalg::Spectrum moduli;
    linalg::compute_eigenvalues(matrix_.moduli_at(real), moduli);
    return moduli.size() > 0 ? moduli.exponents[0].real() + moduli.noise : 0;
  }

  [[nodiscard]] double leading_stable() const {
    double leading = -infinity;
    for (const Complex root : roots_.exponents) {
      if (root.real() < -slow_) leading = std::max(leading, root.real());
    }
    return leading;
  }

  /// That of the logarithm of det D; nothing on a root.
  std::optional<Complex> slope_at(Complex z) {
    matrix_.write(z, value_, slope_);
    if (!solver_.factor(value_)) return std::nullopt;
    Complex trace = 0;
    for (Index i = 0; i < value_.cols(); ++i) {
      solver_.solve(column_ = slope_.col(i));
      trace += column_[i];
    }
    return trace;
  }

  /// Gives up left of `leftmost`, in the inverse of the delay.
  void seek_from(Complex z, double leftmost = std::log(epsilon * epsilon)) {
    z += guess_offset * (std::min(std::abs(z), 1 / delay_) + slow_) * Complex(1, 1);
    for (int count = 0; count < most_root_steps && z.real() * delay_ > leftmost; ++count) {
      auto slope = slope_at(z);
      if (!slope && !value_.allFinite()) return;
      if (!slope) return add_root(z);
      for (const Complex known : roots_.exponents)
        *slope -= std::conj(z - known) / std::norm(z - known);
      const Complex step = 1.0 / *slope;
      if (!std::isfinite(std::norm(z -= step))) return;
      if (std::abs(step) <= root_step * (std::abs(z) + slow_)) return add_root(z);
    }
  }

  /// The two-sided Rayleigh quotient is exact at a multiple root too, if that has all its modes.
  void add_root(Complex z) {
    const double size = std::abs(z) + slow_;
    const bool is_real = std::abs(z.imag()) <= 2 * root_step * size;
    z = {z.real(), is_real ? 0 : std::abs(z.imag())};
    Pseudorandom random;
    ComplexVector right =
        Vector::NullaryExpr(matrix_.dimension(), [&] { return random.off_zero(); });
    ComplexVector left = right;
    Complex gain = 1;
    double last = 0;
    for (int pass = 0; pass < 2; ++pass) {
      matrix_.write(z, value_, slope_);
      if (!solver_.factor(value_) && !solver_.factor(value_ + root_rounding * size * slope_)) break;
      solver_.solve(right = slope_.lazyProduct(right).eval());
      solver_.solve_transposed(left = slope_.transpose().lazyProduct(left).eval());
      right.normalize();
      left.normalize();
      gain = left.cwiseProduct(slope_.lazyProduct(right)).sum();
      const Complex step = left.cwiseProduct(value_.lazyProduct(right)).sum() / gain;
      last = std::fmin(std::abs(step), root_step * size);
      if (std::abs(step) < guess_offset * size) z -= is_real ? step.real() : step;
    }
    const Vector terms = matrix_.moduli_at(z.real()).lazyProduct(right.cwiseAbs()) +
                         std::abs(z) * slope_.cwiseAbs().lazyProduct(right.cwiseAbs());
    const double error =
        last +
        std::fmin(root_rounding * left.cwiseAbs().dot(terms) / std::abs(gain), guess_offset * size);
    roots_.add(z, error);
    if (!is_real) roots_.add(std::conj(z), error);
  }

  std::optional<Sample> sample_at(Complex z) {
    const auto slope = slope_at(z);
    if (!slope) return std::nullopt;
    Sample sample{z, solver_.determinant_phase(), *slope, std::abs(*slope)};
    for (const Complex pole : poles_) {
      sample.phase *= std::conj(z - pole) / std::abs(z - pole);
      sample.slope -= 1.0 / (z - pole);
    }
    return sample;
  }

  /// No step turns the phase by much, or passes a root or a pole that is close.
  [[nodiscard]] double room_at(const Sample& sample) const {
    double room = 1 / std::abs(sample.slope);
    for (const Complex pole : poles_) room = std::min(room, std::abs(sample.z - pole));
    return room;
  }

  std::optional<Index> count_right_of(double line) {
    const double top = bound_at(line) * static_cast<double>(matrix_.dimension() + 1);
    samples_.clear();
    auto last = sample_at(line);
    double turned = 0;
    for (double step = 1 / delay_; last && last->z.imag() < top;) {
      step = std::min(step, room_at(*last) / 2);
      const auto next = sample_at(last->z + Complex(0, step));
      if (!next || samples_.size() == most_line_samples || !(step > epsilon * std::abs(last->z)))
        return std::nullopt;
      const double turn = std::arg(next->phase * std::conj(last->phase));
      if (step > room_at(*next) || std::abs(turn) > 1) {
        step /= 2;
        continue;
      }
      turned += turn;
      samples_.push_back(*std::exchange(last, next));
      step *= 2;
    }
    if (!last) return std::nullopt;
    turned -= std::arg(last->phase);
    return count_beyond(poles_, line) - std::lround(turned / std::numbers::pi);
  }

  static Index count_beyond(const std::vector<Complex>& values, double line) {
    return std::ranges::count_if(values, [=](Complex one) { return one.real() > line; });
  }

  bool complete_to(double line) {
    const auto count = count_right_of(line);
    if (!count) return false;
    const auto is_done = [&] { return count_beyond(roots_.exponents, line) >= *count; };
    // First where the line is nearest to a root, and then everywhere.
    for (const bool is_choosy : {true, false, false}) {
      for (std::size_t k = 0; k < samples_.size() && !is_done(); ++k) {
        const bool is_peak = (k == 0 || samples_[k].pull >= samples_[k - 1].pull) &&
                             (k + 1 == samples_.size() || samples_[k].pull > samples_[k + 1].pull);
        if (is_peak || !is_choosy) seek_from(samples_[k].z, line * delay_ - 2 * std::numbers::pi);
      }
    }
    return count_beyond(roots_.exponents, line) == *count;
  }

  const model::Characteristic& matrix_;
  double delay_;
  double slow_ = 0;  // a root that is smaller is measured against this
  std::vector<Complex> poles_;
  std::vector<Sample> samples_;
  linalg::Spectrum roots_;
  linalg::ComplexSolver solver_;
  Eigen::MatrixXcd value_;
  Eigen::MatrixXcd slope_;
  ComplexVector column_;
};

}  // namespace

bool find_characteristic_roots(const model::Characteristic& matrix, linalg::Spectrum& spectrum) {
  if (!matrix.is_finite()) spectrum.clear();
  if (spectrum.size() == 0 || matrix.longest_delay() == 0) return true;
  return RootSearch(matrix).run(spectrum);
}

}  // namespace furca::systems
