#include "cycles/jump_cycle.hpp"

#include <algorithm>
#include <array>

#include "continuation/corrector.hpp"
#include "cycles/multiplier_tests.hpp"
#include "cycles/signature.hpp"
#include "linalg/product.hpp"
#include "linalg/pseudorandom.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {
namespace {

using continuation::Corrector;
using continuation::Point;
using continuation::Test;
using systems::Piece;
using systems::Segment;

// A change of a duration's logarithm by this much counts as 1, and a component far beyond its scale
// is measured against this fraction of itself.
constexpr double log_duration_unit = 3;
constexpr double state_in_units = 4;
// The logarithm that stands for a multiplier of 0.
constexpr double vanished_multiplier = -700;
// The scaled distance that a guess may be from its orbit.
constexpr double guess_reach = 0.1;
// A refinement cuts the tolerance to this share, but not below the second number.
constexpr double finer_share = 0.01;
constexpr double least_segment_tolerance = 3e-14;
// A duration has no limit if the parameters have less than this share of a step.
constexpr double halted_parameters = 1e-5;
constexpr int duration_iterations = 4;

/// The logarithms of the multipliers, without forming the product of the segments' Jacobians. None
/// if a segment loses a direction to within rounding, since no method then gives the small ones.
std::vector<Complex> separated_exponents(const std::vector<Segment>& segments, bool are_segments) {
  // A flow segment's Jacobian has lost the direction of the flow, so it is taken between the
  // subspaces that the segments lead into.
  const auto range_of = [&](const Matrix& jacobian) -> Matrix {
    const Index n = jacobian.rows();
    if (!are_segments) return Matrix::Identity(n, n);
    return linalg::null_space(linalg::null_space(jacobian.transpose(), 1).transpose(), n - 1);
  };
  Matrix from = range_of(segments.back().jacobian());
  linalg::MatrixProduct product;
  product.resize(std::ssize(segments), from.cols());
  for (Index k = 0; k < std::ssize(segments); ++k) {
    const Matrix jacobian = segments[k].jacobian();
    const Matrix image = jacobian.lazyProduct(from);
    const Matrix weakest = linalg::null_space(image, 1);
    if (!(image.lazyProduct(weakest).norm() > accumulated_rounding * jacobian.norm())) return {};
    from = range_of(jacobian);
    product.factor(k) = from.transpose().lazyProduct(image);
  }
  linalg::Spectrum spectrum;
  product.log_eigenvalues(spectrum);
  return spectrum.exponents;
}

}  // namespace

JumpCycle::JumpCycle(const model::ScaledSystem& scaled, double accuracy_gain, double tolerance)
    : Discretised(scaled),
      tolerance_(tolerance / std::sqrt(accuracy_gain)),
      propagator_(systems::kind_of(scaled).make_propagator(scaled, tolerance_)),
      traits_(propagator_->traits()) {
  tuning_ = traits_.tuning;
  tuning_.predictor /= std::cbrt(accuracy_gain);
  tuning_.longest_step /= std::cbrt(accuracy_gain);
}

std::unique_ptr<Discretised> JumpCycle::refined(Point& point) {
  if (tolerance_ <= least_segment_tolerance) return nullptr;
  auto finer = std::make_unique<JumpCycle>(
      *scaled_, 1, std::max(finer_share * tolerance_, least_segment_tolerance));
  finer->start_at(point.x, pieces_);
  return finer;
}

Vector JumpCycle::start_from(const flow::SampledOrbit& cycle, const VectorView& parameters) {
  const flow::SampledOrbit unitless = cycle.in(scaled_->chart());
  const Index n = scaled_->dimension();
  Vector x(parameters.size() + traits_.unknowns * std::ssize(unitless.jumps()));
  x.head(parameters.size()) = parameters;
  std::vector<Piece> pieces;
  Index first = 0;
  for (const Index next : unitless.jumps()) {
    auto segment =
        x.segment(parameters.size() + traits_.unknowns * std::ssize(pieces), traits_.unknowns);
    segment.head(n) = unitless.points().col(first);
    if (has_durations()) segment[n] = std::log(unitless.times()[next] - unitless.times()[first]);
    pieces.push_back(
        propagator_->piece_of(segment.head(n), unitless.points().col(next - 1), parameters));
    first = next;
  }
  start_at(x, std::move(pieces));
  return x;
}

std::optional<Point> JumpCycle::settle(const flow::SampledOrbit& guess, double parameter) {
  Point point{start_from(guess, Vector::Constant(1, parameter))};
  if (!Corrector(*this).correct_holding(point, 0, guess_reach)) return std::nullopt;
  inspect(point);
  return point;
}

