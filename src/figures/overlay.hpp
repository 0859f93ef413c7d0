#pragma once

#include <span>

#include "figures/view.hpp"

namespace furca::figures {

struct NamedDiagram {
  std::string name;
  Diagram diagram;
};

/// Several results on the axes of the first, each in its own colour. Throws InputError if one lacks
/// what is on an axis.
Figure overlay_figure(std::span<const NamedDiagram> results, View view);

}  // namespace furca::figures
