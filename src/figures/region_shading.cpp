#include "figures/region_shading.hpp"

#include <algorithm>
#include <array>

#include "figures/palette.hpp"
#include "results/regimes.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

struct UsualWash {
  std::string_view name;
  Wash wash;
};

/// The commonest regions look the same in every figure.
constexpr std::array usual_washes{
    UsualWash{"a stable equilibrium", {palette::grey, 0.1}},
    UsualWash{"a stable cycle", {palette::sky, 0.3}},
    UsualWash{"two stable equilibria", {palette::yellow, 0.4}},
    UsualWash{"a stable equilibrium and a stable cycle", {palette::green, 0.28}},
    UsualWash{"chaos", {palette::orange, 0.35}},
    UsualWash{"a torus", {palette::purple, 0.35}},
    UsualWash{"nothing: trajectories escape", {palette::black, 0.25}},
    UsualWash{"nothing was found", {palette::black, 0}},
};
constexpr std::array further_washes{
    Wash{palette::blue, 0.4},    Wash{palette::vermilion, 0.35}, Wash{palette::green, 0.55},
    Wash{palette::purple, 0.6},  Wash{palette::yellow, 0.8},     Wash{palette::vermilion, 0.15},
    Wash{palette::orange, 0.65}, Wash{palette::blue, 0.6},       Wash{palette::black, 0.4}};

}  // namespace

std::vector<RegionShading> region_shadings_of(const Diagram& diagram) {
  std::vector<RegionShading> shadings;
  std::size_t further = 0;
  for (const Region& region : diagram.regions) {
    const std::string words = results::plain_words(region);
    std::string name = results::in_terms_of(diagram.dynamics, words);
    auto shading = std::ranges::find(shadings, name, &RegionShading::name);
    if (shading == shadings.end()) {
      const auto usual = std::ranges::find(usual_washes, words, &UsualWash::name);
      const Wash wash = usual != usual_washes.end()
                            ? usual->wash
                            : further_washes.at(further++ % further_washes.size());
      shading = shadings.insert(shading, {std::move(name), wash, {}});
    }
    shading->regions.push_back(&region);
  }
  return shadings;
}

std::vector<PlanePoint> outline_of(const Region& region) {
  std::vector<PlanePoint> corners;
  for (const std::vector<PlanePoint>& outline : region.outlines) {
    corners.insert(corners.end(), outline.begin(), outline.end());
    corners.insert(corners.end(), {outline.front(), region.outlines.front().front()});
  }
  return corners;
}

}  // namespace furca::figures
