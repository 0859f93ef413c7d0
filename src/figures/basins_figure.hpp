#pragma once

#include "figures/figure.hpp"
#include "portrait/basins.hpp"

namespace furca::figures {

/// The basins, beneath the equilibria, cycles and separatrices of `portrait`.
Figure basins_figure(portrait::Portrait portrait, const Basins& map, std::string title);

}  // namespace furca::figures
