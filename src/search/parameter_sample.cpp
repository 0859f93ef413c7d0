#include "search/parameter_sample.hpp"

#include "equilibria/problem.hpp"
#include "equilibria/root_finder.hpp"
#include "linalg/pseudorandom.hpp"
#include "linalg/sparse.hpp"
#include "search/irregular.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

// A nudge is up to this share of a component, or of its scale if it can change sign.
constexpr double nudge_share = 0.02;

/// A bifurcation has no stability of its own, but may have such a mode beside the critical one.
bool has_growing_mode(const Solution& row) {
  if (!row.multipliers.empty()) return row.multipliers[0].log_modulus > search_blur;
  return !row.eigenvalues.empty() &&
         row.eigenvalues[0].real() > search_tolerance * std::abs(row.eigenvalues.back());
}

void learn_cycle(const model::ScaledSystem& scaled, Trap trap, const Solution& row,
                 bool is_undecided, ParameterSample& sample) {
  trap.state = store::state_in(scaled, row.values);
  const bool is_forward = trap.is_sure || is_undecided;
  if (!row.multipliers.empty() && row.multipliers[0].argument == 0)
    trap.multiplier = std::exp((is_forward ? 1 : -1) * row.multipliers[0].log_modulus);
  if (is_forward) {
    sample.traps.push_back(std::move(trap));
  } else if (systems::facts_of(scaled).cycles_enclose) {
    sample.backward_traps.push_back(std::move(trap));
  }
}

void learn_equilibrium(const model::ScaledSystem& scaled, Trap trap, const Solution& row,
                       bool is_undecided, ParameterSample& sample) {
  const bool repels = systems::facts_of(scaled).cycles_enclose && !row.eigenvalues.empty() &&
                      row.eigenvalues.back().real() > 0;
  Vector x = equilibria::unknowns_of(scaled, trap.signature);
  x[0] = sample.parameter;
  if (trap.is_sure || repels) {
    // From so close, Newton's method needs few steps, unless it is about to go elsewhere.
    const auto root =
        equilibria::RootFinder(scaled).damped(x, static_cast<int>(continuation::error_margin));
    x = root.value_or(x);
    equilibria::sign_equilibrium(scaled, x, trap.signature);
  }
  trap.state = x.tail(scaled.dimension());
  trap.has_one_way_out =
      std::ranges::count_if(row.eigenvalues, [](Complex one) { return one.real() > 0; }) == 1;
  if (!trap.is_sure) sample.other_equilibria.push_back(trap);
  if (repels) sample.backward_traps.push_back(trap);
  if (trap.is_sure || is_undecided) sample.traps.push_back(std::move(trap));
}

}  // namespace

bool ObservedAttractor::is_like(const model::System& system, const ObservedAttractor& other) const {
  if (attractor != other.attractor) return false;
  if (irregular && other.irregular) {
    const auto is_it = [&](const IrregularAttractor& own) {
      return overlap(system, own, *other.irregular);
    };
    return is_it(*irregular) || std::ranges::any_of(irregular_images, is_it);
  }
  if (!cycle || !other.cycle) return true;
  const auto is_it = [&](const continuation::Signature& own) {
    return are_neighbours(own, *other.cycle);
  };
  return is_it(*cycle) || std::ranges::any_of(cycle_images, is_it);
}

bool are_neighbours(const continuation::Signature& a, const continuation::Signature& b) {
  return a.is_comparable_to(b) &&
         a.offset_from(b).tail(a.coordinates.size() - 1).lpNorm<Eigen::Infinity>() <
             continuation::error_margin * nudge_share * a.spread();
}

void ParameterSample::learn(const Search& search) {
  const model::ScaledSystem& scaled = search.scaled;
  const auto& changes = search.store.changes();
  // A branch that ends on the range is not seen to cross its end.
  const double inset = accumulated_rounding * (scaled.width() + std::abs(parameter));
  const double inside =
      std::clamp(parameter, scaled.ranges[0].low + inset, scaled.ranges[0].high - inset);
  for (; learnt_changes < changes.size(); ++learnt_changes) {
    const store::KnownBranch& known = *changes[learnt_changes];
    for (auto* list : {&traps, &backward_traps, &other_equilibria})
      std::erase_if(*list, [&](const Trap& trap) { return trap.branch == &known; });

    for (const store::BranchInterpolant::Pass& pass :
         known.interpolant.crossings(inside / scaled.width())) {
      if (store::lies_outside(scaled, pass.signature)) continue;
      const Solution& from = known.branch.solutions[pass.segment];
      const Solution& to = known.branch.solutions[pass.segment + 1];
      const bool is_undecided = from.stability == Stability::undecided &&
                                to.stability == from.stability && !has_growing_mode(from) &&
                                !has_growing_mode(to);
      Trap trap{pass.taken_exactly(), &known, store::attracts(scaled, known, pass.segment)};
      if (from.slides || to.slides) {
        // One place stands for all of its circle.
        if (known.is_hidden && scaled.symmetry->motions().empty()) continue;
        trap.slides_in = &scaled;
      }
      const Solution& row = from.stability == Stability::undecided ? to : from;
      (trap.is_cycle() ? learn_cycle : learn_equilibrium)(scaled, trap, row, is_undecided, *this);
    }
  }
}

