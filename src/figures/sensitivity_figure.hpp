#pragma once

#include <optional>

#include "figures/figure.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// A bar for each of the largest relative effects on the points that tell the most; nothing if
/// there are none.
std::optional<Figure> sensitivity_figure(const Diagram& diagram);

}  // namespace furca::figures
