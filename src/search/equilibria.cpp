#include <algorithm>

#include "connections/equilibrium.hpp"
#include "equilibria/problem.hpp"
#include "equilibria/root_finder.hpp"
#include "linalg/pseudorandom.hpp"
#include "search/parallel.hpp"
#include "search/search.hpp"
#include "search/values.hpp"

namespace furca::search {
namespace {

struct NewtonEffort {
  Index largest_dimension;
  int values;
  int starts;  ///< at each value
  int starts_per_variable;
};
constexpr std::array<NewtonEffort, 3> newton_efforts{
    {{12, 7, 16, 6}, {100, 3, 16, 0}, {std::numeric_limits<Index>::max(), 1, 4, 0}}};
// A smaller model takes less time than threads cost.
constexpr Index largest_serial_dimension = 2;
constexpr std::size_t most_asked_values = 12;
// A branch that is bounded and not closed reaches an end of the range, however short it is. So a
// small model is also searched this share of the range from each end.
constexpr double end_inset = 1.3e-5;
constexpr int polishing_iterations = 8;
constexpr int searching_iterations = 30;
// In widths of the box: further out, Newton's method has only run away to where the field fades.
constexpr double runaway_excess = 1e3;
// So many points of each face must show the flow entering, for the domain to be taken as a trap.
constexpr int samples_per_face = 64;
// Where the indices do not add up, this many times the starts are tried.
constexpr int second_effort = 8;

bool is_same_root(const model::Frame& frame, const Vector& a, const Vector& b) {
  continuation::Signature first;
  continuation::Signature second;
  equilibria::sign_equilibrium(frame, a, first);
  equilibria::sign_equilibrium(frame, b, second);
  return is_same(first, second);
}

/// The equilibria that are not known, from starts at one value of the parameter and within `spread`
/// of it.
std::vector<Vector> find_equilibria(const Search& search, double parameter, double spread,
                                    int first, int starts) {
  const model::Frame& frame = search.frame;
  const Index n = frame.dimension();
  equilibria::RootFinder finder(frame);
  std::vector<Vector> known = search.atlas.equilibria_at(parameter);
  for (Vector& guess : known) guess = finder.damped(guess, polishing_iterations).value_or(guess);
  std::vector<Vector> found;
  Pseudorandom random(first);
  Vector guess(n + 1);
  for (int k = 0; k < starts; ++k) {
    guess << parameter, search.box.sample(first + k);
    // The pairs of starts, one inside and one on a face, take turns with the three methods.
    const int method = (k / 2) % 3;
    if (method == 2) {
      guess[0] = std::clamp(parameter + spread * random.between(-1, 1), frame.ranges[0].low,
                            frame.ranges[0].high);
    }
    const auto root = method == 0   ? finder.damped(guess, searching_iterations)
                      : method == 1 ? finder.deflated(guess, known)
                                    : finder.nearest(guess);
    if (!root || !root->allFinite() || search.box.excess(root->tail(n)) > runaway_excess) continue;
    const auto is_it = [&](const Vector& other) { return is_same_root(frame, other, *root); };
    if (std::any_of(known.begin(), known.end(), is_it)) continue;
    if (method != 2) known.push_back(*root);
    // A rate such as x / (K + x) has a pole at a negative x, and what lies behind it means nothing.
    if (!frame.is_outside(root->tail(n)) ||
        !frame.system().has_pole_between(root->tail(n), search.box.inside(), (*root)[0]))
      found.push_back(*root);
  }
  return found;
}

/// Whether the domain is a box, and the flow enters it all round.
bool is_trapped(const Search& search, double parameter) {
  const model::System& system = search.frame.system();
  const Index n = system.dimension();
  if (!search.record.box_is_domain || !system.angles().empty() || !system.totals().empty() ||
      system.surface_count() > 0)
    return false;
  model::Probe probe(search.frame.fields->plain());
  probe.set_parameters(Vector::Constant(1, parameter));
  Pseudorandom random;
  Vector state(n);
  for (Index count = 0; count < 2 * n * samples_per_face; ++count) {
    // Edges and corners are where the flow most often leaves.
    for (Index i = 0; i < n; ++i) {
      const auto [low, high] = system.variable(i).domain;
      state[i] = std::lerp(low, high, std::clamp(random.between(-0.5, 1.5), 0.0, 1.0));
    }
    const Index i = count / 2 % n;
    const bool is_upper = count % 2 == 0;
    state[i] = is_upper ? system.variable(i).domain.high : system.variable(i).domain.low;
    if (!probe.evaluate(state) || !(is_upper ? probe.rate()[i] < 0 : probe.rate()[i] > 0))
      return false;
  }
  return true;
}

/// In a trap, the equilibria with an even number of unstable eigenvalues are one more than the
/// others (Poincare and Hopf). Returns false if the known ones surely are not.
bool indices_add_up(const Search& search, double parameter) {
  if (!is_trapped(search, parameter)) return true;
  connections::EquilibriumFinder finder(search.frame);
  int sum = 0;
  for (const Vector& x : search.atlas.equilibria_at(parameter)) {
    const auto equilibrium = finder.near(x.tail(x.size() - 1), x.head(1));
    if (!equilibrium || equilibrium->is_singular() ||
        equilibrium->unstable_count() != equilibrium->spectrum.most_unstable_count())
      return true;
    sum += equilibrium->unstable_count() % 2 == 0 ? 1 : -1;
  }
  return sum == 1;
}

}  // namespace

std::optional<double> search_equilibria(Search& search) {
  const model::Frame& frame = search.frame;
  const NewtonEffort effort = *std::find_if(
      newton_efforts.begin(), newton_efforts.end(),
      [&](const NewtonEffort& some) { return frame.dimension() <= some.largest_dimension; });
  const int starts =
      effort.starts + effort.starts_per_variable * static_cast<int>(frame.dimension());
  // The values that are asked for come last, so that they change none of the other starts.
  std::vector<double> values = spread_over(frame.ranges[0], effort.values);
  for (const double value : values_between_points(frame, search.atlas, values, 2 * effort.values))
    values.push_back(value);
  if (effort.starts_per_variable > 0) {
    const auto [low, high] = frame.ranges[0];
    values.insert(values.end(), {std::lerp(low, high, end_inset), std::lerp(high, low, end_inset)});
  }
  for (std::size_t k = 0; k < std::min(search.asked.size(), most_asked_values); ++k)
    values.push_back(beside(frame, search.asked[k]));
  auto& recorded = search.record.parameter_values;
  recorded.insert(recorded.end(), values.begin(), values.end());
  search.record.newton_starts += starts * static_cast<int>(values.size());

  const double spread = frame.width() / effort.values;
  std::vector<std::vector<Vector>> found(values.size());
  const auto search_at = [&](std::size_t k) {
    found[k] = find_equilibria(search, values[k], spread, starts * static_cast<int>(k), starts);
  };
  for_each_in_parallel(values.size(),
                       frame.dimension() > largest_serial_dimension ? search.options.threads : 1,
                       search_at, [&] { return search.proceed("searching for equilibria"); });
  for (const auto& roots : found) {
    for (const Vector& root : roots) search.follow_equilibrium(root);
  }
  for (const double value : values) {
    if (effort.starts_per_variable == 0 || indices_add_up(search, value)) continue;
    const int first = std::exchange(search.record.newton_starts,
                                    search.record.newton_starts + second_effort * starts);
    for (const Vector& root : find_equilibria(search, value, spread, first, second_effort * starts))
      search.follow_equilibrium(root);
    if (!indices_add_up(search, value)) return value;
  }
  return std::nullopt;
}

}  // namespace furca::search
