#include "cycles/mesh_cycle.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "cycles/revolutions.hpp"
#include "cycles/shape.hpp"
#include "cycles/signature.hpp"
#include "flow/thresholds.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"
#include "systems/kind.hpp"

namespace furca::cycles {
namespace {

using continuation::Adaptation;
using continuation::Point;

constexpr Index sample_detail = 4;
constexpr double least_tolerance = 1e-7;

/// How steps are chosen; sizes are in amplitudes of the cycle unless they are scaled lengths.
namespace stepping {
constexpr double predictor = 0.04;
constexpr double first = 0.01;
constexpr double longest = 0.15;
constexpr double shrinking = 0.8;  // a step takes at most this share of the amplitude away,
constexpr double growing = 3;      // or adds so many
}  // namespace stepping

/// How accurately a cycle is solved, given the margin by which its tests keep their signs.
namespace accuracy {
constexpr double at_start = 1e-6;    // of Newton's method, in amplitudes
constexpr double loosest = 3e-4;     // the same, later,
constexpr double large_cycle = 0.3;  // of no more than this amplitude
constexpr double tightest = 1e-10;
constexpr double newton_share = 1e-3;  // of the margin
constexpr double mesh_share = 0.01;
// Tests converge at order 8 where the orbit does at 5, and are wanted to this share of the margin.
constexpr double test_share = 3e-4;
constexpr double order_ratio = 5.0 / 8;
constexpr double small_cycle = 0.1;  // below this amplitude, errors shrink with the cycle
constexpr double loosening = 3;      // the most in one step
// The multipliers' logarithms are wanted to the first, at a tolerance of no less than the second.
constexpr double multiplier_noise = 0.03;
constexpr double least_for_noise = 1e-6;
// Beside another branch the parameter moves by the square of the distance, and must be resolved.
constexpr double clearance_share = 0.03;
constexpr double first_share = 3e-3;
}  // namespace accuracy

/// How a doubled cycle closes in on its parent.
namespace revolutions {
constexpr double shrunk =
    0.9;  // it does if a step leaves less than this of the revolutions' difference;
constexpr double closing = 0.7;  // a step takes at most this share of the way,
constexpr double merged = 0.05;  // and is refused if it leaves less than this,
constexpr double jump = 1e-3;    // unless it is this short, in amplitudes, and had far to go
}  // namespace revolutions

// Multipliers err by this many times Newton's last correction, and by rounding.
constexpr double correction_noise = 30;
constexpr double rounding_noise = 1e-13;
// Where the parameter stands still, the multipliers near 1 depend on its last digits.
constexpr double vertical_slope = 1e-9;
constexpr double vertical_noise = 0.01;
// A cycle that keeps less than this share of its spread in a step has fallen onto an equilibrium.
constexpr double collapse = 0.03;
// On a curve the condition is on multipliers, which are less accurate than the orbit.
constexpr double curve_gain = 10;
// There, as shares of the amplitude: Newton's tolerance, and the least step of a difference.
constexpr double curve_newton_share = 1e-5;
constexpr double least_difference_step = 2e-5;
// The errors of a direction from one-sided differences, and from central ones. Below the last
// amplitude it is all noise.
constexpr double one_sided_error = 1e-3;
constexpr double central_error = 1e-8;
constexpr double least_directed_amplitude = 0.01;
// A mode is sought this far from its multiplier. Any closer, rounding would excite its equals.
constexpr double mode_detuning = 1e-8;
// A direction in the parameters and the period that no model is likely to single out.
constexpr std::array generic_row{0.71, -0.53, 0.13};

/// The tolerance that keeps a cycle apart from a branch at `clearance`, in amplitudes.
double tolerance_beside(double clearance) {
  return std::max(least_tolerance, accuracy::clearance_share * square(clearance));
}

}  // namespace

MeshCycle::MeshCycle(const model::ScaledSystem& scaled, Method method, double accuracy_gain)
    : Discretised(scaled),
      OrbitProblem(method, true),
      accuracy_gain_(is_on_curve() ? curve_gain : accuracy_gain),
      scaled_chart_(scaled.chart()),
      may_graze_(is_on_curve() || systems::facts_of(scaled).is_smooth ||
                 systems::facts_of(scaled).has_memory) {
  tuning_.predictor = stepping::predictor / std::cbrt(accuracy_gain_);
  tuning_.first_step = stepping::first;
  prefers_dense_ = accuracy_gain_ > 1;
}

std::unique_ptr<Discretised> MeshCycle::refined(Point& point) {
  auto finer = std::make_unique<MeshCycle>(*scaled_, method_);
  finer->is_refined_ = true;
  finer->ties_ = ties_;
  finer->slides_ = slides_;
  if (!finer->refine_from(*this, point)) return nullptr;
  return finer;
}

Vector MeshCycle::start_from(const flow::SampledOrbit& cycle, const VectorView& parameters) {
  Vector x = discretise(cycle, parameters, cycle.chart());
  tuning_.first_step = small_step();
  return x;
}

Vector MeshCycle::discretise(const flow::SampledOrbit& cycle, const VectorView& parameters,
                             const model::Chart& chart, double clearance) {
  // A first mesh is as symmetric as its cycle, and need only resolve the distance itself.
  const double tolerance =
      std::min(usual_tolerance / accuracy_gain_, accuracy::first_share * clearance);
  flow::SampledOrbit guess = cycle.in(chart);
  keep_symmetry(guess);
  Vector x = fit(guess, parameters, tolerance);
  accepted_spread_ = 0;
  accepted_excursions_.clear();
  halving_.forget();
  parent_distance_ = infinity;
  aim_at(accuracy::at_start * amplitude_);
  tuning_.longest_step = amplitude_;
  return x;
}

void MeshCycle::keep_symmetry(flow::SampledOrbit& cycle) {
  const model::Subgroup own =
      model::symmetries_of(*scaled_, cycle.state(0), continuation::Tuning{}.noise_floor);
  // Each symmetry holds all along a true orbit, but a guess may have it only at its start.
  const model::Subgroup later = model::symmetries_of(*scaled_, cycle.state(cycle.size() / 3),
                                                     continuation::Tuning{}.noise_floor);
  model::Subgroup both;
  std::ranges::set_intersection(own, later, std::back_inserter(both));
  ties_.clear();
  is_pattern_ = both.size() > 1 && model::is_pattern(*scaled_, both);
  if (both.size() < 2) return;
  ties_ = model::ties_of(both, cycle.dimension());
  const model::Chart& chart = cycle.chart();
  for (Index i = 0; i < cycle.dimension(); ++i) {
    model::Tie& tie = ties_[i];
    if (chart[i].logarithmic != chart[tie.leader].logarithmic) tie = {i};
    if (chart[i].logarithmic) tie.factor = 1;
  }
  // Angles differ by whole turns, or are their own negatives half a turn from 0.
  Vector turns = Vector::Zero(cycle.dimension());
  for (const Index i : scaled_->system().angles()) {
    const auto start = cycle.points().col(0);
    turns[i] = std::round(2 * (start[i] - ties_[i].factor * start[ties_[i].leader])) / 2;
  }
  cycle.points().colwise() -= turns;
  for (Index k = 0; k < cycle.size(); ++k) {
    model::project(ties_, &cycle.points()(0, k));
    model::project(ties_, &cycle.rates()(0, k));
  }
  cycle.points().colwise() += turns;
}

// A multiplier that is 1 at one point may only be passing.
bool MeshCycle::renews_tests(const Point& point) {
  const linalg::Spectrum& spectrum = point.spectrum;
  if (!is_pattern_ || spectrum.size() == 0) return false;
  const Complex slowest =
      spectrum.neutral.empty() ? spectrum.exponents[spectrum.slowest()] : spectrum.neutral[0];
  const bool is_neutral = std::abs(slowest) <= continuation::error_margin * spectrum.noise;
  const bool slides = std::exchange(was_neutral_, is_neutral) && is_neutral;
  return std::exchange(slides_, slides) != slides;
}

const flow::SampledOrbit& MeshCycle::sampled(const Vector& x) {
  if (sampled_at_.size() != x.size() || sampled_at_ != x)
    scheme_->sample(sampled_at_ = x, sample_detail, sampled_);
  return sampled_;
}

flow::SampledOrbit MeshCycle::sampled_finely(const Vector& x) {
  constexpr Index samples_per_interval = 10;
  flow::SampledOrbit result;
  scheme_->sample(x, samples_per_interval, result);
  return result;
}

double MeshCycle::cost(const Vector& x) {
  return turns_of(sampled(x));
}

bool MeshCycle::write_boundary(const Vector& x) {
  const auto points = scheme_->points(x);
  gap_ = points.rightCols(1) - points.leftCols(1);
  scaled_->remove_turns(gap_);
  scheme_->solver().close(-1, gap_);
  return true;
}

bool MeshCycle::solve(const Vector& row, Vector& correction, Vector& tangent) {
  if (!OrbitProblem::solve(row, correction, tangent)) return false;
  if (!ties_.empty()) {
    scheme_->project(ties_, correction);
    scheme_->project(ties_, tangent);
  }
  last_correction_ = norm(correction);
  return true;
}

void MeshCycle::find_multipliers(Point& point) {
  if (multiplier_count() == 0) return point.spectrum.clear();
  point.spectrum.neutral.clear();
  scheme_->multipliers(point.x, Effort::quick, point.spectrum);
  if (slides_) point.spectrum.set_slowest_aside();
  point.spectrum.is_positive = multiplier_count() == 1;
  // The linearisation is one correction older than the point.
  point.spectrum.noise += correction_noise * last_correction_ + rounding_noise;
}

void MeshCycle::resolve_multipliers(Point& point) {
  constexpr Index largest_dimension = 12;
  const Index n = systems::mode_count(*scaled_);
  if (n <= 2 || n > largest_dimension || !linearise(point.x)) return;
  linalg::Spectrum spectrum;
  scheme_->multipliers(point.x, Effort::thorough, spectrum);
  if (slides_) spectrum.set_slowest_aside();
  spectrum.noise += correction_noise * last_correction_ + rounding_noise;
  // On a canard the last correction alone can move the largest, which was solved for.
  if (!spectrum.exponents.empty() &&
      (point.spectrum.exponents.empty() || spectrum.exponents[0].real() < 0 ||
       std::abs(spectrum.exponents[0].real() - point.spectrum.exponents[0].real()) <
           largest_noise * std::max(1.0, point.spectrum.exponents[0].real())))
    point.spectrum = spectrum;
}

continuation::Test MeshCycle::cubic_coefficient(const Vector& x, double argument) {
  if (systems::mode_count(*scaled_) > NormalForm::largest_dimension) return {};
  if (!normal_form_ || &normal_form_->field() != &scheme_->field())
    normal_form_.emplace(scheme_->field());
  return normal_form_->coefficient(*scheme_, x, argument);
}

std::optional<Criticality> MeshCycle::criticality(const Vector& x, double argument) {
  if (systems::facts_of(*scaled_).has_memory)
    return argument == std::numbers::pi ? criticality_of_offspring(x) : std::nullopt;
  if (scaled_->dimension() > NormalForm::largest_dimension) return std::nullopt;
  return NormalForm(scheme_->field()).criticality(*scheme_, x, argument);
}

void MeshCycle::place(Point& point) {
  objection_ = resolves(point.x) ? "" : unresolved;
  find_multipliers(point);
  if (is_vertical_) point.spectrum.noise = std::max(point.spectrum.noise, vertical_noise);
  place_in_domain(point);
  check_revolutions(point);
  const auto counts = excursions(point.x);
  for (std::size_t k = 0; k < std::min(counts.size(), accepted_excursions_.size()); ++k) {
    if (accepted_excursions_[k] && counts[k] != accepted_excursions_[k])
      objection_ = "the cycle grazes a switching surface";
  }
}

double MeshCycle::revolution_share(const Vector& x) {
  const flow::SampledOrbit& cycle = sampled(x);
  scheme_->read_mesh(x);
  return halving_.share_left(*scheme_, cycle);
}

double MeshCycle::distance_to_parent(const Point& point) {
  const double share = revolution_share(point.x);
  return share > 0 && share < revolutions::shrunk ? norm(point.x - accepted_) * share / (1 - share)
                                                  : infinity;
}

void MeshCycle::check_revolutions(const Point& point) {
  if (!(revolution_share(point.x) < revolutions::merged)) return;
  // The difference also jumps, where another crossing of a section becomes the closest.
  if (norm(point.x - accepted_) > revolutions::jump * std::min(amplitude_, parent_distance_))
    objection_ = "the doubled cycle has reached its parent";
}

void MeshCycle::place_in_domain(Point& point) {
  sampled(point.x).convert(scaled_chart_, scaled_orbit_);
  sign_cycle(*scaled_, point.x.head(scaled_->parameter_count()), scaled_orbit_, usual_tolerance,
             point.signature);
  const auto points = scaled_orbit_.points();
  for (const model::Face& face : scaled_->system().faces()) {
    Index nearest = 0;
    double least = infinity;
    for (Index k = 0; k < points.cols(); ++k) {
      double value = 0;
      for (const auto& [i, weight] : face.slope)
        value += weight * scaled_->scales[i] * points(i, k);
      if (value < least) std::tie(least, nearest) = std::pair{value, k};
    }
    point.tests.push_back(
        {scaled_->clearance(face, scaled_orbit_.state(nearest)) + model::orbit_margin});
  }
  std::ranges::copy(margins(point.x), std::back_inserter(point.tests));
  // The equilibrium inside a small cycle solves the same equations.
  if (point.signature.spread() < collapse * accepted_spread_)
    objection_ = "the cycle has fallen onto an equilibrium";
  for (Index i = 0; i < points.rows(); ++i) {
    // No orbit crosses an invariant axis.
    if (scaled_->system().has_invariant_axis(i) &&
        points.row(i).minCoeff() < -model::orbit_margin &&
        points.row(i).maxCoeff() > model::orbit_margin) {
      objection_ = "the cycle crosses an invariant axis";
    }
  }
}

std::vector<continuation::Test> MeshCycle::margins(const Vector& x) {
  std::vector<continuation::Test> tests(scaled_->system().surface_count(), {infinity});
  for (const Approach& approach : held_approaches(x))
    tests[approach.surface].value = std::min(approach.clearance, tests[approach.surface].value);
  if (!systems::facts_of(*scaled_).has_thresholds) return tests;
  // The cubics between so many samples find an extreme as well as a refined cycle has it.
  constexpr Index fine_detail = 24;
  flow::SampledOrbit cycle;
  scheme_->sample(x, fine_detail, cycle);
  cycle = cycle.in(scaled_chart_);
  model::JumpEvaluator evaluator(scaled_->fields->jumps(), scaled_->scales);
  evaluator.set_parameters(x.head(scaled_->parameter_count()));
  for (Index jump = 0; jump < evaluator.count(); ++jump) {
    const Range range = flow::range_of_threshold(evaluator, jump, cycle);
    tests.push_back({std::max(range.low, -range.high)});
  }
  return tests;
}

double MeshCycle::tolerance_at(const Point& point) {
  if (is_on_curve()) {
    aim_at(curve_newton_share * std::min(amplitude_, full_amplitude));
    return usual_tolerance / accuracy_gain_;
  }
  // Near its Hopf point a cycle's errors shrink with it, and so do its tests.
  const double size = std::min(1.0, amplitude_ / accuracy::small_cycle);
  double margin = std::abs(point.tangent[0]) / scaled_->width() / size;
  for (const Complex exponent : point.spectrum.exponents) {
    margin = std::min(margin, std::abs(exponent.real()) / square(size));
  }
  margin = std::min(margin, std::abs(clearance(point.x)));
  // One small value is a passing zero, and two are a slow stretch.
  double lasting = std::max(margin, std::exchange(earlier_margin_, margin));
  // Towards a parent they all fall, the next by about the square of the share that is left.
  if (parent_distance_ < amplitude_) lasting = margin * square(1 - revolutions::closing);
  const double tolerance =
      std::clamp(std::min(std::pow(accuracy::test_share * lasting, accuracy::order_ratio),
                          accuracy::mesh_share * lasting),
                 least_tolerance, usual_tolerance) /
      accuracy_gain_;
  const double apart = tolerance_beside((1 - revolutions::closing) * parent_distance_ / amplitude_);
  const double loosest =
      std::min(accuracy::loosest, apart) * std::min(amplitude_, accuracy::large_cycle);
  aim_at(std::max(
      accuracy::tightest,
      std::min(accuracy::newton_share * lasting * square(size), loosest) / accuracy_gain_));
  const double noise = point.spectrum.exponents.empty() ? 1 : point.spectrum.noise;
  // The maps show what the orbit's error does to the multipliers, as where it passes a saddle.
  const double telling = std::max(accuracy::least_for_noise / accuracy_gain_,
                                  scheme_->tolerance() * accuracy::multiplier_noise / noise);
  // It is loosened slowly, since errors could themselves make the tests look large.
  return std::min({tolerance, accuracy::loosening * scheme_->tolerance(), apart, telling});
}

Adaptation MeshCycle::adapt(Point& point, std::span<Vector> earlier_tangents) {
  accepted_spread_ = point.signature.spread();
  parent_distance_ = distance_to_parent(point);
  is_vertical_ = !is_on_curve() && std::abs(point.tangent[0]) < vertical_slope * scaled_->width();
  accepted_excursions_ = excursions(point.x);
  scheme_->held() = held_approaches(point.x);
  scheme_->set_tolerance(tolerance_at(point));
  Adaptation adaptation = Adaptation::restarted;
  const model::Chart chart =
      suitable_chart(*scaled_, sampled(point.x), point.x.head(scaled_->parameter_count()));
  if (chart != scheme_->field().chart()) {
    change_chart(point, chart);
  } else if (scheme_->needs_dense()) {
    turn_dense(point);
  } else {
    adaptation = adapt_mesh(point, earlier_tangents);
  }
  limit_step(point);
  halving_.forget();
  // In the plane a cycle cannot go round twice.
  if (!is_on_curve() && multiplier_count() > 1 && adaptation != Adaptation::restarted) {
    const flow::SampledOrbit& cycle = sampled(accepted_ = point.x);
    halving_.accept(*scheme_, cycle);
  }
  return adaptation;
}

void MeshCycle::turn_dense(Point& point) {
  prefers_dense_ = true;
  if (point.tangent.size() == 0) point.tangent.setZero(point.x.size());
  change_chart(point, scheme_->field().chart());
}

void MeshCycle::change_chart(Point& point, const model::Chart& chart) {
  const model::Chart old_chart = scheme_->field().chart();
  scheme_->read_mesh(point.x);
  const std::vector<double> old_mesh = scheme_->mesh();
  const auto points = scheme_->points(std::as_const(point.x));
  auto changes = scheme_->points(point.tangent);
  for (Index i = 0; i < points.rows(); ++i) {
    for (Index k = 0; k < points.cols() && old_chart[i] != chart[i]; ++k) {
      const double value = old_chart[i].value(points(i, k));
      changes(i, k) *= old_chart[i].stretch(value) / chart[i].stretch(value);
    }
  }
  const Vector parameters = point.x.head(scaled_->parameter_count());
  flow::SampledOrbit detailed;
  scheme_->sample(point.x, 4 * sample_detail, detailed);
  std::vector<Approach> held = scheme_->held();
  detailed = detailed.in(chart);
  keep_symmetry(detailed);
  point.x = fit(detailed, parameters, scheme_->tolerance());
  scheme_->held() = std::move(held);
  point.tangent = scheme_->carry_direction(old_mesh, point.tangent, point.x.size());
}

void MeshCycle::limit_step(const Point& point) {
  const auto offsets = scheme_->points(point.x).colwise() - centre_;
  const double growth = offsets.cwiseProduct(scheme_->points(weights_))
                            .cwiseProduct(scheme_->points(point.tangent))
                            .sum() /
                        (amplitude_ * norm(point.tangent));
  // A shrinking cycle must not pass through its Hopf point.
  const double room = growth < 0 ? stepping::shrinking * amplitude_ / -growth
                                 : stepping::growing * amplitude_ / growth;
  const double slowing = scheme_->duration(point.x) *
                         std::abs(point.tangent[scheme_->duration_index()]) / norm(point.tangent);
  tuning_.longest_step = std::min({stepping::longest / std::cbrt(accuracy_gain_), std::abs(room),
                                   revolutions::closing * parent_distance_,
                                   std::exchange(period_change_, infinity) / slowing});
  tuning_.stencil = small_step();
}

Vector MeshCycle::critical_mode(const Point& point, double multiplier, const Vector& load) {
  // The system is nearly singular, so its response to almost any load is the null vector.
  const Index n = scheme_->dimension();
  Vector right_side = Vector::Zero(n + scheme_->scalars());
  right_side.head(n) = load;
  Vector mode;
  if (!linearise(point.x)) return mode;
  if (multiplier > 0) {
    scheme_->solver().close(mode_detuning - 1, gap_);
    const Vector row = weights_.cwiseProduct(point.tangent);
    if (!factor(std::array{&row})) return mode;
  } else {
    linalg::ChainSolver& solver = scheme_->solver();
    solver.close(1 - mode_detuning, gap_);
    solver.borders().setIdentity();
    if (!solver.factor()) return mode;
  }
  respond(0, right_side, mode);
  return mode;
}

bool MeshCycle::stays_regular(const Point& point) {
  if (ties_.empty()) return false;
  Pseudorandom random;
  Vector load = Vector::NullaryExpr(scheme_->dimension(), [&] { return random.off_zero(); });
  model::project(ties_, load.data());
  Vector response = critical_mode(point, 1, load.normalized());
  if (response.size() == 0) return false;
  scheme_->project(ties_, response);
  // A critical mode would answer with about the inverse of that distance.
  return square(norm(response)) * std::max(distance_from(point.spectrum, 1), mode_detuning) < 1;
}

// The mesh must not slide after what is magnified here.
std::optional<Responses> MeshCycle::respond_to(std::span<const Vector* const> rows) {
  if (!factor(rows)) return std::nullopt;
  const Index n = scheme_->dimension();
  Vector load = Vector::Zero(n + scheme_->scalars());
  Responses responses;
  respond(1, load, responses.correction);
  for (Index k = 0; k < std::ssize(rows); ++k)
    respond(0, Vector::Unit(load.size(), n + 1 + k), responses.changes.emplace_back());
  Pseudorandom random;
  for (Index i = 0; i < n; ++i) load[i] = random.off_zero();
  respond(0, load, responses.to_load);
  return responses;
}

std::optional<SurfaceStep> MeshCycle::step_on_surface(const Vector& x, const Vector& row) {
  // Any second row will do that is not parallel to the first on the surface.
  Vector other_row = Vector::Zero(row.size());
  other_row.head(3) << generic_row[0] / scaled_->width(0), generic_row[1] / scaled_->width(1),
      generic_row[2];
  scheme_->points(other_row) = (scheme_->points(x).colwise() - centre_)
                                   .cwiseProduct(scheme_->points(std::as_const(weights_))) /
                               amplitude_;
  if (!factor(std::array<const Vector*, 2>{&row, &other_row})) return std::nullopt;
  SurfaceStep step;
  correction(step.correction);
  direction(0, step.along);
  direction(1, step.across);
  return step;
}

bool MeshCycle::find_multipliers_at(const Vector& x, linalg::Spectrum& spectrum) {
  if (!linearise(x)) return false;
  scheme_->measure_error(x);
  scheme_->multipliers(x, Effort::quick, spectrum);
  spectrum.is_positive = multiplier_count() == 1;
  return true;
}

Differences MeshCycle::differences() const {
  return {std::min(amplitude_, full_amplitude) *
              std::max(least_difference_step, std::sqrt(scheme_->solver_noise())),
          is_refined_,
          amplitude_ <= least_directed_amplitude ? infinity
          : is_refined_                          ? central_error
                                                 : one_sided_error};
}

}  // namespace furca::cycles
