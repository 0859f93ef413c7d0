#pragma once

#include <optional>
#include <span>

#include "figures/figure.hpp"
#include "figures/view.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// A row for each of `points`, with a figure for each of the first few arrays, or for the one that
/// the view's `y` names. Throws InputError if there is no such array.
Sheet profile_sheet(const Diagram& diagram, std::span<const SpecialPoint> points, const View& view);

/// The same for the few solutions that tell the most: reports, what attracts, and bifurcations of
/// patterns. Nothing for a model without arrays.
std::optional<Sheet> profile_overview(const Diagram& diagram);

}  // namespace furca::figures
