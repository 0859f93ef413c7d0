#pragma once

#include <string>
#include <vector>

#include "figures/figure.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// The regions of the plane in which the same things attract.
struct RegionShading {
  std::string name;
  Wash wash;
  std::vector<const Region*> regions;
};

std::vector<RegionShading> region_shadings_of(const Diagram& diagram);

/// One closed line round a region, which goes to each of its holes and back.
std::vector<PlanePoint> outline_of(const Region& region);

}  // namespace furca::figures
