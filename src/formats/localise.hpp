#pragma once

#include <utility>

#include "formats/draft.hpp"
#include "model/space.hpp"

namespace furca::formats {

/// What `resolve` does for a draft with `space`, on the grid of a `degree`. The result's Space has
/// no `on_grid` yet. Throws InputError.
std::pair<model::Definition, model::Space> resolve_in_space(Draft draft, const Locator& locator,
                                                            int degree);

}  // namespace furca::formats
