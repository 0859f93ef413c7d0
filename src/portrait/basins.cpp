#include "portrait/basins.hpp"

#include <fmt/format.h>

#include "portrait/fates.hpp"

namespace furca::portrait {
namespace {

/// The components of the state that are on the axes.
std::array<Index, 2> components_for(const Fates& fates, const Window& window,
                                    const model::Definition& definition) {
  const model::System& system = fates.scaled().system();
  const Vector initial = system.initial_at(fates.value());
  std::array<Index, 2> components{-1, -1};
  for (Index i = 0; i < system.dimension(); ++i) {
    const auto number = static_cast<std::size_t>(system.number_of(i));
    const auto* const axis = std::ranges::find(window.quantities, number);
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
  Vector start = scaled.system().initial_at(fates.value());
  for (std::size_t k = 0; k < side * side; ++k) {
    for (const std::size_t axis : {0U, 1U}) {
      const auto cell = static_cast<double>(axis == 0 ? k % side : k / side);
      const auto [low, high] = window.ranges.at(axis);
      const model::Placement placement = scaled.system().placement(components.at(axis));
      start[components.at(axis)] =
          (std::lerp(low, high, (cell + 0.5) / static_cast<double>(side)) - placement.origin) *
          placement.sign;
    }
    if (!scaled.holds(start) || scaled.is_outside(start)) continue;
    starts.col(std::ssize(places)) = start;
    places.push_back(k);
  }
  if (places.empty()) throw InputError("no start within these ranges lies in the domain");

  const std::vector<Fate> found = fates.of(starts.leftCols(std::ssize(places)));
  std::vector<Fate> kinds;
  for (const Fate& fate : found) {
    if (std::ranges::count(kinds, fate) == 0) kinds.push_back(fate);
  }
  std::ranges::stable_sort(kinds, {},
                           [&](const Fate& fate) { return -std::ranges::count(found, fate); });
  Basins map{{}, side, std::vector<std::optional<std::size_t>>(side * side)};
  for (const Fate& fate : kinds) {
    Basin& basin = map.basins.emplace_back(Basin{fate.kind});
    if (fate.solution != nullptr) basin.solution = fate.solution->point.solution;
  }
  for (std::size_t k = 0; k < found.size(); ++k)
    map.cells[places[k]] = std::ranges::find(kinds, found[k]) - kinds.begin();
  find_shares(map);
  return map;
}

}  // namespace furca::portrait
