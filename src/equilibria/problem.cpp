#include "equilibria/problem.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "equilibria/eigenpair.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"

namespace furca::equilibria {
namespace {

using continuation::error_margin;
using continuation::Nature;
using continuation::Point;

// A scaled component that is smaller than Newton's method can tell.
constexpr double zero_component = 1e-12;
// Or than it comes to a zero of high order, where it converges slowly.
constexpr double creeping_component = 1e-11;
// A tangent is one correction older than its point, which blurs it by this much at most.
constexpr double least_slope_noise = 1e-10;
// A branch that lies in a switching surface must not cross it by rounding.
constexpr double surface_margin = 3e-14;
// As a share of their terms: rates that differ by more across a surface jump there.
constexpr double least_jump = 1e-9;
// As shares of a scale and of the range: a move off the branch to see the equations in general,
// and the distance that is kept from an end at which they are singular.
constexpr double general_offset = 1e-3;
constexpr double singular_inset = 1e-7;
// In a larger model eigenvalues cost far more than a few extra trial points, so steps are longer.
constexpr Index largest_cheap_dimension = 16;
constexpr continuation::Tuning costly_tuning{
    .location = 1e-12, .first_step = 0.02, .longest_step = 0.12};
// So many variables together count as much in a step as the parameter does eight times.
constexpr double weighty_variables = 8;
// Eigenvalues this close to the imaginary axis, in order, are watched for crossing and returning.
constexpr Index watched_eigenvalues = 4;
// Where branches cross, the determinant falls below this share of what it is beside.
constexpr double singular_determinant = 0.1;
constexpr int rounding_samples = 3;

}  // namespace

void sign_equilibrium(const model::ScaledSystem& scaled, const Vector& x,
                      continuation::Signature& result) {
  const Index count = scaled.parameter_count();
  result.reset(continuation::Signature::Kind::equilibrium, count, scaled.dimension(),
               scaled.system().angles());
  for (Index k = 0; k < count; ++k) result.parameters()[k] = x[k] / scaled.width(k);
  result.centre() = x.segment(count, scaled.dimension());
  if (scaled.symmetry != nullptr)
    result.centre() = model::representative_of(scaled, result.centre());
  result.centre().array() /= scaled.scales.array();
  // Newton's method gives up on doing better than its noise floor.
  result.parameter_error = continuation::Tuning{}.noise_floor / error_margin;
  result.error = result.parameter_error * std::max(1.0, result.centre().lpNorm<Eigen::Infinity>());
}

Vector unknowns_of(const model::ScaledSystem& scaled, const continuation::Signature& signature) {
  assert(signature.parameters().size() == scaled.parameter_count());
  Vector x = signature.place();
  for (Index k = 0; k < scaled.parameter_count(); ++k) x[k] *= scaled.width(k);
  x.tail(scaled.dimension()).array() *= scaled.scales.array();
  return x;
}

std::optional<Vector> turning_mode(const model::ScaledSystem& scaled,
                                   const model::FieldEvaluator& evaluator, const Vector& state,
                                   double eigenvalue) {
  if (scaled.symmetry == nullptr || !scaled.symmetry->rotates()) return std::nullopt;
  const Vector mode = eigenpair_of(evaluator, scaled.scales, eigenvalue)
                          .right.real()
                          .cwiseQuotient(scaled.scales)
                          .normalized();
  if (!(square(mode.dot(model::least_turn_at(scaled, state))) > 0.5)) return std::nullopt;
  return mode;
}

bool drifts(const model::FieldEvaluator& evaluator, const Vector& scales,
            std::span<const Index> phase_components) {
  return std::ranges::any_of(phase_components, [&](Index i) {
    return !(std::abs(evaluator.rate()[i]) <= neutral_rate(evaluator) * scales[i]);
  });
}

Problem::Problem(const model::ScaledSystem& scaled, double accuracy_gain)
    : scaled_(&scaled),
      kind_(&systems::kind_of(scaled)),
      mode_count_(systems::mode_count(scaled)),
      evaluator_(scaled.fields->plain()),
      zeros_(scaled.dimension()),
      eigenvalues_(evaluator_.field().sparsity(), kind_->deciding_eigenvalues()),
      is_careful_(accuracy_gain > 1) {
  assert(scaled.parameter_count() == 1 && accuracy_gain >= 1);
  rescale(Vector::Zero(scaled.dimension() + 1));
  if (scaled.dimension() > largest_cheap_dimension) tuning_ = costly_tuning;
  tuning_.predictor /= std::cbrt(accuracy_gain);
  tuning_.longest_step /= std::cbrt(accuracy_gain);
}

continuation::Test Problem::determinant_of(const linalg::Spectrum& spectrum) const {
  std::array<std::pair<double, double>, 4> smallest;  // moduli and errors
  smallest.fill({infinity, 0});
  double sign = 1;
  for (Index k = 0; k < spectrum.size(); ++k) {
    const Complex eigenvalue = kind_->eigenvalue_of(spectrum.exponents[k]);
    if (eigenvalue.imag() == 0 && eigenvalue.real() > 0) sign = -sign;
    std::pair entry{std::sqrt(std::norm(eigenvalue)), spectrum.error(k)};
    for (auto& kept : smallest) {
      if (entry < kept) std::swap(entry, kept);
    }
  }
  double product = 1;
  double error = 0;
  for (const auto& [modulus, own_error] : smallest) {
    if (modulus == infinity) break;
    error = error * (modulus + own_error) + product * own_error;
    product *= modulus;
  }
  return {sign * product, error};
}

std::vector<Complex> Problem::eigenvalues_at(const Point& point) const {
  std::vector<Complex> eigenvalues = point.spectrum.exponents;
  for (Complex& value : eigenvalues) value = kind_->eigenvalue_of(value);
  return eigenvalues;
}

void Problem::start_at(Vector& x) {
  const Index n = scaled_->dimension();
  phase_components_.clear();
  std::vector<Index> zeros;
  for (Index i = 0; i < n; ++i) {
    zeros_[i] = x[i + 1] == 0 && scaled_->system().has_invariant_axis(i);
    if (std::abs(x[i + 1]) < creeping_component * scaled_->scales[i]) zeros.push_back(i);
  }
  for (const Index i : scaled_->system().invariant_subset(zeros)) {
    zeros_[i] = true;
    x[i + 1] = 0;
  }
  if (scaled_->symmetry != nullptr) keep_symmetry(x);
  evaluator_.set_parameters(x.head(1));
  evaluator_.choose_modes(x.tail(n));
  rescale(x);
  avoid_singular_ends(x);
}

void Problem::keep_symmetry(Vector& x) {
  const Index n = scaled_->dimension();
  own_symmetries_ = model::symmetries_of(*scaled_, x.tail(n), tuning_.noise_floor);
  ties_ = model::ties_of(own_symmetries_, n);
  model::tie_up(*scaled_, ties_, x.tail(n));
  for (Index i = 0; i < n; ++i) zeros_[i] = zeros_[i] || ties_[i].factor == 0;
  system_.tie(ties_);
  neutral_count_ = model::motions_at(*scaled_, x.tail(n)).cols();
  is_loose_ = false;
  hold_phase(x);
}

void Problem::hold_phase(const Vector& x) {
  for (const Index i : phase_components_) zeros_[i] = false;
  phase_components_ =
      model::phase_components(*scaled_, x.tail(scaled_->dimension()), ties_, phase_components_);
  for (const Index i : phase_components_) zeros_[i] = true;
}

// Whether a pattern slides round a ring changes along its branch.
bool Problem::renews_tests(const Point& point) {
  const linalg::Spectrum& spectrum = point.spectrum;
  if (!model::is_pattern(*scaled_, own_symmetries_) || !scaled_->symmetry->motions().empty() ||
      spectrum.size() == 0 || !linearise(point.x))
    return false;
  const Complex slowest =
      spectrum.neutral.empty() ? spectrum.exponents[spectrum.slowest()] : spectrum.neutral[0];
  bool slides = std::abs(slowest) <= neutral_rate(evaluator_);
  if (slides && neutral_count_ == 0) {
    auto mode =
        turning_mode(*scaled_, evaluator_, point.x.tail(scaled_->dimension()), slowest.real());
    slides = mode.has_value();
    if (mode) model::project(ties_, mode->data());
    is_loose_ = mode && mode->squaredNorm() > 0.5;
  }
  return std::exchange(neutral_count_, slides ? 1 : 0) != (slides ? 1 : 0);
}

void Problem::cross_surface(Index surface) {
  if (evaluator_.is_on_border(surface)) {
    evaluator_.set_mode(surface, departures_[surface] < 0 ? 0 : 1);
  } else {
    evaluator_.flip_mode(surface);
  }
}

void Problem::avoid_singular_ends(const Vector& x) {
  // With a rate constant or a time constant of 0, every test would change sign at once.
  Vector state = x.tail(scaled_->dimension());
  Pseudorandom random;
  for (Index i = 0; i < state.size(); ++i)
    state[i] += general_offset * scaled_->scales[i] * random.between(1, 3);
  evaluator_.evaluate(state);
  const Vector usual = evaluator_.rate();
  const auto is_singular = [&](double end) {
    evaluator_.set_parameters(Vector::Constant(1, end));
    evaluator_.evaluate(state);
    for (Index i = 0; i < state.size(); ++i) {
      if (std::isnormal(usual[i]) &&
          (evaluator_.rate()[i] == 0 || std::isinf(evaluator_.rate()[i])))
        return true;
    }
    return false;
  };
  const auto [low, high] = scaled_->ranges[0];
  const double inset = singular_inset * scaled_->width();
  allowed_ = {is_singular(low) ? low + inset : -infinity,
              is_singular(high) ? high - inset : infinity};
  evaluator_.set_parameters(x.head(1));
}

void Problem::rescale(const Vector& x) {
  const Index n = scaled_->dimension();
  sizes_.resize(n + 1);
  sizes_ << scaled_->width(), scaled_->sizes_at(x.tail(n));
  // A branch may have failed because it lives far below the scales.
  if (is_careful_) sizes_.tail(n) = sizes_.tail(n).cwiseMin(scaled_->own_sizes(x.tail(n)));
  weights_ = sizes_.array().square().inverse();
  // However many variables there are, the parameter keeps its share of a step.
  weights_.tail(n) /= std::max(1.0, static_cast<double>(n) / weighty_variables);
}

bool Problem::linearise(const Vector& x) {
  evaluator_.set_parameters(x.head(1));
  has_no_value_ = false;
  if (x[0] < allowed_.low || x[0] > allowed_.high) return false;
  if (evaluator_.linearise(x.tail(scaled_->dimension()))) return true;
  for (Index i = 0; i < scaled_->dimension(); ++i)
    has_no_value_ = has_no_value_ || (!zeros_[i] && !std::isfinite(evaluator_.rate()[i]));
  return !has_no_value_;
}

bool Problem::solve(const Vector& row, Vector& correction, Vector& tangent) {
  is_factorised_ = system_.factor(evaluator_, zeros_, sizes_, row);
  if (!is_factorised_) return false;
  system_.correction(evaluator_.rate(), correction);
  system_.tangent(tangent);
  return true;
}

Vector Problem::product(const Vector& entries, const VectorView& by_parameter,
                        const Vector& direction) const {
  Vector change = by_parameter * direction[0];
  const double* entry = entries.data();
  for (const auto& [row, column] : evaluator_.field().pattern()) {
    if (!zeros_[column]) change[row] += *entry * direction[column + 1];
    ++entry;
  }
  return change;
}

Vector Problem::rounding_error(const Point& point) {
  Vector error = Vector::Zero(point.x.size());
  is_factorised_ = linearise(point.x) &&
                   system_.factor(evaluator_, zeros_, sizes_, weights_.cwiseProduct(point.tangent));
  if (!is_factorised_) return error.setConstant(infinity);
  for (int number = 0; number < rounding_samples; ++number) {
    system_.correction(evaluator_.sample_rounding(point.x.tail(scaled_->dimension()), number).rate,
                       response_);
    error = error.cwiseMax(response_.cwiseAbs());
  }
  return error;
}

double Problem::algebraic_determinant(const Vector& x) const {
  const model::System& system = scaled_->system();
  const auto& relaxation = system.relaxation();
  if (!relaxation) return 1;
  expr::Evaluator<double> probes(system.probes());
  Eigen::Map<Vector>(probes.input(0), x.size()) << x.tail(system.dimension()), x[0];
  probes.run();
  return *probes.output(static_cast<Index>(relaxation->determinant));
}

bool Problem::is_impasse(const Point& point) const {
  if (!scaled_->system().relaxation()) return false;
  const Vector blur = error_margin * tuning_.noise_floor * point.tangent;
  return algebraic_determinant(point.x - blur) * algebraic_determinant(point.x + blur) <= 0;
}

void Problem::inspect(Point& point) {
  const auto state = point.x.tail(scaled_->dimension());
  linearise(point.x);
  const model::Rounding& rounding = evaluator_.sample_rounding(state);
  point.spectrum.neutral.clear();
  eigenvalues_.compute(evaluator_.entries(), rounding.entries, point.spectrum);
  may_miss_roots_ = !kind_->find_roots(evaluator_, point.spectrum) || may_miss_roots_;
  kind_->find_exponents(point.spectrum);
  for (Index k = 0; k < neutral_count_; ++k) point.spectrum.set_slowest_aside();
  objection_ =
      drifts(evaluator_, scaled_->scales, phase_components_) ? "the equilibria start to drift" : "";
  if (model::symmetries_of(*scaled_, state, zero_component).size() > own_symmetries_.size())
    objection_ = "the step has jumped to a branch with more symmetry";
  sign_equilibrium(*scaled_, point.x, point.signature);
  point.tests.assign(first_face_test(), {});
  for (const model::Face& face : scaled_->system().faces())
    point.tests.push_back({scaled_->clearance(face, state) + model::equilibrium_margin});
  if (evaluator_.modes().size() > 0) add_surface_tests(point);
  point.tests[impasse_test] = {algebraic_determinant(point.x)};
  // An eigenvalue is infinite there, and the other tests with it.
  if (is_impasse(point)) return point.spectrum.clear();
  add_stability_tests(point, rounding);
}

void Problem::add_stability_tests(Point& point, const model::Rounding& rounding) {
  continuation::Test& slope = point.tests[fold_test];
  slope = {point.tangent[0] / sizes_[0], least_slope_noise};
  if (is_factorised_) {
    system_.correction(product(rounding.entries, rounding.by_parameters.col(0), point.tangent),
                       response_);
    slope.noise += std::abs(response_[0]) / sizes_[0];
  }
  const linalg::Spectrum& spectrum = point.spectrum;
  if (spectrum.exponents.empty()) return;

  // Real parts in order are continuous along a branch, and change sign at every change of
  // stability: at simultaneous crossings too, and never at a neutral saddle.
  const Index unstable = spectrum.unstable_count();
  for (Index k = 0; k < mode_count_; ++k) {
    const bool is_watched =
        k + watched_eigenvalues >= unstable && k < unstable + watched_eigenvalues;
    // Those that a large model leaves out are further left.
    point.tests[first_eigenvalue_test + k] =
        k < spectrum.size()
            ? continuation::Test{spectrum.exponents[k].real(), spectrum.error(k), is_watched}
            : continuation::Test{-std::abs(spectrum.exponents.back()) - spectrum.noise};
  }
  // This has the sign of the bordered system's determinant, which a fold does not change.
  if (!slope.is_decided()) return;
  const continuation::Test determinant = determinant_of(spectrum);
  point.tests[branch_test] = {determinant.value / slope.value,
                              determinant.noise / std::abs(slope.value)};
}

void Problem::add_surface_tests(Point& point) {
  const Index n = scaled_->dimension();
  const Vector& values = evaluator_.surfaces(point.x.tail(n));
  const RowMajorMatrix& gradients = evaluator_.surface_gradients(point.x.tail(n));
  lies_on_jump_ = false;
  departures_.conservativeResizeLike(Vector::Zero(gradients.rows()));
  for (Index k = 0; k < gradients.rows(); ++k) {
    const auto gradient = gradients.row(k).head(n);
    const double size =
        gradient.cwiseAbs().dot(scaled_->scales) + std::abs(gradients(k, n)) * sizes_[0];
    if (values[k] != 0) departures_[k] = values[k];
    const double depth = evaluator_.depth(k, values[k]);
    point.tests.push_back({depth + surface_margin * size, surface_margin * size / 2});
    const double drift = gradient.dot(point.tangent.tail(n)) + gradients(k, n) * point.tangent[0];
    if (std::abs(depth) <= zero_component * size && std::abs(drift) <= least_slope_noise * size)
      compare_sides(point, k);
  }
}

void Problem::compare_sides(Point& point, Index surface) {
  const Vector terms = evaluator_.jacobian().cwiseAbs() * scaled_->scales;
  model::FieldEvaluator other_side = evaluator_;
  other_side.flip_mode(surface);
  other_side.linearise(point.x.tail(scaled_->dimension()));
  const Vector jump = (other_side.rate() - evaluator_.rate()).cwiseAbs();
  lies_on_jump_ = lies_on_jump_ || (jump.array() > least_jump * terms.array()).any();
  linalg::Spectrum spectrum;
  linalg::compute_eigenvalues(other_side.jacobian(), spectrum);
  may_miss_roots_ = !kind_->find_roots(other_side, spectrum) || may_miss_roots_;
  kind_->find_exponents(spectrum);
  for (Index k = 0; k < neutral_count_; ++k) spectrum.set_slowest_aside();
  if (spectrum.stability() != point.spectrum.stability()) point.spectrum.clear();
}

Nature Problem::nature(Index test, const Point& before, const Point& after) const {
  if (test == impasse_test || test == branch_test) return Nature::singular;
  if (test < first_eigenvalue_test || test >= first_face_test()) return Nature::regular;
  // Real eigenvalues that cross in pairs leave the determinant's sign alone. But so do those that
  // merge, cross as a complex pair and part again, as they do in a slow-fast system.
  const Index k = test - first_eigenvalue_test;
  const auto is_real = [k](const Point& point) {
    if (k >= point.spectrum.size()) return true;
    // Rounding splits a double eigenvalue by the square root of its error.
    const Complex eigenvalue = point.spectrum.exponents[k];
    return square(eigenvalue.imag()) <= point.spectrum.error(k) * std::abs(eigenvalue.real());
  };
  const bool turns = before.tangent[0] * after.tangent[0] <= 0;
  // The modes of a double one leave the branch's own subspace, within which it stays regular.
  const auto is_double = [k](const Point& point) {
    const auto& exponents = point.spectrum.exponents;
    return k + 1 < point.spectrum.size() &&
           std::abs(exponents[k] - exponents[k + 1]) <= error_margin * point.spectrum.error(k);
  };
  if (own_symmetries_.size() > 2 && is_double(before) && is_double(after)) return Nature::regular;
  return is_real(before) && is_real(after) && !turns ? Nature::unclear : Nature::regular;
}

bool Problem::gains_symmetry(const Point& point, double error) const {
  return model::symmetries_of(*scaled_, point.x.tail(scaled_->dimension()), error_margin * error)
             .size() > own_symmetries_.size();
}

bool Problem::loses_rank(const Point& point, const Point& beside) {
  const Vector row = weights_.cwiseProduct(point.tangent);
  BorderedJacobian system;
  // Pins hide a branch that leaves their plane, but the field may have no derivative across that.
  const auto size_at = [&](const Point& at) {
    linearise(at.x);
    const ZeroComponents zeros =
        evaluator_.entries().allFinite() ? ZeroComponents(zeros_.size()) : zeros_;
    return system.factor(evaluator_, zeros, sizes_, row) ? system.log_determinant() : -infinity;
  };
  const double usual = size_at(beside);
  return size_at(point) <= usual + std::log(singular_determinant);
}

bool Problem::is_crossing(const Point& point, const Point& beside, const Vector& uncertainty) {
  if (is_impasse(point)) return true;
  if (!point.spectrum.exponents.empty() && !beside.spectrum.exponents.empty()) {
    const continuation::Test determinant = determinant_of(point.spectrum);
    const double usual = std::abs(determinant_of(beside.spectrum).value);
    if (std::abs(determinant.value) > singular_determinant * usual + determinant.noise)
      return false;
  }
  // Two branches that pass close without meeting leave a residual between them. At a crossing, an
  // error u leaves J u, and in the singular direction u^2 times the Jacobian's rate of change.
  const Vector error = uncertainty + tuning_.newton * sizes_;
  const auto reach = [&](const Point& at) {
    linearise(at.x);
    return product(evaluator_.entries().cwiseAbs(), evaluator_.by_parameters().col(0).cwiseAbs(),
                   error);
  };
  Vector allowed = reach(beside) * (norm(error) / norm(beside.x - point.x));
  const Vector first_order = reach(point);
  const Index n = scaled_->dimension();
  for (int number = 0; number < rounding_samples; ++number)
    allowed += evaluator_.sample_rounding(point.x.tail(n), number).rate.cwiseAbs();
  for (Index i = 0; i < n; ++i) {
    if (!zeros_[i] && std::abs(evaluator_.rate()[i]) > error_margin * (allowed[i] + first_order[i]))
      return false;
  }
  // The left null vector sees next to nothing of J u, and so shows a far smaller gap.
  const Vector left = eigenpair_of(evaluator_, scaled_->scales, 0).left.real();
  Vector leak = Vector::Zero(n + 1);
  leak[0] = left.dot(evaluator_.by_parameters().col(0));
  const double* entry = evaluator_.entries().data();
  for (const auto& [row, column] : evaluator_.field().pattern())
    leak[column + 1] += left[row] * *entry++;
  return !(std::abs(left.dot(evaluator_.rate())) >
           error_margin *
               (left.cwiseAbs().dot(allowed + epsilon * first_order) + leak.cwiseAbs().dot(error)));
}

continuation::Adaptation Problem::adapt(Point& point, std::span<Vector> /*earlier_tangents*/) {
  rescale(point.x);
  if (phase_components_.empty()) return continuation::Adaptation::none;
  const std::vector<Index> earlier = phase_components_;
  hold_phase(point.x);
  if (phase_components_ == earlier) return continuation::Adaptation::none;
  const Index n = scaled_->dimension();
  if (own_symmetries_.size() == 1)
    model::turn_into_phase(*scaled_, point.x.tail(n), point.tangent.tail(n));
  hold_phase(point.x);
  return continuation::Adaptation::restarted;
}

std::string Problem::trouble() const {
  return has_no_value_ ? "the equations have no finite value beyond it" : "";
}

}  // namespace furca::equilibria