void ParameterSample::arm(const Search& search) {
  if (std::exchange(armed_changes, learnt_changes) == learnt_changes ||
      search.scaled.dimension() >= linalg::sparse_dimension)
    return;
  for (auto* list : {&traps, &backward_traps}) {
    for (Trap& trap : *list) {
      // Of very many images each draws in too few starts to repay an ellipsoid.
      if ((trap.branch != nullptr && trap.branch->is_hidden) || trap.slides_in != nullptr) continue;
      if (!trap.is_cycle() && !trap.ellipsoid && trap.is_sure == (list == &traps))
        trap.ellipsoid =
            Ellipsoid::around(search.scaled, parameter, trap.signature.centre(), list != &traps);
    }
  }
}

ObservedAttractor* ParameterSample::like(const model::System& system,
                                         const ObservedAttractor& observed) {
  const auto found = std::ranges::find_if(
      observations, [&](const ObservedAttractor& own) { return own.is_like(system, observed); });
  return found == observations.end() ? nullptr : &*found;
}

std::array<ParameterSample*, 2> neighbours_of(ParameterSamples& samples,
                                              const ParameterSample& sample) {
  const auto own = samples.find(sample.parameter);
  return {own == samples.begin() ? nullptr : &std::prev(own)->second,
          std::next(own) == samples.end() ? nullptr : &std::next(own)->second};
}

bool is_amid_irregular(ParameterSamples& samples, const ParameterSample& sample) {
  const auto is_narrow = [](const ObservedAttractor& one) { return one.is_narrow; };
  for (const std::size_t side : {0, 1}) {
    const ParameterSample* next = &sample;
    do {
      next = neighbours_of(samples, *next).at(side);
    } while (next != nullptr && !next->has_irregular() && !next->has_dweller &&
             (next->has_lingerer || next->has_drifter ||
              std::ranges::any_of(next->observations, is_narrow)));
    if (next != nullptr && next->has_irregular()) return true;
  }
  return false;
}

Gap gap_beside(const model::ScaledSystem& scaled, ParameterSamples& samples,
               const ParameterSample& sample, const ObservedAttractor& observed, std::size_t side) {
  // As a share of the range: so far, a state on an attractor mostly stays in its basin.
  constexpr double widest_gap = 1.0 / 16;
  const model::System& system = scaled.system();
  const double widest = observed.cycle ? 0 : widest_gap * scaled.width();
  Gap gap;
  for (ParameterSample* next = neighbours_of(samples, sample).at(side);
       next != nullptr &&
       (gap.untried.empty() || std::abs(next->parameter - sample.parameter) < widest);
       next = neighbours_of(samples, *next).at(side)) {
    const bool has_it = next->like(system, observed) != nullptr;
    if (has_it || next->parameter == observed.carried_to.at(side) ||
        (observed.irregular && next->has_transient))
      return {gap.untried, next, !has_it};
    gap.untried.push_back(next);
  }
  return gap;
}

void bridge_gaps(const model::ScaledSystem& scaled, ParameterSamples& samples) {
  for (auto& [value, sample] : samples) {
    for (const ObservedAttractor& observed : sample.observations) {
      const Gap gap = gap_beside(scaled, samples, sample, observed, 1);
      if (gap.end == nullptr || gap.is_lost || gap.untried.empty()) continue;
      const ObservedAttractor& other = *gap.end->like(scaled.system(), observed);
      if (gap_beside(scaled, samples, *gap.end, other, 0).is_lost) continue;
      for (ParameterSample* between : gap.untried)
        between->observations.emplace_back(observed).hits = 0;
    }
  }
}

bool may_be_transient(const ParameterSample& sample, const ObservedAttractor& observed,
                      const ParameterSample& next) {
  const bool may_leak = !sample.traps.empty() ||
                        (next.has_escape && next.observations.empty() && !next.has_stable_branch());
  return observed.irregular && !observed.has_endured &&
         (may_leak || observed.attractor.kind == AttractorKind::torus);
}

Vector nudged(const model::ScaledSystem& scaled, const Vector& state, int number) {
  const model::System& system = scaled.system();
  Pseudorandom random(number);
  // Every other one is much closer, since a small cycle round an equilibrium may have a small
  // basin.
  const double share = number % 2 == 0 ? 2 * square(nudge_share) : nudge_share;
  Vector offset(state.size());
  Vector invasion = Vector::Zero(state.size());
  for (Index i = 0; i < state.size(); ++i) {
    const bool keeps_side = system.keeps_side(i) && (state[i] != 0 || !system.is_mirrored(i));
    offset[i] =
        share * (keeps_side ? std::abs(state[i]) : scaled.scales[i] / 2) * random.off_zero();
    if (keeps_side && state[i] == 0) invasion[i] = 2 * square(nudge_share) * scaled.scales[i];
  }
  for (const double side : {1.0, -1.0}) {
    Vector start = state + side * offset + invasion;
    if (scaled.holds(start) && !scaled.is_outside(start)) return start;
  }
  return state;
}

}  // namespace furca::search