void JumpCycle::start_at(const Vector& x, std::vector<Piece> pieces) {
  pieces_ = std::move(pieces);
  segments_.assign(pieces_.size(), {});
  linearised_at_ = x;
  residual_.resize(0);
  reweigh(x);
  // A branch that moves its segments round a circle comes back to itself within one's share of a
  // turn.
  if (!scaled_->system().angles().empty())
    tuning_.longest_step =
        std::min(tuning_.longest_step, traits_.step_in_turns / static_cast<double>(count()));
}

std::optional<Point> JumpCycle::beyond_margin(const continuation::Event& event) {
  const Point& corner = event.point();
  const Index margins = std::ssize(segments_[0].margins);
  for (const Index test : event.tests) {
    const Index number = test - first_margin_test();
    if (number < 0) continue;
    const Index k = number / margins;
    const auto piece = propagator_->piece_beyond(pieces_[k], number % margins,
                                                 segments_of(corner.x).col(k), corner.x.head(1));
    if (!piece) return std::nullopt;
    pieces_[k] = *piece;
  }
  residual_.resize(0);
  // Where the map jumps, the orbit is none of the next piece.
  Point beyond{corner.x};
  if (!Corrector(*this).correct_holding(beyond, 0, error())) return std::nullopt;
  Point ahead{beyond.x + std::sqrt(error()) * beyond.tangent, beyond.tangent};
  inspect(ahead);
  if (ahead.tests[std::ranges::max(event.tests)].value < 0) beyond.tangent *= -1;
  inspect(beyond);
  return beyond;
}

void JumpCycle::reweigh(const Vector& x) {
  const Index varied = scaled_->parameter_count();
  sizes_.resize(x.size());
  for (Index k = 0; k < varied; ++k) sizes_[k] = scaled_->width(k);
  Vector units = (segments_of(x).cwiseAbs().rowwise().maxCoeff() / state_in_units).cwiseMax(1.0);
  units(scaled_->system().angles()).setOnes();
  if (has_durations()) units[scaled_->dimension()] = log_duration_unit;
  sizes_.tail(x.size() - varied) = units.replicate(count(), 1);
  weights_ = sizes_.array().square().inverse();
  weights_.tail(x.size() - varied) /= static_cast<double>(count());
}

bool JumpCycle::linearise(const Vector& x) {
  if (residual_.size() > 0 && x == linearised_at_) return true;
  const Index varied = scaled_->parameter_count();
  const Index n = scaled_->dimension();
  const auto unknowns = segments_of(x);
  residual_.resize(0);
  for (Index k = 0; k < count(); ++k) {
    if (!propagator_->linearise(unknowns.col(k), x.head(varied), pieces_[k], segments_[k]))
      return false;
  }
  linearised_at_ = x;
  residual_.setZero(x.size());
  for (Index k = 0; k < count(); ++k) {
    auto miss = residual_.segment(k * traits_.unknowns, traits_.unknowns);
    miss = segments_[k].value;
    miss.head(n) -= unknowns.col((k + 1) % count()).head(n);
    for (const Index i : scaled_->system().angles()) miss[i] -= std::round(miss[i]);
  }
  return true;
}

// With the parameters' columns last, elimination keeps most of the zeros.
bool JumpCycle::factor(std::span<const Vector* const> rows, double detuning) {
  const Index varied = std::ssize(rows);
  const Index size = traits_.unknowns;
  const Index inner = size * count();
  matrix_.setZero(inner + varied, inner + varied);
  for (Index k = 0; k < count(); ++k) {
    const Index row = k * size;
    const Index next = (k + 1) % count() * size;
    for (Index i = 0; i < size; ++i) {
      for (Index j = 0; j < size; ++j)
        matrix_(row + i, row + j) = segments_[k].by_unknowns(i, j) * sizes_[varied + j];
      for (Index j = 0; j < varied; ++j)
        matrix_(row + i, inner + j) = segments_[k].by_parameters(i, j) * sizes_[j];
      if (i < scaled_->dimension())
        matrix_(row + i, next + i) -= (1 + detuning) * sizes_[varied + i];
    }
  }
  for (Index k = 0; k < varied; ++k) {
    for (Index j = 0; j < sizes_.size(); ++j)
      matrix_(inner + k, j < varied ? inner + j : j - varied) = (*rows[k])[j] * sizes_[j];
  }
  return solver_.factor(matrix_);
}

Vector JumpCycle::response(Vector load) {
  solver_.solve(load);
  std::rotate(load.begin(), load.end() - scaled_->parameter_count(), load.end());
  load.array() *= sizes_.array();
  return load;
}

Vector JumpCycle::correction() {
  return response(-residual_);
}

Vector JumpCycle::direction(Index row) {
  return response(Vector::Unit(sizes_.size(), sizes_.size() - scaled_->parameter_count() + row));
}

