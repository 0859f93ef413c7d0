#include "search/irregular.hpp"

#include "cycles/shape.hpp"

namespace furca::search {
namespace {

// Chaos has stretched perturbations by e to these powers, alone and beside another attractor that
// it may leak to, and its exponent is so many times its error.
constexpr double chaotic_growth = 50;
constexpr double rivalled_growth = 400;
constexpr double chaotic_significance = 4;
// On a torus perturbations grow only by shear, which is linear in time, so by less than e to this
// power; and it has been watched for so many steps.
constexpr double neutral_growth = 6;
constexpr Index torus_steps = 5000;
// Weak chaos at the end of a cascade looks like a torus for much longer.
constexpr Index unexpected_torus_steps = 20000;
// The extents of two halves of a history agree to these shares, on a torus and in chaos.
constexpr double torus_steadiness = 0.02;
constexpr double chaos_steadiness = 0.5;
// Components with less than this share of the largest extent may be dying out.
constexpr double minor_extent = 0.02;
constexpr double invading_growth = 1e3;

/// Whether the last quarter of `history` fills the same box as the one before, to `share`.
bool is_steady(const model::System& system, const flow::Trace& scaled, double share) {
  const Index quarter = scaled.size() / 4;
  const auto later = scaled.points().rightCols(quarter);
  const auto earlier = scaled.points().middleCols(scaled.size() - 2 * quarter, quarter);
  const Vector extents = later.rowwise().maxCoeff() - later.rowwise().minCoeff();
  Vector change = (later.rowwise().maxCoeff() - earlier.rowwise().maxCoeff()).cwiseAbs() +
                  (later.rowwise().minCoeff() - earlier.rowwise().minCoeff()).cwiseAbs();
  double largest = 0;
  for (Index i = 0; i < change.size(); ++i) {
    // A component that grows from next to nothing is stretched too, but not for ever.
    if (system.has_invariant_axis(i) &&
        later.row(i).cwiseAbs().maxCoeff() > invading_growth * earlier.row(i).cwiseAbs().maxCoeff())
      return false;
    // An angle that goes round fills its whole turn.
    const bool goes_round = scaled.chart()[i].is_angle && extents[i] > 1;
    if (goes_round) change[i] = 0;
    largest = std::max(largest, goes_round ? 1 : extents[i]);
  }
  return (change.array() < share * extents.array().max(minor_extent * largest)).all();
}

}  // namespace

std::optional<IrregularAttractor> irregular_attractor(const model::Frame& frame, const Trial& trial,
                                                      Rivalry rivalry, bool expects_torus) {
  const Exponent exponent = trial.exponent();
  const bool is_chaotic =
      exponent.growth > (rivalry == Rivalry::open ? rivalled_growth : chaotic_growth) &&
      exponent.value > chaotic_significance * exponent.error;
  // What nearly closes beside a known attractor may only be creeping towards it.
  const bool is_neutral =
      std::abs(exponent.growth) < neutral_growth &&
      trial.history().size() > (expects_torus ? torus_steps : unexpected_torus_steps) &&
      !(rivalry != Rivalry::none && trial.nearly_closes());
  if (!frame.system().may_be_irregular() || !(is_chaotic || is_neutral)) return std::nullopt;
  const flow::Trace scaled = trial.history().in(frame.chart());
  if (!is_steady(frame.system(), scaled, is_chaotic ? chaos_steadiness : torus_steadiness))
    return std::nullopt;

  Solution extent;
  const flow::Trace& history = trial.history();
  cycles::Quantities(frame.fields->in(trial.chart()))
      .describe(history.between(history.times()[history.size() / 4], history.times().back()),
                Vector::Constant(1, trial.parameter), extent);
  return IrregularAttractor{
      trial.parameter, is_chaotic ? AttractorKind::chaos : AttractorKind::torus,
      exponent.value,  std::max(exponent.error, is_chaotic ? 0 : std::abs(exponent.value)),
      extent.min,      extent.max};
}

bool lingers(const model::Frame& frame, const Trial& trial) {
  const flow::Trace& history = trial.history();
  return history.size() > torus_steps && !leaves_domain(frame, history) &&
         is_steady(frame.system(), history.in(frame.chart()), chaos_steadiness);
}

bool overlap(const model::System& system, const IrregularAttractor& a,
             const IrregularAttractor& b) {
  for (std::size_t k = 0; k < a.min.size(); ++k) {
    if (k < system.periods().size() && system.periods()[k] > 0) continue;
    const double slack = minor_extent * std::max(std::abs(a.max[k]), std::abs(b.max[k]));
    const bool moves = a.max[k] - a.min[k] > slack && b.max[k] - b.min[k] > slack;
    if (moves && (a.max[k] < b.min[k] || b.max[k] < a.min[k])) return false;
  }
  return a.kind == b.kind;
}

bool leaves_domain(const model::Frame& frame, const flow::Trace& orbit) {
  // The search's trajectories are rough, and may lie in a face.
  constexpr double rough_margin = 1e-3;
  for (Index k = 0; k < orbit.size() && !frame.system().faces().empty(); ++k) {
    if (frame.clearance(orbit.state(k)) < -rough_margin) return true;
  }
  return false;
}

}  // namespace furca::search
