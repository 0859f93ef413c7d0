#include "store/arrangement.hpp"

#include <numeric>

#include "linalg/pseudorandom.hpp"
#include "store/outlines.hpp"
#include "support/catch.hpp"

namespace furca::store {
namespace {

TEST_CASE("the cells of any lines fill the square") {
  Pseudorandom random;
  for (const double step : {0.25, 1.0 / Arrangement::grid_side, 1e-7}) {
    CAPTURE(step);
    // On a coarse lattice, many lines overlap, touch or meet in one point.
    const auto place = [&] {
      return PlanePoint{step * std::round(random.next() / step),
                        step * std::round(random.next() / step)};
    };
    std::vector<Arrangement::Line> lines;
    lines.reserve(40);
    for (int k = 0; k < 40; ++k) lines.push_back({place(), place(), k});
    const Arrangement plane(lines);
    double area = 0;
    for (const Arrangement::Cell& cell : plane.cells()) area += cell.area;
    CHECK(area == Approx(1).epsilon(1e-12));

    std::vector<int> all(plane.cells().size());
    std::iota(all.begin(), all.end(), 0);
    const auto outlines = outlines_of(plane, all, std::vector<int>(all.size()), 0);
    REQUIRE(outlines.size() == 1);
    CHECK(outlines[0].size() <= 5);
  }
}

}  // namespace
}  // namespace furca::store
