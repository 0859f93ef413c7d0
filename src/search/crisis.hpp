#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "search/trial.hpp"

namespace furca::search {

/// The state on the chaotic set of `trial` that leads closest to one of its magnets' equilibria;
/// nothing if its history is too short. `integrate` runs trials as the search does.
///
/// Chaos that is only transient can outlast any simulation, since it leaks through a small hole
/// (Grebogi, Ott and Yorke, Physica D 7, 1983). But an attractor holds the whole unstable manifold
/// of each of its points. So a piece of that is searched, round the closest approach so far.
std::optional<Vector> most_exposed_state(
    const model::Frame& frame, const Trial& trial,
    const std::function<void(const std::vector<Trial*>&)>& integrate);

}  // namespace furca::search
