#include "portrait/basins.hpp"

#include <fmt/format.h>

#include "model/configure.hpp"
#include "portrait/fates.hpp"

namespace furca::portrait {
namespace {

// In cells of the grid: wide enough for each to be met by many trajectories.
constexpr double track_width = 4;

/// The components of the state that are on the axes.
std::array<Index, 2> components_for(const Fates& fates, const Window& window,
                                    const model::Definition& definition) {
  const model::System& system = fates.scaled().system();
  const Vector initial = system.initial_at(fates.value());
  std::array<Index, 2> components{-1, -1};
  for (Index i = 0; i < system.dimension(); ++i) {
    const auto number = static_cast<std::size_t>(system.number_of(i));
    const auto axis = std::ranges::find(window.quantities, number);
    if (axis != window.quantities.end() && number < definition.variables.size()) {
      components.at(axis - window.quantities.begin()) = i;
    } else if (std::isnan(initial[i])) {
      throw InputError(
          fmt::format("{0} is on no axis, and has no initial value; add --set {0}=VALUE",
                      system.variable(i).name));
    }
  }
  if (std::ranges::min(components) < 0) {
    throw InputError(
        "basins need two free variables on the axes, and no observable, output variable or one "
        "that a conserved total determines; choose others with --x and --y");
  }
  return components;
}

/// Follows each start to its end whose fate was inferred, and differs from a neighbour's. `places`
/// has the cell of each, ascending.
void confirm_borders(const Fates& fates, const Matrix& starts,
                     const std::vector<std::size_t>& places, std::size_t side,
                     std::vector<Fate>& found) {
  const auto is_on_border = [&](std::size_t k) {
    for (const std::size_t middle : {places[k] - side, places[k], places[k] + side}) {
      for (const std::size_t cell : {middle - 1, middle, middle + 1}) {
        const auto other = std::ranges::lower_bound(places, cell);
        if (other != places.end() && *other == cell && cell / side == middle / side &&
            found[other - places.begin()] != found[k])
          return true;
      }
    }
    return false;
  };
  while (true) {
    std::vector<Index> doubted;
    for (std::size_t k = 0; k < found.size(); ++k) {
      if (found[k].is_inferred && is_on_border(k)) doubted.push_back(static_cast<Index>(k));
    }
    if (doubted.empty()) return;
    Matrix chosen(starts.rows(), std::ssize(doubted));
    for (Index k = 0; k < chosen.cols(); ++k) chosen.col(k) = starts.col(doubted[k]);
    const std::vector<Fate> followed = fates.of(chosen);
    for (std::size_t k = 0; k < doubted.size(); ++k) found[doubted[k]] = followed[k];
  }
}

void find_shares(Basins& map) {
  const auto starts = static_cast<double>(
      std::ranges::count_if(map.cells, [](const auto& cell) { return cell.has_value(); }));
  double undecided = 0;
  for (std::size_t k = 0; k < map.cells.size(); ++k) {
    const std::optional<std::size_t> own = map.cells[k];
    if (!own) continue;
    Basin& basin = map.basins[*own];
    basin.share += 1 / starts;
    if (basin.kind == AttractorKind::unknown) undecided += 1 / starts;
    for (const std::size_t next : {(k + 1) % map.side == 0 ? k : k + 1, k + map.side}) {
      const auto other = next < map.cells.size() ? map.cells[next] : std::nullopt;
      if (!other || other == own) continue;
      basin.error += 1;
      map.basins[*other].error += 1;
    }
  }
  // A straight border errs by up to half a cell all along.
  for (Basin& basin : map.basins)
    basin.error = basin.error / 2 / starts + (basin.kind == AttractorKind::unknown ? 0 : undecided);
}

}  // namespace

Basins compute_basins(const model::Definition& definition, const Window& window, std::size_t side,
                      int threads) {
  const Fates fates(definition, threads);
  const model::ScaledSystem& scaled = fates.scaled();
  const auto components = components_for(fates, window, definition);
  Matrix starts(scaled.dimension(), static_cast<Index>(side * side));
  std::vector<std::size_t> places;
  model::FieldEvaluator evaluator(scaled.fields->plain());
  evaluator.set_parameters(Vector::Constant(1, fates.value()));
  Values shown = evaluator.quantities(scaled.system().initial_at(fates.value()));
  for (std::size_t k = 0; k < side * side; ++k) {
    for (const std::size_t axis : {0U, 1U}) {
      const auto cell = static_cast<double>(axis == 0 ? k % side : k / side);
      const auto [low, high] = window.ranges.at(axis);
      shown[scaled.system().number_of(components.at(axis))] =
          std::lerp(low, high, (cell + 0.5) / static_cast<double>(side));
    }
    const Vector start = store::state_in(scaled, shown);
    if (!scaled.holds(start) || scaled.is_outside(start)) continue;
    starts.col(std::ssize(places)) = start;
    places.push_back(k);
  }
  if (places.empty()) throw InputError("no start within these ranges lies in the domain");

  double extent = infinity;
  for (const std::size_t axis : {0U, 1U}) {
    const auto [low, high] = window.ranges.at(axis);
    extent = std::min(extent, (high - low) / scaled.scales[components.at(axis)]);
  }
  starts.conservativeResize(Eigen::NoChange, std::ssize(places));
  std::vector<Fate> found = fates.of(starts, track_width * extent / static_cast<double>(side));
  confirm_borders(fates, starts, places, side, found);
  std::vector<Fate> kinds;
  for (const Fate& fate : found) {
    if (std::ranges::count(kinds, fate) == 0) kinds.push_back(fate);
  }
  std::ranges::stable_sort(kinds, {},
                           [&](const Fate& fate) { return -std::ranges::count(found, fate); });
  Basins map{{}, side, std::vector<std::optional<std::size_t>>(side * side), definition.warnings};
  for (std::string& doubt : fates.warnings()) map.warnings.push_back(std::move(doubt));
  for (const Fate& fate : kinds) {
    Basin& basin = map.basins.emplace_back(Basin{fate.kind});
    if (fate.solution == nullptr) continue;
    Solution& solution = basin.solution.emplace(fate.solution->point.solution);
    fates.wrap_angles(solution.values);
    fates.wrap_angles(solution.min, &solution.max);
  }
  for (std::size_t k = 0; k < found.size(); ++k)
    map.cells[places[k]] = std::ranges::find(kinds, found[k]) - kinds.begin();
  find_shares(map);
  const auto undecided = std::ranges::find(map.basins, AttractorKind::unknown, &Basin::kind);
  if (undecided != map.basins.end()) {
    map.warnings.push_back(
        fmt::format("{:.3g}% of the starts settled on no known attractor", 100 * undecided->share));
  }
  return map;
}

}  // namespace furca::portrait

furca::Basins furca::compute_basins(const Model& model, const StartGrid& grid,
                                    const Options& options) {
  const model::Definition definition = model::at_own_values(definition_of(model), options);
  if (grid.side < 2 || grid.side > portrait::most_starts)
    throw InputError(fmt::format("a grid has from 2 to {} starts a side", portrait::most_starts));
  portrait::Window window{.ranges = grid.ranges};
  for (const std::size_t axis : {0U, 1U}) {
    const std::string& name = grid.variables.at(axis);
    const auto found = std::ranges::find(definition.variables, name, &model::Variable::name);
    if (found == definition.variables.end()) throw InputError("the model has no variable " + name);
    const auto [low, high] = grid.ranges.at(axis);
    if (!(low < high && std::isfinite(high - low)))
      throw InputError("the range of " + name + " must be finite, and rise");
    window.quantities.at(axis) = found - definition.variables.begin();
  }
  return portrait::compute_basins(definition, window, grid.side, options.threads);
}
