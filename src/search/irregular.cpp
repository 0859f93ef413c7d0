#include "search/irregular.hpp"

#include "cycles/shape.hpp"
#include "flow/images.hpp"
#include "model/sliding.hpp"
#include "search/search.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

// Chaos has stretched perturbations by e to this power, and its exponent is so many times its
// error.
constexpr double chaotic_growth = 25;
constexpr double chaotic_significance = 4;
// A torus has been watched for so many steps.
constexpr double torus_steps = 4000;
// To endure, either takes so many times as long.
constexpr double endurance = 6;
// The extents of a torus are steady to this share. Components with less than that of the largest
// extent may be dying out.
constexpr double minor_extent = 0.02;

/// Whether the last quarter of `history` fills the same box as the one before, to `share`.
bool is_steady(const model::System& system, const flow::SampledOrbit& unitless, double share) {
  const Index quarter = unitless.size() / 4;
  const auto later = unitless.points().rightCols(quarter);
  const auto earlier = unitless.points().middleCols(unitless.size() - 2 * quarter, quarter);
  const Vector extents = later.rowwise().maxCoeff() - later.rowwise().minCoeff();
  Vector change = (later.rowwise().maxCoeff() - earlier.rowwise().maxCoeff()).cwiseAbs() +
                  (later.rowwise().minCoeff() - earlier.rowwise().minCoeff()).cwiseAbs();
  // That much may be the method's own error.
  if ((extents.array() < search_blur * later.rightCols<1>().array().abs().max(minor_extent)).all())
    return false;
  double largest = 0;
  for (Index i = 0; i < change.size(); ++i) {
    // A component that grows from next to nothing is stretched too, but not for ever.
    const double size = later.row(i).cwiseAbs().maxCoeff();
    if (system.has_invariant_axis(i) &&
        (size < square(search_blur) ? 1 : square(minor_extent)) * size >
            earlier.row(i).cwiseAbs().maxCoeff())
      return false;
    // An angle that goes round fills its whole turn.
    const double extent = unitless.chart()[i].within_turn(extents[i]);
    if (extent < extents[i]) change[i] = 0;
    largest = std::max(largest, extent);
  }
  return (change.array() < share * extents.array().max(minor_extent * largest)).all();
}

/// Whether some extent grows from quarter to quarter, by more than the method's error, and does not
/// slow down. However slowly it does so, such a trajectory is leaving.
bool spirals_out(const flow::SampledOrbit& unitless) {
  const Index quarter = unitless.size() / 4;
  Eigen::ArrayXXd extents(unitless.dimension(), 4);
  for (Index k = 0; k < 4; ++k) {
    const auto part = unitless.points().middleCols(k * quarter, quarter);
    extents.col(k) = part.rowwise().maxCoeff() - part.rowwise().minCoeff();
  }
  const Eigen::ArrayXXd gains = extents.rightCols(3) - extents.leftCols(3);
  for (Index i = 0; i < gains.rows(); ++i) {
    if (!unitless.chart()[i].is_angle && gains.row(i).minCoeff() > search_blur * extents(i, 0) &&
        gains(i, 2) > gains(i, 0) / 2 && gains(i, 1) > gains(i, 0) / 2)
      return true;
  }
  return false;
}

/// Whether a pattern may take far longer to drift round than all else takes to settle.
bool may_drift(const model::ScaledSystem& scaled) {
  constexpr int fewest_places = 12;
  return scaled.symmetry != nullptr && scaled.system().angles().empty() &&
         (scaled.symmetry->longest_turn() >= fewest_places || !scaled.symmetry->motions().empty());
}

/// `unitless`, with only what such a drift leaves as it is.
flow::SampledOrbit round_ring(const model::ScaledSystem& scaled, flow::SampledOrbit unitless) {
  for (Index k = 0; k < unitless.size(); ++k)
    unitless.points().col(k) = model::sizes_round_ring(scaled, unitless.points().col(k));
  return unitless;
}

/// What a measuring trajectory has shown of its attractor.
flow::SampledOrbit settled_part(const Trajectory& trajectory) {
  const flow::SampledOrbit& history = trajectory.history();
  return history.between(history.times()[history.size() / 4], history.times().back());
}

IrregularAttractor with_extent(const model::ScaledSystem& scaled, IrregularAttractor attractor,
                               const flow::SampledOrbit& orbit) {
  Solution extent;
  cycles::Quantities(scaled.fields->in(orbit.chart()))
      .describe(orbit, Vector::Constant(1, attractor.parameter), extent, /*is_closed=*/false);
  attractor.min = std::move(extent.min);
  attractor.max = std::move(extent.max);
  attractor.values = std::move(extent.values);
  return attractor;
}

}  // namespace

