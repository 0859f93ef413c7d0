#include "explore/cycle_ending.hpp"

#include <fmt/format.h>

#include <numbers>
#include <utility>

#include "connections/bottleneck.hpp"
#include "connections/loop.hpp"
#include "cycles/mesh_cycle.hpp"
#include "cycles/refinement.hpp"
#include "cycles/signature.hpp"
#include "equilibria/problem.hpp"
#include "equilibria/root_finder.hpp"
#include "explore/connection_points.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/following.hpp"
#include "explore/limits.hpp"

namespace furca::explore {
namespace {

using continuation::Point;

// A period may be unbounded if its logarithm moves so many times as fast as the scaled parameter.
constexpr double slowing_ratio = 20;
// A cycle this many times its scale has outgrown the whole diagram.
constexpr double outgrown_spread = 30;
// A normal form must predict the period to this share, and a law without one must hold while the
// period grows by this factor.
constexpr double agreement = 0.05;
constexpr double lawful_growth = 8;
// In deviations: how close a cycle must come to a fold to be slowed by it.
constexpr double passing = 0.1;

/// Of a cycle that closes in on a loop of connections.
namespace closing {
constexpr double reach = 2e-3;  // of the range: from where the loop is solved for
// Shares of the cycle's extent, from a saddle: where that is, and where rounding ends the approach.
constexpr double near = 0.02;
constexpr double touching = 1e-10;
constexpr double winding_step = 1.2;   // in radians round a saddle-focus
constexpr double retry_growth = 1.15;  // of the period, before a loop is sought again
constexpr int most_bifurcations = 12;  // within `reach` of it
}  // namespace closing

/// Of the eigenvalues nearest to the imaginary axis. Where they are complex, Shilnikov's condition
/// holds.
double winding_frequency(const connections::Equilibrium& saddle) {
  if (!saddle.is_saddle()) return 0;
  const Complex stable = saddle.leading_stable();
  const Complex unstable = saddle.leading_unstable();
  return std::abs((-stable.real() < unstable.real() ? stable : unstable).imag());
}

/// By how much the period grows while the gap to a loop shrinks by e; NaN round a saddle-focus.
double lingering_time(const std::vector<connections::Passage>& passages) {
  double time = 0;
  for (const connections::Passage& passage : passages) {
    const connections::Equilibrium& saddle = passage.rest;
    if (!saddle.is_saddle() || winding_frequency(saddle) > 0) return not_a_number;
    time += 1 / std::min(-saddle.leading_stable().real(), saddle.leading_unstable().real());
  }
  return time;
}

/// At a Hopf point a cycle has the equilibrium's other unstable modes, and may have its own.
bool can_be_born_at(const SpecialPoint& point, const linalg::Spectrum& multipliers) {
  const auto& eigenvalues = point.solution.eigenvalues;
  return point.type != PointType::hopf || std::ssize(eigenvalues) != multipliers.size() + 1 ||
         UnstableCount::leaving({eigenvalues}, 2, 1).balances_with({multipliers.exponents});
}

/// The value of the parameter, within `reach` of `guess`, at which every state of `cycle` has
/// become an equilibrium; nothing if they do not all have the same.
std::optional<double> halt_of(const model::ScaledSystem& scaled, const flow::SampledOrbit& cycle,
                              double guess, double reach) {
  // A phase condition would leave out the very rate that halts.
  model::ScaledSystem plain = scaled;
  plain.symmetry = nullptr;
  equilibria::RootFinder finder(plain);
  std::optional<double> halt;
  Vector x(1 + scaled.dimension());
  for (Index k = 0; k < cycle.size(); ++k) {
    x << guess, cycle.state(k);
    const auto root = finder.nearest(x);
    if (!root || std::abs((*root)[0] - guess) > reach ||
        scaled.distance(root->tail(scaled.dimension()), cycle.state(k)) > closing::near)
      return std::nullopt;
    if (!halt) halt = (*root)[0];
    if (std::abs((*root)[0] - *halt) > std::sqrt(epsilon) * scaled.width()) return std::nullopt;
  }
  return halt;
}

}  // namespace

StepResult EndingWatch::check(const Point& point) {
  StepResult result = find_ending(point);
  result.neighbours = std::exchange(nearby_seeds_, {});
  return result;
}

StepResult EndingWatch::find_ending(const Point& point) {
  const double earlier_spread = std::exchange(spread_, point.signature.spread());
  earlier_period_ = std::exchange(period_, point.signature.period());
  largest_spread_ = std::max(largest_spread_, spread_);
  shortest_period_ = std::min(shortest_period_, period_);
  if (first_spread_ == 0) first_spread_ = spread_;
  // Its terms of second order have then grown by the limit.
  if (square(spread_ / std::max(1.0, first_spread_)) > limits::growth ||
      point.signature.centre().lpNorm<Eigen::Infinity>() > limits::growth)
    return ending({EndReason::unbounded});
  // It ends as close to a Hopf point as the first cycle from there would be.
  if (spread_ < std::min(earlier_spread, 2 * cycles::hopf_radius)) {
    if (StepResult result = at_equilibrium(point); result.end) return result;
  }
  const double slope = std::abs(point.tangent[0]) / scaled().width();
  if ((problem_->lengthening(point) > slowing_ratio * slope && period_ > shortest_period_) ||
      !loop_.empty()) {
    const flow::SampledOrbit cycle = problem_->sampled(point.x);
    StepResult result = at_fold(point, cycle.in(scaled().chart()));
    if (!result.end) result = at_loop(point, cycle);
    if (!result.end && loop_.empty()) result = at_drift(point, cycle);
    if (result.end) return result;
  }
  if (period_ < limits::growth * shortest_period_) return {};
  if (settings().is_at_end_of_range(point.x)) return ending({EndReason::range});
  return ending({EndReason::limit,
                 {},
                 fmt::format("the period has grown {:g}-fold, to {:.3g}, and no homoclinic orbit, "
                             "heteroclinic loop or SNIC was found to be the cause",
                             limits::growth, period_)});
}

bool EndingWatch::is_next_to(const Point& point, double value) const {
  return std::abs(point.x[0] - value) < settings().invisible_width(value) &&
         !settings().has_level_between(point.x, {value});
}

void EndingWatch::explore_near(double parameter, const Vector& state) {
  Vector guess(state.size() + 1);
  guess << parameter, state;
  const auto root = equilibria::RootFinder(scaled()).nearest(guess);
  if (!root || !nearby_points_.empty()) return;
  const Seed seed = equilibrium_seed(settings(), {*root});
  Attempt attempt = follow_branch(branch_type_->context(), seed);
  if (!attempt.is_new()) return;
  for (FoundPoint& found_point : attempt.found_points)
    nearby_points_.push_back(std::move(found_point.known));
  nearby_seeds_.push_back(seed);
}

std::vector<const store::KnownPoint*> EndingWatch::known_points() const {
  std::vector<const store::KnownPoint*> all;
  for (const store::KnownPoint& known : branch_type_->context().store.points())
    all.push_back(&known);
  for (const store::KnownPoint& known : nearby_points_) all.push_back(&known);
  return all;
}

const store::KnownPoint* EndingWatch::centre_of(const Point& point) const {
  const store::KnownPoint* best = nullptr;
  double least = continuation::error_margin * spread_;
  for (const store::KnownPoint* known : known_points()) {
    const SpecialPoint& candidate = known->point;
    if (candidate.type != PointType::hopf && candidate.type != PointType::border_collision)
      continue;
    const double distance =
        std::max(known->signature.place_from(point.signature).lpNorm<Eigen::Infinity>(),
                 std::abs(candidate.solution.period.value_or(period_) / period_ - 1));
    const double ahead = (candidate.solution.parameter - point.x[0]) / scaled().width() *
                         std::copysign(1.0, point.tangent[0]);
    if (distance < least && ahead > -point.signature.parameter_error)
      std::tie(least, best) = std::pair{distance, known};
  }
  return best;
}

StepResult EndingWatch::at_equilibrium(const Point& point) {
  if (centre_of(point) == nullptr)
    explore_near(point.x[0], point.signature.centre().cwiseProduct(scaled().scales));
  const store::KnownPoint* const found = centre_of(point);
  if (found == nullptr || settings().has_level_between(point.x, found->point.solution)) {
    if (spread_ > point.signature.error) return {};
    return ending(
        {EndReason::failed, {}, "the cycle shrinks to a point at which no bifurcation was found"});
  }
  // Its stability may yet change, unless that would be lost in its error.
  if (!can_be_born_at(found->point, point.spectrum) &&
      square(spread_) > point.signature.error / continuation::error_margin)
    return {};
  Solution last = as_cycle(found->point.solution);
  const double period = last.period.value_or(period_);
  last.period = period;
  return {.end = BranchEnd{EndReason::point, found->point.type},
          .last_row = Row{last, cycles::shrunk_onto(found->signature, period)}};
}

// The certificate of a SNIC: the cycle runs through the fold along its null vector if the time that
// the fold's normal form takes there accounts for all the growth of the period.
StepResult EndingWatch::at_fold(const Point& point, const flow::SampledOrbit& unitless) {
  const double parameter = point.x[0];
  const auto slow = connections::slow_samples(unitless);
  if (period_ > 2 * period_at_last_search_ && !slow.empty()) {
    period_at_last_search_ = period_;
    explore_near(parameter, unitless.state(slow.front()));
  }
  connections::Connection snic{point.x.head(1)};
  double time = 0;
  for (const store::KnownPoint* known : known_points()) {
    const Solution& fold = known->point.solution;
    if (known->point.type != PointType::fold) continue;
    const Vector centre = known->signature.centre();
    Matrix offsets = unitless.points().colwise() - centre;
    scaled().remove_turns(offsets);
    if (offsets.colwise().norm().minCoeff() > passing * spread_ + cycles::hopf_radius) continue;
    const Vector state = centre.cwiseProduct(scaled().scales);
    equilibria::Forms forms = settings().forms();
    const double pace = connections::bottleneck_coefficient(scaled(), forms, state,
                                                            Vector::Constant(1, fold.parameter)) *
                        (parameter - fold.parameter);
    if (!(pace > 0)) continue;
    time += std::numbers::pi / std::sqrt(pace);
    // A fold that is further off slows the cycle too, but does not end it.
    const double lead =
        std::abs(snic.parameters[0] - parameter) - std::abs(fold.parameter - parameter);
    const double blur = continuation::error_margin * (snic.error + known->point.error.value_or(0));
    if (!snic.saddles.empty() && lead < -blur) continue;
    if (lead > blur) snic.saddles.clear();
    snic.parameters[0] = fold.parameter;
    snic.error = known->point.error.value_or(0);
    snic.saddles.push_back({state, {}, {}, {fold.eigenvalues}});
  }
  const double earlier_time = std::exchange(bottleneck_time_, time);
  const double share = (time - earlier_time) / (period_ - earlier_period_);
  if (earlier_time == 0 || !(std::abs(share - 1) < agreement) ||
      !is_next_to(point, snic.parameters[0]))
    return {};
  snic.orbit = unitless;
  StepResult result = ending({EndReason::point, PointType::snic});
  result.found_points.push_back(connection_point(settings(), snic, PointType::snic));
  // The orbit is that of the last cycle.
  result.found_points.back().known.point.relative_error = cycles::Problem::usual_tolerance;
  return result;
}

// Along a line of equilibria that exists at one value of the parameter, the period is inverse to
// the gap from that value.
StepResult EndingWatch::at_drift(const Point& point, const flow::SampledOrbit& cycle) {
  const double gap = point.tangent[0] / point.tangent[1];
  if (!(std::abs(gap * period_ / drift_time_ - 1) < 2 * agreement)) {
    drift_time_ = gap * period_;
    period_at_drift_ = period_;
  }
  const double limit = point.x[0] + gap;
  if (period_ < lawful_growth * period_at_drift_ ||
      continuation::error_margin * std::abs(gap) > closing::reach * scaled().width() ||
      settings().has_level_between(point.x, {limit + gap}))
    return {};
  if (const auto halt = halt_of(scaled(), cycle, limit, std::abs(gap))) {
    return {.end = BranchEnd{EndReason::limit,
                             {},
                             fmt::format("its cycles come to a halt at {}, where they are a closed "
                                         "curve of equilibria",
                                         settings().at(*halt))},
            .severity = Severity::note};
  }
  return ending(
      {EndReason::limit,
       {},
       fmt::format("the period is {:.3g}, and grows as the inverse of the distance from "
                   "about {}; no homoclinic orbit, heteroclinic loop or SNIC was found to "
                   "be the cause",
                   period_, settings().at(limit))});
}

StepResult EndingWatch::at_loop(const Point& point, const flow::SampledOrbit& cycle) {
  const auto passages = connections::find_passages(scaled(), cycle, point.x.head(1));
  double closest = infinity;
  for (const auto& passage : passages) closest = std::min(closest, passage.distance);
  for (const auto& passage : passages) {
    // The branch folds each time the cycle winds half a turn more round a saddle-focus.
    if (const double frequency = winding_frequency(passage.rest); frequency > 0)
      problem_->limit_period_change(closing::winding_step / frequency);
  }
  if (passages.empty()) loop_.clear();
  if (closest > closing::near) return {};
  const double width = scaled().width();
  if (loop_.empty() && period_ > closing::retry_growth * period_at_last_attempt_ &&
      std::abs(point.tangent[0]) < closing::reach * width * std::abs(point.tangent[1])) {
    period_at_last_attempt_ = period_;
    loop_ =
        connections::close_loop(scaled(), settings().options().method, cycle, point.x.head(1),
                                passages, closing::reach * width, settings().options().tolerance);
    if (loop_.empty()) loop_ = limit_of_cycles(point, passages);
  }
  if (loop_.empty()) return {};

  const double target = loop_.front().parameters[0];
  // The period grows only as the inverse of the gap to a loop that persists.
  const bool is_close = loop_.front().defining_leg
                            ? is_next_to(point, target)
                            : std::abs(point.x[0] - target) < closing::reach * width &&
                                  !settings().has_level_between(point.x, {target});
  const bool stays_close = std::exchange(was_close_, is_close) && is_close;
  if (!settings().is_in_range(target)) return {};
  if (has_endless_folds()) {
    const auto is_near = [&](double value) {
      return std::abs(value - target) < closing::reach * width;
    };
    if ((is_close && has_folded_at_loop_) || closest < closing::touching ||
        std::ranges::count_if(bifurcations_, is_near) >= closing::most_bifurcations)
      return ending_at_loop(point, true);
  } else if (stays_close && (agrees_in_stability(point) || closest < closing::touching)) {
    return ending_at_loop(point, agrees_in_stability(point));
  }
  return {};
}

std::vector<connections::Connection> EndingWatch::limit_of_cycles(
    const Point& point, const std::vector<connections::Passage>& passages) {
  const double tolerance = settings().options().tolerance;
  const double width = scaled().width();
  const auto slope_at = [](const Point& at) { return at.tangent[0] / at.tangent[1]; };
  if (std::abs(slope_at(point)) > std::max(tolerance, cycles::Problem::usual_tolerance) * width)
    return {};
  const auto refined = refine(*problem_, point, cycles::holding(1, point.x[1]), tolerance);
  if (!refined) return {};
  // The parameter converges exponentially in the period, so it has less than its slope left to go.
  connections::Connection limit{refined->point.x.head(1)};
  double left = std::min(std::abs(slope_at(point)), std::abs(slope_at(refined->point)));
  const double extrapolated =
      limit.parameters[0] + slope_at(refined->point) / period_ * lingering_time(passages);
  if (const double change =
          std::abs(extrapolated - std::exchange(extrapolated_limit_, extrapolated));
      change < left) {
    limit.parameters[0] = extrapolated;
    left = change;
  }
  if (left > tolerance * width) return {};
  limit.error = refined->errors[0] + left;
  return connections::loop_along(scaled(), refined->problem->sampled_finely(refined->point.x),
                                 passages, limit);
}

void EndingWatch::count_bifurcation(double parameter) {
  bifurcations_.push_back(parameter);
  if (loop_.empty()) return;
  has_folded_at_loop_ =
      std::abs(parameter - loop_.front().parameters[0]) < settings().invisible_width(parameter);
}

bool EndingWatch::has_endless_folds() const {
  return std::ranges::any_of(loop_.front().saddles, [](const connections::Equilibrium& saddle) {
    return winding_frequency(saddle) > 0;
  });
}

bool EndingWatch::agrees_in_stability(const Point& point) const {
  const connections::Connection& loop = loop_.front();
  const double contraction = connections::loop_contraction(scaled(), loop.saddles);
  if (!loop.defining_leg || std::isnan(contraction) ||
      point.spectrum.stability() == Stability::undecided)
    return true;
  // One multiplier tends to 0 or to infinity, and the others keep the saddle's further directions.
  return point.spectrum.unstable_count() ==
         loop.saddles.front().unstable_count() - (contraction > 0 ? 1 : 0);
}

StepResult EndingWatch::ending_at_loop(const Point& point, bool is_settled) const {
  const PointType type = type_of(loop_.front());
  StepResult result = ending({EndReason::point, type});
  for (const auto& connection : loop_)
    result.found_points.push_back(connection_point(settings(), connection, type));
  const std::string name = settings().name(type, {loop_.front().parameters[0]});
  const auto [low, high] = std::minmax({point.x[0], loop_.front().parameters[0]});
  Diagnostic diagnostic{Severity::warning, DoubtKind::point, Range{low, high}};
  if (has_endless_folds()) {
    diagnostic = {
        Severity::note, DoubtKind::point, diagnostic.place,
        fmt::format("{} joins a saddle-focus, near which folds and doublings of cycles never "
                    "end; those beyond the period {:.4g} are left out",
                    name, period_),
        "endless folds"};
  } else if (!is_settled) {
    if (is_next_to(point, loop_.front().parameters[0])) diagnostic.severity = Severity::note;
    diagnostic.text = fmt::format(
        "the cycles could be followed only to {}, so a bifurcation or a report between there and "
        "{} may be missing",
        settings().at(point.x[0]), name);
  }
  if (!diagnostic.text.empty())
    result.found_points.front().sequel = [diagnostic] { return Sequel{{}, {diagnostic}}; };
  return result;
}

StepResult EndingWatch::last_resort(const Point& point) {
  // A cycle that has outgrown the whole diagram, and still grows, is as good as unbounded.
  if (loop_.empty() && spread_ > outgrown_spread && spread_ == largest_spread_)
    return ending({EndReason::unbounded});
  if (loop_.empty() || !settings().is_in_range(loop_.front().parameters[0])) return {};
  return ending_at_loop(point, false);
}

}  // namespace furca::explore
