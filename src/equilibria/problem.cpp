#include "equilibria/problem.hpp"

#include <algorithm>
#include <array>

namespace furca::equilibria {
namespace {

using continuation::Nature;
using continuation::Point;

constexpr double zero_component = 1e-12;
constexpr double slope_noise = 1e-10;
// A branch that lies on a wall or a switching surface must not cross it by rounding.
constexpr double wall_margin = 1e-11;
constexpr double surface_margin = 3e-14;

}  // namespace

Problem::Problem(const model::Frame& frame)
    : frame_(&frame),
      probe_(frame.fields->plain()),
      pins_(frame.dimension()),
      base_sizes_(frame.dimension() + 1),
      rate_sizes_(Vector::Zero(frame.dimension())) {
  base_sizes_ << frame.width(), frame.scales;
  rescale(Vector::Zero(base_sizes_.size()));
  if (frame.dimension() > 16) {  // where eigenvalues cost far more than a few extra probes
    tuning_.first_step = 0.02;
    tuning_.longest_step = 0.12;
    tuning_.location = 1e-12;
  }
}

void Problem::start_at(Vector& x) {
  const Index n = frame_->dimension();
  std::vector<Index> zeros;
  for (Index i = 0; i < n; ++i) {
    pins_[i] = x[i + 1] == 0 && frame_->system().has_invariant_axis(i);
    if (std::abs(x[i + 1]) < zero_component * frame_->scales[i]) zeros.push_back(i);
  }
  for (const Index i : frame_->system().invariant_subset(zeros)) {
    pins_[i] = true;
    x[i + 1] = 0;
  }
  probe_.set_parameters(x.head(1));
  probe_.choose_modes(x.tail(n));
  rescale(x);
  avoid_singular_ends(x);
}

void Problem::avoid_singular_ends(const Vector& x) {
  // With a rate constant or a time constant of 0, every test would change sign at once.
  Vector state = x.tail(frame_->dimension());
  for (Index i = 0; i < state.size(); ++i)
    state[i] += 1e-3 * frame_->scales[i] * (2 + std::sin(static_cast<double>(i)));
  probe_.evaluate(state);
  const Vector usual = probe_.rate();
  const auto is_singular = [&](double end) {
    probe_.set_parameters(Vector::Constant(1, end));
    probe_.evaluate(state);
    for (Index i = 0; i < state.size(); ++i) {
      if (std::isnormal(usual[i]) && (probe_.rate()[i] == 0 || std::isinf(probe_.rate()[i])))
        return true;
    }
    return false;
  };
  const auto [low, high] = frame_->ranges[0];
  const double inset = 1e-7 * frame_->width();
  allowed_ = {is_singular(low) ? low + inset : -infinity,
              is_singular(high) ? high - inset : infinity};
  probe_.set_parameters(x.head(1));
}

void Problem::rescale(const Vector& x) {
  const Index n = frame_->dimension();
  sizes_.resize(n + 1);
  sizes_ << base_sizes_[0], frame_->sizes_at(x.tail(n));
  weights_ = sizes_.array().square().inverse();
  // However many variables there are, the parameter keeps its share of a step.
  weights_.tail(n) /= std::max(1.0, static_cast<double>(n) / 8);
}

bool Problem::linearise(const Vector& x) {
  probe_.set_parameters(x.head(1));
  has_no_value_ = false;
  if (x[0] < allowed_.low || x[0] > allowed_.high) return false;
  if (probe_.linearise(x.tail(frame_->dimension()))) return true;
  for (Index i = 0; i < frame_->dimension(); ++i) {
    has_no_value_ = has_no_value_ || (!pins_[i] && !std::isfinite(probe_.rate()[i]));
  }
  return !has_no_value_;
}

bool Problem::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (!system_.factor(probe_, pins_, sizes_, row)) return false;
  system_.correction(probe_.rate(), correction);
  system_.tangent(tangent);
  return true;
}

void Problem::inspect(Point& point) {
  const Index n = frame_->dimension();
  linearise(point.x);
  eigenvalues_.compute(probe_, frame_->scales, point.spectrum);
  if (probe_.modes().size() > 0) compare_sides(point);
  point.fingerprint = point.x.cwiseQuotient(base_sizes_);

  point.tests.assign(first_wall_test(), {});
  add_stability_tests(point);
  for (const model::Wall& wall : frame_->system().walls()) {
    point.tests.push_back({frame_->clearance(wall, point.x.tail(n)) + wall_margin});
  }
  add_surface_tests(point);
}

std::vector<Index> Problem::surfaces_along(const Point& point) {
  const Index n = frame_->dimension();
  const Vector& values = probe_.surfaces(point.x.tail(n));
  const RowMajorMatrix& gradients = probe_.surface_gradients(point.x.tail(n));
  std::vector<Index> found;
  for (Index k = 0; k < gradients.rows(); ++k) {
    const double size = gradients.row(k).head(n).cwiseAbs().dot(frame_->scales) +
                        std::abs(gradients(k, n)) * sizes_[0];
    const double drift =
        gradients.row(k).head(n).dot(point.tangent.tail(n)) + gradients(k, n) * point.tangent[0];
    if (std::abs(values[k]) <= 1e-12 * size && std::abs(drift) <= 1e-10 * size) found.push_back(k);
  }
  return found;
}