std::optional<IrregularAttractor> irregular_attractor(const model::ScaledSystem& scaled,
                                                      const Trajectory& trajectory,
                                                      Evidence evidence) {
  const Exponent exponent = trajectory.exponent();
  const double length = evidence == Evidence::enduring ? endurance : 1;
  const double share = evidence == Evidence::scant ? 0.5 : evidence == Evidence::usual ? 1 : 2;
  const auto steps = static_cast<double>(trajectory.history().size());
  const bool is_chaotic =
      exponent.growth > share * length * chaotic_growth &&
      exponent.value > std::min(share, 1.0) * chaotic_significance * exponent.error;
  // On a torus perturbations neither grow nor decay. The more they swing, the longer that takes to
  // show. What nearly closes may only be creeping towards a cycle.
  const bool is_neutral = trajectory.false_returns() < most_false_returns &&
                          (!trajectory.nearly_closes() || trajectory.goes_round() ||
                           trajectory.wanders() || !trajectory.may_skip) &&
                          std::abs(exponent.growth) < std::log(steps) - 2 &&
                          steps > std::max(length, std::sqrt(exponent.swing)) * torus_steps;
  if (!systems::facts_of(scaled).has_room_for_chaos || !(is_chaotic || is_neutral))
    return std::nullopt;
  if (!is_chaotic && is_barely_damped(scaled, trajectory)) return std::nullopt;
  // Steps that chatter across a thin layer stretch perturbations too, and within a single turn.
  if (is_chaotic && !oscillates(scaled, trajectory)) return std::nullopt;
  flow::SampledOrbit unitless = trajectory.history().in(scaled.chart());
  const double steadiness = is_chaotic ? 0.5 : minor_extent;
  if (!is_steady(scaled.system(), unitless, steadiness)) {
    if (!may_drift(scaled)) return std::nullopt;
    unitless = round_ring(scaled, std::move(unitless));
    if (!is_steady(scaled.system(), unitless, steadiness)) return std::nullopt;
  }
  if (!is_chaotic && spirals_out(unitless)) return std::nullopt;

  return with_extent(
      scaled,
      {trajectory.parameter, is_chaotic ? AttractorKind::chaos : AttractorKind::torus,
       exponent.value, std::max(exponent.error, is_chaotic ? 0 : std::abs(exponent.value))},
      settled_part(trajectory));
}

std::vector<IrregularAttractor> images_of(const model::ScaledSystem& scaled,
                                          const Trajectory& trajectory,
                                          const IrregularAttractor& found) {
  if (scaled.symmetry == nullptr || may_drift(scaled)) return {};
  const model::System& system = scaled.system();
  const flow::SampledOrbit orbit = settled_part(trajectory).in(scaled.chart());
  const Vector low = orbit.points().rowwise().minCoeff().cwiseProduct(scaled.scales);
  const Vector high = orbit.points().rowwise().maxCoeff().cwiseProduct(scaled.scales);
  // The boxes of the components tell which are worth describing.
  std::vector<IrregularAttractor> boxes;
  std::vector<IrregularAttractor> images;
  for (const model::Symmetry& symmetry : scaled.symmetry->elements()) {
    const Vector first = symmetry.of(low);
    const Vector second = symmetry.of(high);
    IrregularAttractor box{.min = Values(system.periods().size()),
                           .max = Values(system.periods().size())};
    for (Index i = 0; i < low.size(); ++i) {
      std::tie(box.min[system.number_of(i)], box.max[system.number_of(i)]) =
          std::minmax({first[i], second[i]});
    }
    if (std::ranges::any_of(boxes, [&](const auto& other) { return overlap(system, box, other); }))
      continue;
    if (!boxes.empty())
      images.push_back(with_extent(scaled, found, flow::image_of(scaled, symmetry, orbit)));
    boxes.push_back(std::move(box));
  }
  return images;
}

bool is_confined(const model::ScaledSystem& scaled, const Trajectory& trajectory,
                 bool has_been_outside) {
  const auto later = trajectory.history().points().rightCols(trajectory.history().size() / 4);
  std::vector<Index> zeros;
  for (const Index i : scaled.system().lengths()) {
    if (!trajectory.chart()[i].logarithmic &&
        later.row(i).cwiseAbs().maxCoeff() < square(search_tolerance))
      zeros.push_back(i);
  }
  zeros = scaled.system().invariant_subset(std::move(zeros));
  if (zeros.empty()) return false;
  const bool has_no_room = systems::facts_of(scaled).follows_rates &&
                           scaled.system().angles().empty() &&
                           systems::mode_count(scaled) - std::ssize(zeros) < 3;
  return has_no_room || trajectory.shadow(zeros).squaredNorm() > 0.5 ||
         (!has_been_outside && trajectory.coordinates(zeros).isZero(0));
}

bool lingers(const model::ScaledSystem& scaled, const Trajectory& trajectory) {
  const flow::SampledOrbit& history = trajectory.history();
  return history.size() > 4 && !leaves_domain(scaled, history) &&
         is_steady(scaled.system(), history.in(scaled.chart()), 0.5);
}

