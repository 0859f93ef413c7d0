#include "search/scales.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "equilibria/root_finder.hpp"
#include "linalg/pseudorandom.hpp"
#include "linalg/sparse.hpp"
#include "search/reach.hpp"
#include "search/values.hpp"
#include "systems/kind.hpp"

namespace furca::search {
namespace {

// A size is far from another at this ratio, and nothing beside it at this share.
constexpr double far_ratio = 32;
constexpr double nothing_share = 1e-6;
// A scale is this many times a typical equilibrium, since orbits swing beyond it.
constexpr double scale_headroom = 3;
// The first guesses lie round `initial`. Where a scale is unknown, more follow, of any size within
// so many decades of 1.
constexpr int plain_guesses = 6;
constexpr int blind_guesses = 45;
constexpr double blind_decades = 9;

double power_of_two(double size) {
  return std::exp2(std::round(std::log2(size)));
}

/// The upper quartile. One that is far out must not set the scale for all the others.
double typical_of(std::vector<double> sizes) {
  std::ranges::sort(sizes);
  return sizes.empty() ? 0 : sizes[(3 * sizes.size()) / 4];
}

double width_of(const model::Variable& variable) {
  return variable.domain.high - variable.domain.low;
}

/// Scales from what the model says outright; 0 where it says nothing.
Vector stated_scales(const model::System& system) {
  Vector scales(system.dimension());
  for (Index i = 0; i < scales.size(); ++i) {
    const model::Variable& variable = system.variable(i);
    scales[i] = std::isfinite(width_of(variable)) ? width_of(variable)
                                                  : std::abs(variable.initial.value_or(0));
  }
  for (const Index i : system.angles()) scales[i] = system.variable(i).period;
  return scales;
}

/// Guess number `k`, as [parameter, state]. It sets the scales that are not `stated` to match: in
/// turn to one size for all, and to one for each.
Vector choose_guess(model::ScaledSystem& scaled, const Vector& stated, double parameter, int k,
                    Pseudorandom& random) {
  const Index n = scaled.dimension();
  const auto any_size = [&] {
    return k < plain_guesses ? 1 : std::pow(10.0, random.between(-blind_decades, blind_decades));
  };
  const double common = any_size();
  for (Index i = 0; i < n; ++i)
    scaled.scales[i] = stated[i] > 0 ? stated[i] : k % 2 == 0 ? common : any_size();
  Vector guess(n + 1);
  guess << nth_value(scaled.ranges[0], 2 + k % 3), initial_state(scaled, parameter);
  // `initial` belongs to the model's own value, but at an end of the range terms tend to vanish.
  if (k == 0 && parameter != scaled.ranges[0].low && parameter != scaled.ranges[0].high)
    guess[0] = parameter;
  for (Index i = 0; i < n && k >= plain_guesses / 2; ++i) {
    const auto [low, high] = scaled.system().variable(i).domain;
    guess[i + 1] = std::isfinite(high - low) ? random.between(low, high)
                                             : guess[i + 1] + scaled.scales[i] * random.next();
  }
  return guess;
}

/// The root from `guess`, with 0 for each component that a few further steps do not confirm.
std::optional<Vector> settled_root(const model::ScaledSystem& scaled, const Vector& guess) {
  const Index n = scaled.dimension();
  equilibria::RootFinder finder(scaled);
  // From a guess of the wrong size, Newton's method only halves its error at first.
  auto root = finder.damped(guess, 2 * std::numeric_limits<double>::digits);
  if (!root || scaled.clearance(root->tail(n)) < -nothing_share) return std::nullopt;
  // What is below the rounding of the steps must come back from 0 to count.
  Vector start = *root;
  for (Index i = 0; i < n; ++i) {
    const double size = std::abs(start[i + 1]);
    if (size <
        (scaled.system().has_invariant_axis(i) ? square(epsilon) : epsilon) * scaled.scales[i])
      start[i + 1] = 0;
  }
  const auto again = finder.damped(start, 3);
  if (!again) return std::nullopt;
  const auto is_confirmed =
      (*again - *root).array().abs() <= std::sqrt(nothing_share) * root->array().abs();
  return is_confirmed.select(*root, 0);
}

/// A few equilibria, as [parameter, state]. Those with the fewest zeros come first.
std::vector<Vector> sample_equilibria(model::ScaledSystem scaled, double parameter) {
  const Vector stated = scaled.scales;
  const int tries = scaled.dimension() >= linalg::sparse_dimension ? 1
                    : (stated.array() == 0).any()                  ? blind_guesses
                                                                   : plain_guesses;
  Pseudorandom random;
  std::vector<Vector> found;
  for (int k = 0; k < tries && std::ssize(found) / 2 < plain_guesses; ++k) {
    const auto root = settled_root(scaled, choose_guess(scaled, stated, parameter, k, random));
    const auto is_same = [&](const Vector& other) {
      return ((other - *root).array().abs() <= nothing_share * root->array().abs()).all();
    };
    if (root && std::ranges::none_of(found, is_same)) found.push_back(*root);
  }
  std::ranges::stable_sort(found, {},
                           [](const Vector& root) { return (root.array() == 0).count(); });
  return found;
}

/// Of component `i`.
double typical_size(const std::vector<Vector>& roots, Index i) {
  std::vector<double> sizes;
  sizes.reserve(roots.size());
  for (const Vector& root : roots) sizes.push_back(std::abs(root[i + 1]));
  const double rounding = sizes.empty() ? 0 : accumulated_rounding * std::ranges::max(sizes);
  std::erase_if(sizes, [=](double size) { return size <= rounding; });
  return typical_of(std::move(sizes));
}

/// Drops the largest roots, as long as their size would blur the others. Steps grow with the state,
/// so a small scale serves them too.
void drop_far_roots(const model::Fields& fields, std::vector<Vector>& roots) {
  // The same goes for a root round which the field changes far faster than its size says, as a wave
  // does far out.
  const auto is_blurred_itself = [&](const Vector& root) {
    Reach reach(fields, root);
    for (Index i = 0; i + 1 < root.size() && reach.is_known(); ++i) {
      if (root[i + 1] != 0 && reach.changes_within(i, root[i + 1] / square(far_ratio))) return true;
    }
    return false;
  };
  if (roots.size() > 2 && !std::ranges::all_of(roots, is_blurred_itself))
    std::erase_if(roots, is_blurred_itself);
  while (roots.size() > 2) {
    const Index n = roots[0].size() - 1;
    Vector sizes = Vector::NullaryExpr(n, [&](Index i) { return typical_size(roots, i); });
    const auto is_blurred = [&](const Vector& a) {
      return std::ranges::any_of(roots, [&](const Vector& b) {
        const auto gap = (a - b).tail(n).array().abs();
        const auto size = a.tail(n).array().abs() + b.tail(n).array().abs();
        return (size <= nothing_share * sizes.array()).all() && (far_ratio * gap > size).any();
      });
    };
    if (std::ranges::none_of(roots, is_blurred)) return;
    sizes = (sizes.array() > 0).select(sizes, infinity);
    roots.erase(std::ranges::max_element(
        roots, {}, [&](const Vector& root) { return root.tail(n).cwiseQuotient(sizes).norm(); }));
  }
}

/// Raises the `doubtful` scales to the reach of the linearisation at `x`; or, for a component in
/// which the field is linear, to the size that the others drive it to.
void raise_scales(const model::Fields& fields, const Vector& x, const std::vector<Index>& doubtful,
                  Vector& scales) {
  Reach reach(fields, x);
  if (!reach.is_known()) return;
  const Vector sizes = x.tail(scales.size()).cwiseAbs();
  std::vector<Index> linear;
  for (const Index i : doubtful) {
    const double distance = reach.of_entries(i);
    const double width = width_of(fields.system().variable(i));
    if (distance == 0 && sizes[i] < nothing_share * width && std::isfinite(width))
      scales[i] = width;
    if (distance == 0) linear.push_back(i);
    // Where it has a size of its own, a far reach only says that the field is nearly linear.
    const double most =
        square(far_ratio) * sizes[i] > distance ? square(scale_headroom) * sizes[i] : infinity;
    scales[i] = std::max(scales[i], std::min(2 * distance, most));
  }
  // A chain of them takes a pass for each link. Only what is far too small is raised, or a loop
  // would inflate itself.
  for (std::size_t pass = 0; pass < std::min<std::size_t>(linear.size(), 3); ++pass) {
    for (const Index i : linear) {
      const double driven = reach.driven(i, scales);
      if (far_ratio * std::max(scales[i], far_ratio * sizes[i]) < driven) scales[i] = driven;
    }
  }
}

/// A start that lies far beyond both the equilibria and all that is nonlinear round them only
/// falls towards them, and would blur what happens there.
void discount_far_start(const model::Fields& fields, const std::vector<Vector>& roots,
                        Vector& scales) {
  for (const Index i : fields.system().lengths()) {
    const double most = scales[i] / (square(far_ratio) * scale_headroom);
    double size = typical_size(roots, i);
    for (std::size_t k = 0; k < roots.size() && size < most; ++k) {
      Reach reach(fields, roots[k]);
      const double distance = reach.is_known() ? reach.of_rates(i) : 0;
      size = distance > 0 ? std::max(size, distance) : infinity;
    }
    if (size < most) scales[i] = far_ratio * size;
  }
}

/// A profile has one scale.
void even_profiles(const model::System& system, Vector& scales) {
  std::map<std::size_t, double> largest;
  for (Index i = 0; i < scales.size(); ++i) {
    if (const auto& profile = system.variable(i).profile)
      largest[*profile] = std::fmax(largest[*profile], scales[i]);
  }
  for (Index i = 0; i < scales.size(); ++i) {
    if (const auto& profile = system.variable(i).profile) scales[i] = largest[*profile];
  }
}

}  // namespace

Vector initial_state(const model::ScaledSystem& scaled, double parameter) {
  Vector state = scaled.system().initial_at(parameter);
  for (Index i = 0; i < state.size(); ++i) {
    const model::Variable& variable = scaled.system().variable(i);
    const auto [low, high] = variable.domain;
    const double half = scaled.scales[i] / 2;
    const double inside = std::isfinite(high - low) ? (low + high) / 2
                          : std::isfinite(low)      ? low + half
                          : std::isfinite(high)     ? high - half
                                                    : half;
    if (std::isnan(state[i])) state[i] = inside;
  }
  return state;
}

Vector guess_scales(const model::Fields& fields, Range range, double parameter) {
  const model::System& system = fields.system();
  const Index n = system.dimension();
  const Vector stated = stated_scales(system);
  std::vector<Vector> anchors = sample_equilibria({&fields, stated, {range}}, parameter);
  drop_far_roots(fields, anchors);
  const bool has_roots = !anchors.empty();

  Vector scales = stated;
  std::vector<Index> doubtful;
  for (const Index i : system.lengths()) {
    const model::Variable& variable = system.variable(i);
    scales[i] =
        scale_headroom * std::max(typical_size(anchors, i), std::abs(variable.initial.value_or(0)));
    // At a single node, the terms that balance are those of the grid.
    if (4 * scale_headroom * scales[i] < width_of(variable) && !variable.profile)
      doubtful.push_back(i);
  }
  if (!has_roots) {
    Vector& start = anchors.emplace_back(n + 1);
    start << parameter, initial_state({&fields, stated, {range}}, parameter);
    // A forcing drives nothing at a phase where it stands still.
    if (!systems::facts_of(system).has_steady_states)
      start[n] += model::off_half * scales[n - 1] / 4;
  }
  if (has_roots && n < linalg::sparse_dimension) discount_far_start(fields, anchors, scales);
  for (std::size_t k = 0;
       k < std::min<std::size_t>(anchors.size(), 3) && n < linalg::sparse_dimension; ++k)
    raise_scales(fields, anchors[k], doubtful, scales);
  even_profiles(system, scales);

  for (const Index i : system.lengths()) {
    const double width = width_of(system.variable(i));
    const bool is_bounded = std::isfinite(width);
    const bool is_known =
        std::isfinite(scales[i]) && scales[i] > (is_bounded ? square(nothing_share) * width : 0);
    scales[i] = power_of_two(!is_bounded             ? (is_known ? scales[i] : 1)
                             : is_known && has_roots ? std::min(width, 2 * scales[i])
                                                     : width);
  }
  return scales;
}

Vector corrected_scales(const model::System& system, Vector guessed,
                        const std::vector<Pilot>& pilots) {
  // Trajectories that never leave zero show only the errors of their integration.
  const auto has_left_zero = [&](const Pilot& pilot) {
    Vector reach = system.state_of(pilot.high.cwiseMax(-pilot.low)).cwiseAbs();
    reach(system.angles()).setZero();
    return (reach.array() > nothing_share * guessed.array()).any();
  };
  if (std::ranges::none_of(pilots, has_left_zero)) return guessed;
  const double largest_guess = guessed.maxCoeff();
  for (const Index i : system.lengths()) {
    if (system.placement(i).origin != 0) continue;
    const Index number = system.number_of(i);
    std::vector<double> sizes;
    double peak = 0;

    const bool starts_at_zero = system.variable(i).initial == 0.0;
    bool is_rising = starts_at_zero;
    // Steps between equilibria grow with the state anyway, so those raise a scale no further than
    // leaves `initial` resolved: its own value, or the others' where that is zero.
    const double largest = (starts_at_zero ? largest_guess : guessed[i]) / search_tolerance;
    for (const Pilot& pilot : pilots) {
      if (pilot.is_lost()) continue;
      // One that has not settled may be on its way to infinity.
      const double size = pilot.size[number];
      if (pilot.outcome == Outcome::open && size > 2 * far_ratio * guessed[i] &&
          !std::isfinite(width_of(system.variable(i))))
        continue;
      sizes.push_back(pilot.outcome == Outcome::revolution ? size : std::min(size, largest));
      const double own_peak = std::max(-pilot.low[number], pilot.high[number]);
      peak = std::max(peak, own_peak);
      is_rising = is_rising && pilot.outcome == Outcome::open &&
                  size + nothing_share * search_tolerance * guessed[i] >= own_peak / 2;
    }
    if (!(peak > 0)) continue;
    const double settled = typical_of(std::move(sizes));
    // A trajectory that starts next to an equilibrium at zero says nothing of the others, and
    // nor does one that is still on its way up.
    const double most =
        settled > nothing_share * peak && !is_rising ? 2 * far_ratio * peak : infinity;
    const double scale =
        std::min(std::clamp(guessed[i],
                            std::max(settled, std::min(peak, largest) / square(far_ratio)), most),
                 width_of(system.variable(i)));
    guessed[i] = power_of_two(scale);
  }
  even_profiles(system, guessed);
  return guessed;
}

std::vector<double> far_centres(const model::ScaledSystem& scaled, const std::vector<Pilot>& pilots,
                                double parameter) {
  const model::System& system = scaled.system();
  const Index n = scaled.dimension();
  std::vector<double> centres(system.periods().size());
  if (n >= linalg::sparse_dimension) return centres;
  Vector x(n + 1);
  x << parameter, initial_state(scaled, parameter);
  Matrix seen(n, pilots.size() + 2);
  Index count = 0;
  // What matters is where trajectories go, and not where they start.
  if (pilots.empty() && system.initial_at(parameter).allFinite()) seen.col(count++) = x.tail(n);
  for (const Pilot& pilot : pilots) {
    if (!pilot.is_lost()) seen.col(count++) = system.state_of(pilot.last);
  }
  if (const auto root = systems::facts_of(system).has_steady_states
                            ? equilibria::RootFinder(scaled).damped(x)
                            : std::nullopt)
    seen.col(count++) = root->tail(n);
  if (count == 0) return centres;
  const Vector low = seen.leftCols(count).rowwise().minCoeff();
  const Vector high = seen.leftCols(count).rowwise().maxCoeff();
  const Vector allowed = (low + high).cwiseAbs() / (2 * far_ratio);
  if (((high - low).array() >= allowed.array()).all()) return centres;

  x.tail(n) = seen.col(count - 1);
  Reach reach(*scaled.fields, x);
  if (!reach.is_known()) return centres;
  Vector extents = scaled.scales;
  std::vector<Index> linear;
  for (const Index i : system.lengths()) {
    const Index number = system.number_of(i);
    const auto holds_it = [=](const ConservedTotal& total) { return total.weights[number] != 0; };
    // These have an origin that means something.
    if (system.has_invariant_axis(i) || system.is_mirrored(i) || system.placement(i).origin != 0 ||
        std::ranges::any_of(system.totals(), holds_it) || high[i] - low[i] >= allowed[i])
      continue;
    const double distance = std::min(reach.of_rates(i), width_of(system.variable(i)));
    if (distance == 0 && !system.is_nonnegative(i)) linear.push_back(i);
    if (distance == 0 || distance >= allowed[i]) continue;
    extents[i] = std::max(high[i] - low[i], distance);
    centres[number] = x[i + 1];
  }
  for (const Index i : linear) extents[i] = high[i] - low[i];
  for (const Index i : linear) {
    const double extent = std::max(high[i] - low[i], reach.driven(i, extents));
    if (extent > 0 && extent < allowed[i]) centres[system.number_of(i)] = (low[i] + high[i]) / 2;
  }
  return centres;
}

std::vector<double> typical_sizes(const std::vector<Pilot>& pilots) {
  std::vector<double> typical;
  for (Index j = 0; j < pilots.front().size.size(); ++j) {
    std::vector<double> sizes;
    for (const Pilot& pilot : pilots) {
      if (!pilot.is_lost()) sizes.push_back(std::abs(pilot.last[j]));
    }
    if (sizes.empty()) break;
    std::sort(sizes.begin(), sizes.end());
    typical.push_back(sizes[sizes.size() / 2]);
  }
  return typical;
}

}  // namespace furca::search