Vector JumpCycle::null_vector(const Vector& load) {
  Pseudorandom random;
  Vector mode = Vector::NullaryExpr(sizes_.size(), [&] { return random.off_zero(); });
  mode.tail(scaled_->parameter_count()).setZero();
  if (load.size() > 0) mode.setZero().head(load.size()) = load;
  return response(std::move(mode));
}

bool JumpCycle::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (!factor(std::array{&row})) return false;
  correction = this->correction();
  tangent = direction(0);
  return true;
}

void JumpCycle::find_multipliers(Effort effort, linalg::Spectrum& spectrum) const {
  const Index n = scaled_->dimension();
  Matrix product = Matrix::Identity(n, n);
  Matrix next(n, n);
  double log_scale = 0;
  for (const Segment& segment : segments_) {
    segment.carry(product, next);
    const double size = product.norm();
    if (!std::isnormal(size)) continue;
    product /= size;
    log_scale += std::log(size);
  }
  linalg::compute_eigenvalues(product, spectrum);
  const double rounding = spectrum.noise;
  for (Complex& value : spectrum.exponents) {
    // On the negative axis, the argument is pi.
    const double argument = std::atan2(value.imag() + 0.0, value.real());
    value = {std::max(std::log(std::abs(value)) + log_scale, vanished_multiplier), argument};
  }
  spectrum.own_errors.clear();
  spectrum.sort();
  if (has_durations() && !spectrum.exponents.empty()) spectrum.exponents.pop_back();
  spectrum.noise =
      std::min(largest_noise, (rounding + tuning_.newton * static_cast<double>(count())) *
                                  std::exp(std::max(log_scale, 0.0)));
  if (effort == Effort::quick || count() == 1) return;

  // The product's rounding takes more than half of the digits of these. The others are kept, since
  // they are exact where the model is triangular.
  const double least_resolved = log_scale + std::log(epsilon) / 2;
  const auto is_rough = [&](Complex exponent) { return exponent.real() < least_resolved; };
  if (std::ranges::none_of(spectrum.exponents, is_rough)) return;
  const std::vector<Complex> separated = separated_exponents(segments_, has_durations());
  if (separated.size() != spectrum.exponents.size()) return;
  for (std::size_t k = 0; k < separated.size(); ++k) {
    if (is_rough(spectrum.exponents[k])) spectrum.exponents[k] = separated[k];
  }
  spectrum.sort();
}

const flow::SampledOrbit& JumpCycle::sampled(const Vector& x) {
  // Within Newton's tolerance, the last segments will do if they are flow segments.
  const bool is_known =
      residual_.size() > 0 && !traits_.is_exact && norm(x - linearised_at_) <= tuning_.newton;
  if (!is_known && !linearise(x) && sampled_.size() > 0) return sampled_;
  sampled_ = segments_.front().sampled;
  for (Index k = 1; k < count(); ++k) sampled_.append(segments_[k].sampled);
  return sampled_;
}

void JumpCycle::place(Point& point) {
  const flow::SampledOrbit& orbit = sampled(point.x);
  find_multipliers(Effort::thorough, point.spectrum);
  sign_cycle(*scaled_, point.x.head(scaled_->parameter_count()), orbit, traits_.sample_accuracy,
             point.signature);
  for (const model::Face& face : scaled_->system().faces()) {
    double least = infinity;
    for (Index k = 0; k < orbit.size(); ++k) {
      // A threshold may be a face, and a flow segment ends beyond it by Newton's last correction.
      if (!std::ranges::binary_search(orbit.jumps(), k + 1))
        least = std::min(least, scaled_->clearance(face, orbit.state(k)));
    }
    point.tests.push_back({least + traits_.face_margin});
  }
  std::ranges::copy(margins(point.x), std::back_inserter(point.tests));
}

std::vector<Test> JumpCycle::margins(const Vector& /*x*/) {
  std::vector<Test> tests;
  for (const Segment& segment : segments_)
    std::ranges::copy(segment.margins, std::back_inserter(tests));
  return tests;
}

double JumpCycle::orientation(const Point& point) {
  const Vector row = weights_.cwiseProduct(point.tangent);
  return residual_.size() > 0 && factor(std::array{&row}) ? solver_.determinant_sign() : 0;
}

double JumpCycle::pole_factor() const {
  double product = 1;
  for (const Segment& segment : segments_) product *= segment.pole_factor;
  return product;
}

std::string_view JumpCycle::degeneracy(const Point& point) const {
  const Vector widths = scaled_->widths();
  if (!has_durations() ||
      point.tangent.head(widths.size()).cwiseQuotient(widths).norm() > halted_parameters)
    return {};
  const auto stretches = segments_of(point.tangent).row(scaled_->dimension());
  if (stretches.cwiseAbs().maxCoeff() < 1) return {};
  return stretches.maxCoeff() > -stretches.minCoeff()
             ? "the time between events grows without bound"
             : "the time between two events vanishes";
}