void Problem::compare_sides(Point& point) {
  lies_on_jump_ = false;
  for (const Index surface : surfaces_along(point)) {
    const Vector rate_sizes = probe_.jacobian().cwiseAbs() * frame_->scales;
    model::Probe other_side = probe_;
    other_side.flip_mode(surface);
    other_side.linearise(point.x.tail(frame_->dimension()));
    lies_on_jump_ =
        lies_on_jump_ ||
        ((other_side.rate() - probe_.rate()).cwiseAbs().array() > 1e-9 * rate_sizes.array()).any();
    linalg::Spectrum spectrum;
    Eigenvalues().compute(other_side, frame_->scales, spectrum);
    if (spectrum.stability() != point.spectrum.stability()) point.spectrum.exponents.clear();
  }
}

void Problem::add_stability_tests(Point& point) const {
  const double slope = point.tangent[0] / sizes_[0];
  point.tests[fold_test] = {slope, slope_noise};
  const auto& [eigenvalues, noise] = point.spectrum;
  if (eigenvalues.empty()) return;

  // Real parts in order are continuous along a branch, and change sign at every change of
  // stability: at simultaneous crossings too, and never at a neutral saddle.
  const Index unstable = point.spectrum.unstable_count();
  // The determinant's sign, and as its size the product of the smallest few eigenvalues: that is
  // smooth through a zero, even beside a very slow mode, and cannot overflow.
  std::array<double, 4> smallest{infinity, infinity, infinity, infinity};
  double determinant = 1;
  for (Index k = 0; k < std::ssize(eigenvalues); ++k) {
    const Complex eigenvalue = eigenvalues[k];
    point.tests[first_eigenvalue_test + k] = {eigenvalue.real(), noise,
                                              k + 3 > unstable && k < unstable + 3};
    if (eigenvalue.imag() == 0 && eigenvalue.real() > 0) determinant = -determinant;
    double size = std::sqrt(std::norm(eigenvalue));
    for (double& kept : smallest) {
      if (size < kept) std::swap(size, kept);
    }
  }
  for (std::size_t k = 1; k < std::min(smallest.size(), eigenvalues.size()); ++k)
    determinant *= smallest.at(k);
  // Those that a large model leaves out are further left.
  for (Index k = std::ssize(eigenvalues); k < frame_->dimension(); ++k) {
    point.tests[first_eigenvalue_test + k] = {-std::abs(eigenvalues.back()) - noise};
  }
  // This has the sign of the bordered system's determinant, which a fold does not change.
  if (std::abs(slope) > slope_noise) {
    point.tests[branch_test] = {determinant * smallest[0] / slope,
                                noise * std::abs(determinant / slope)};
  }
}

void Problem::add_surface_tests(Point& point) {
  const Index n = frame_->dimension();
  if (probe_.modes().size() == 0) return;
  const Vector& values = probe_.surfaces(point.x.tail(n));
  const RowMajorMatrix& gradients = probe_.surface_gradients(point.x.tail(n));
  for (Index k = 0; k < gradients.rows(); ++k) {
    const double size = gradients.row(k).head(n).cwiseAbs().dot(frame_->scales) +
                        std::abs(gradients(k, n)) * sizes_[0];
    const double depth = probe_.modes()[k] > 0 ? values[k] : -values[k];
    point.tests.push_back({depth + surface_margin * size, 0.9 * surface_margin * size});
  }
}

Nature Problem::nature(Index test, const Point& before, const Point& after) const {
  if (test == branch_test) return Nature::singular;
  if (test < first_eigenvalue_test || test >= first_wall_test()) return Nature::regular;
  // Real eigenvalues that cross in pairs leave the determinant's sign alone.
  const Index k = test - first_eigenvalue_test;
  const auto is_real = [k](const Point& point) {
    if (k >= std::ssize(point.spectrum.exponents)) return true;
    const Complex eigenvalue = point.spectrum.exponents[k];
    return std::abs(eigenvalue.imag()) <= 1e-6 * std::abs(eigenvalue.real());
  };
  const bool turns = before.tangent[0] * after.tangent[0] <= 0;
  return is_real(before) && is_real(after) && !turns ? Nature::singular : Nature::regular;
}

bool Problem::is_solved() const {
  // Two branches that pass close without meeting leave a residual between them.
  for (Index i = 0; i < frame_->dimension(); ++i) {
    if (!pins_[i] && std::abs(probe_.rate()[i]) > 1e-11 * rate_sizes_[i]) return false;
  }
  return true;
}

continuation::Adaptation Problem::adapt(Point& point, std::span<Vector> /*earlier_tangents*/) {
  rescale(point.x);
  const double* entry = probe_.entries().data();
  for (const auto& [row, column] : probe_.field().pattern()) {
    rate_sizes_[row] = std::max(rate_sizes_[row], std::abs(*entry++) * sizes_[column + 1]);
  }
  rate_sizes_ = rate_sizes_.cwiseMax(probe_.by_parameters().col(0).cwiseAbs() * sizes_[0]);
  return continuation::Adaptation::none;
}

std::string Problem::trouble() const {
  return has_no_value_ ? "the equations have no finite value beyond it" : "";
}

}  // namespace furca::equilibria