bool recedes(const model::ScaledSystem& scaled, const Trajectory& trajectory, Index part) {
  const Index quarter = trajectory.history().size() / 4 / part;
  if (quarter == 0) return false;
  flow::SampledOrbit unitless = trajectory.history().in(scaled.chart());
  for (const Index i : scaled.system().angles()) unitless.points().row(i).setZero();
  const auto size_in = [&](Index k) {
    return unitless.points().rightCols((4 - k) * quarter).leftCols(quarter).cwiseAbs().maxCoeff();
  };
  return size_in(0) < size_in(1) && size_in(1) < size_in(2) &&
         size_in(3) - size_in(2) > (size_in(2) - size_in(1)) / 2;
}

bool oscillates(const model::ScaledSystem& scaled, const Trajectory& trajectory) {
  const flow::SampledOrbit& history = trajectory.history();
  if (trajectory.has_skipped() && static_cast<double>(history.size()) < torus_steps) return true;
  if (history.size() == 0) return trajectory.false_returns() > 0;
  const flow::SampledOrbit unitless = history.in(scaled.chart());
  const auto later = unitless.points().rightCols(unitless.size() / 2);
  // The phase of a forcing goes round in any case.
  const Index count = later.rows() - (systems::facts_of(scaled).has_steady_states ? 0 : 1);
  for (Index i = 0; i < count && later.cols() > 1; ++i) {
    const auto row = later.row(i);
    const double extent = row.maxCoeff() - row.minCoeff();
    const double way = (row.tail(row.size() - 1) - row.head(row.size() - 1)).cwiseAbs().sum();
    if (extent > search_blur * (1 + row.cwiseAbs().maxCoeff()) &&
        way > 2 * plain_turns * unitless.chart()[i].within_turn(extent))
      return true;
  }
  return false;
}

bool chatters(const model::ScaledSystem& scaled, const Trajectory& trajectory) {
  const flow::SampledOrbit& history = trajectory.history();
  const auto rates = history.rates();
  for (Index k = history.size() - 1; k > history.size() / 2; --k) {
    if (rates.col(k).dot(rates.col(k - 1)) < 0 && history.times()[k] > history.times()[k - 1] &&
        scaled.system().has_pole_between(history.state(k), history.state(k - 1),
                                         trajectory.parameter))
      return true;
  }
  // Steps that follow the flow stretch a perturbation only a little.
  constexpr double chatter_growth = 0.4;
  return systems::facts_of(scaled).is_integrated && trajectory.log_growth > 2 * chaotic_growth &&
         trajectory.log_growth > chatter_growth * static_cast<double>(trajectory.history().size());
}

bool keeps_volumes(const model::ScaledSystem& scaled, double parameter,
                   const flow::SampledOrbit& orbit) {
  if (orbit.size() == 0) return false;
  model::FieldEvaluator evaluator(scaled.fields->in(orbit.chart()));
  evaluator.set_parameters(Vector::Constant(1, parameter));
  for (Index k = orbit.size() - 1; k >= 0; --k) {
    evaluator.choose_modes(orbit.points().col(k));
    if (!evaluator.linearise(orbit.points().col(k))) return false;
    const double change = systems::kind_of(scaled).change_of_volume(evaluator);
    if (!(std::abs(change) <= static_cast<double>(orbit.dimension()) * accumulated_rounding))
      return false;
  }
  return true;
}

bool is_barely_damped(const model::ScaledSystem& scaled, const Trajectory& trajectory) {
  const flow::SampledOrbit& history = trajectory.history();
  const systems::Facts facts = systems::facts_of(scaled);
  if (!facts.follows_rates || facts.has_memory || history.size() == 0) return false;
  model::FieldEvaluator evaluator(scaled.fields->plain());
  evaluator.set_parameters(Vector::Constant(1, trajectory.parameter));
  const auto stride = static_cast<Index>(std::sqrt(history.size()));
  double shrinking = 0;
  for (Index k = stride; k < history.size() && shrinking < 1; k += stride) {
    evaluator.choose_modes(history.state(k));
    if (!evaluator.linearise(history.state(k)) || !(evaluator.divergence() < 0)) return false;
    shrinking -= evaluator.divergence() * (history.times()[k] - history.times()[k - stride]);
  }
  return shrinking < 1;
}

bool overlap(const model::System& system, const IrregularAttractor& a,
             const IrregularAttractor& b) {
  for (std::size_t k = 0; k < a.min.size(); ++k) {
    if (system.goes_round(static_cast<Index>(k))) continue;
    const bool moves = std::min(a.max[k] - a.min[k], b.max[k] - b.min[k]) >
                       square(minor_extent) * std::max(std::abs(a.max[k]), std::abs(b.max[k]));
    if (moves && (a.max[k] < b.min[k] || b.max[k] < a.min[k])) return false;
  }
  return a.kind == b.kind;
}

bool leaves_domain(const model::ScaledSystem& scaled, const flow::SampledOrbit& orbit) {
  // The search's trajectories are rough, and may lie in a face.
  for (Index k = 0; k < orbit.size() && !scaled.system().faces().empty(); ++k) {
    if (scaled.clearance(orbit.state(k)) < -search_blur) return true;
  }
  return false;
}

}  // namespace furca::search