continuation::Adaptation JumpCycle::adapt(Point& point, std::span<Vector> /*earlier_tangents*/) {
  reweigh(point.x);
  return continuation::Adaptation::none;
}

std::vector<Departure> JumpCycle::departures(const Point& point, double multiplier,
                                             const Vector& load) {
  // Twice round, a multiplier of -1 is 1.
  Point from{point.x, point.tangent};
  std::vector<Piece> pieces = pieces_;
  if (multiplier < 0) {
    pieces.insert(pieces.end(), pieces_.begin(), pieces_.end());
    for (Vector* vector : {&from.x, &from.tangent}) {
      const Vector once = *vector;
      vector->resize(2 * once.size() - 1);
      *vector << once, once.tail(once.size() - 1);
    }
  }
  JumpCycle crossing(*scaled_, 1, tolerance_);
  crossing.start_at(from.x, pieces);
  const Vector row = crossing.weights_.cwiseProduct(from.tangent);
  if (!crossing.linearise(from.x) || !crossing.factor(std::array{&row}, error())) return {};
  Vector mode = crossing.null_vector(load);
  const double attenuation = 1 / crossing.norm(mode);
  mode *= attenuation;
  if (!mode.allFinite()) return {};

  std::vector<Departure> sides;
  for (const double side : {1.0, -1.0}) {
    const auto step_out = [x = from.x, pieces, direction = Vector(side * mode)](
                              const model::ScaledSystem& scaled, double accuracy_gain,
                              double distance) -> std::optional<Foothold> {
      auto problem = std::make_unique<JumpCycle>(scaled, accuracy_gain);
      problem->start_at(x, pieces);
      problem->set_first_step(distance);
      Point first{x + distance * direction};
      if (!Corrector(*problem).approach(first, direction, guess_reach)) return std::nullopt;
      problem->inspect(first);
      return Foothold{std::move(problem), std::move(first)};
    };
    if (side > 0 || multiplier > 0)
      sides.push_back({small_step(), step_out,
                       [start = Vector(mode.segment(1, load.size()))](double) { return start; },
                       attenuation});
  }
  return sides;
}

std::optional<Responses> JumpCycle::respond_to(std::span<const Vector* const> rows) {
  if (!factor(rows)) return std::nullopt;
  Responses responses{correction(), {}, null_vector()};
  for (Index k = 0; k < std::ssize(rows); ++k) responses.changes.push_back(direction(k));
  return responses;
}

std::optional<SurfaceStep> JumpCycle::step_on_surface(const Vector& x, const Vector& row) {
  // Any second row will do that is not parallel to the first on the surface.
  Pseudorandom random;
  const Vector other_row = Vector::NullaryExpr(
      x.size(), [&](Index k) { return random.off_zero() * std::sqrt(weights_[k]); });
  if (!factor(std::array{&row, &other_row})) return std::nullopt;
  return SurfaceStep{correction(), direction(0), direction(1)};
}

bool JumpCycle::find_multipliers_at(const Vector& x, linalg::Spectrum& spectrum) {
  if (!linearise(x)) return false;
  find_multipliers(Effort::quick, spectrum);
  return true;
}

Differences JumpCycle::differences() const {
  if (!traits_.is_exact) return {error(), false, error()};
  return {std::cbrt(solver_noise()) / square(static_cast<double>(count())), true, error()};
}

std::optional<Matrix> JumpCycle::monodromy(const Vector& x, const Vector& offset) {
  const Index n = scaled_->dimension();
  Matrix product = Matrix::Identity(n, n);
  Vector state = segments_of(x).col(0).head(n) + offset;
  Matrix next(n, n);
  Segment segment;
  Vector unknowns;
  for (Index k = 0; k < count(); ++k) {
    unknowns = segments_of(x).col(k);
    state -= unknowns.head(n);
    scaled_->remove_turns(state);
    unknowns.head(n) += state;
    for (int iteration = 0; iteration < duration_iterations; ++iteration) {
      if (!propagator_->linearise(unknowns, x.head(scaled_->parameter_count()), pieces_[k],
                                  segment))
        return std::nullopt;
      const double delay = has_durations() ? segment.value[n] / segment.by_unknowns(n, n) : 0;
      if (segment.has_arrived) segment.value -= delay * segment.by_unknowns.col(n);
      if (segment.has_arrived || std::abs(delay) <= solver_noise()) break;
      unknowns[n] -= delay;
    }
    state = segment.value.head(n);
    segment.carry(product, next);
  }
  return product;
}

}  // namespace furca::cycles
