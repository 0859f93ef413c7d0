// What the regions of a plane say, against plain simulations that share no code with furca.

#include <fmt/format.h>

#include <functional>

#include "linalg/pseudorandom.hpp"
#include "store/borders.hpp"
#include "support/diagrams.hpp"

namespace furca::test {
namespace {

using State = Eigen::Vector2d;
using Field = std::function<State(double x, double y, double p, double q)>;

struct Plane {
  std::string equations;
  Field field;
  Range first;
  Range second;
  Range states;  ///< of both variables
};

std::vector<Plane> planes() {
  const auto sigmoid = [](double u) { return 1 / (1 + std::exp(-u)); };
  return {
      {"x: (p + q*(x^2 + y^2) - (x^2 + y^2)^2)*x - y, y: (p + q*(x^2 + y^2) - (x^2 + y^2)^2)*y + x",
       [](double x, double y, double p, double q) {
         const double g = p + q * (x * x + y * y) - square(x * x + y * y);
         return State(g * x - y, g * y + x);
       },
       {-1, 1},
       {-1, 0.5},
       {-1.5, 1.5}},
      {"x: p + q*x - x^3, y: x - y",
       [](double x, double y, double p, double q) { return State(p + q * x - x * x * x, x - y); },
       {-1, 1},
       {-1, 1},
       {-2, 2}},
      {"x: y, y: p*x - x^3 + (q - x^2)*y",
       [](double x, double y, double p, double q) {
         return State(y, p * x - x * x * x + (q - x * x) * y);
       },
       {-1, 1},
       {-1, 1},
       {-2.5, 2.5}},
      {"x: q - (p + 1)*x + x^2*y, y: p*x - x^2*y",
       [](double x, double y, double p, double q) {
         return State(q - (p + 1) * x + x * x * y, p * x - x * x * y);
       },
       {0.5, 3.5},
       {0.6, 1.5},
       {0.1, 3}},
      {"x: x*(1 - x/p) - x*y/(1 + x), y: y*(x/(1 + x) - q)",
       [](double x, double y, double p, double q) {
         return State(x * (1 - x / p) - x * y / (1 + x), y * (x / (1 + x) - q));
       },
       {0.3, 4},
       {0.3, 0.7},
       {0.1, 3}},
      {"x: p/(1 + y^2) - x, y: q/(1 + x^2) - y",
       [](double x, double y, double p, double q) {
         return State(p / (1 + y * y) - x, q / (1 + x * x) - y);
       },
       {0.5, 5},
       {0.5, 5},
       {0, 5}},
      {"x: x - x^3/3 - y + p, y: 0.3*(x - q*y)",
       [](double x, double y, double p, double q) {
         return State(x - x * x * x / 3 - y + p, 0.3 * (x - q * y));
       },
       {-1, 1},
       {0.2, 2},
       {-3, 3}},
      {"x: p*x + q*x^3 - x^5, y: x - y",
       [](double x, double y, double p, double q) {
         return State(x * (p + x * x * (q - x * x)), x - y);
       },
       {-1, 1},
       {-1, 1.5},
       {-1.5, 1.5}},
      {"x: q*y + x^2*y - x, y: p - q*y - x^2*y",
       [](double x, double y, double p, double q) {
         return State((q + x * x) * y - x, p - (q + x * x) * y);
       },
       {0.1, 1.2},
       {0.04, 0.16},
       {0.1, 2}},
      {"x: 1/(1 + exp(-(q*x - 10*y + p))) - x, y: 1/(1 + exp(-(10*x - 5))) - y",
       [=](double x, double y, double p, double q) {
         return State(sigmoid(q * x - 10 * y + p) - x, sigmoid(10 * x - 5) - y);
       },
       {-4, 4},
       {4, 11},
       {0, 1}},
  };
}

/// The least and the greatest x that a trajectory settles on, by the classical Runge-Kutta method.
Range settle(const std::function<State(const State&)>& rate, State state) {
  constexpr double step = 0.05;
  constexpr int steps = 120000;
  Range range{infinity, -infinity};
  for (int k = 0; k < steps; ++k) {
    const State a = rate(state);
    if (a.norm() < 1e-10) return {state[0], state[0]};
    const State b = rate(state + step / 2 * a);
    const State c = rate(state + step / 2 * b);
    state += step / 6 * (a + 2 * b + 2 * c + rate(state + step * c));
    if (k > steps - steps / 20)
      range = {std::min(range.low, state[0]), std::max(range.high, state[0])};
  }
  return range;
}

/// By Newton's method, since an equilibrium may have a small basin.
State equilibrium_near(const std::function<State(const State&)>& rate, State state) {
  constexpr double nudge = 1e-7;
  for (int k = 0; k < 30; ++k) {
    const State f = rate(state);
    const State by_x = (rate(state + State(nudge, 0)) - f) / nudge;
    const State by_y = (rate(state + State(0, nudge)) - f) / nudge;
    state -= State(by_y[1] * f[0] - by_y[0] * f[1], by_x[0] * f[1] - by_x[1] * f[0]) /
             (by_x[0] * by_y[1] - by_x[1] * by_y[0]);
  }
  return state;
}

std::vector<Attractor> simulate(const Plane& plane, PlanePoint place, Pseudorandom& random) {
  const auto rate = [&](const State& s) {
    return plane.field(s[0], s[1], place.first, place.second);
  };
  const auto [low, high] = plane.states;
  std::vector<State> starts{{high, high}, {low + 0.01, high}};
  for (int k = 0; k < 30; ++k) {
    const State root =
        equilibrium_near(rate, State(random.between(low, high), random.between(low, high)));
    const State start = root + State(1e-4, 2e-4);
    const auto is_it = [&](const State& other) { return (other - start).norm() < 1e-5; };
    if (rate(root).norm() < 1e-9 && start.minCoeff() > std::min(low, 0.0) &&
        std::ranges::none_of(starts, is_it))
      starts.push_back(start);
  }
  std::vector<Range> seen;
  std::vector<Attractor> attractors;
  for (const State& start : starts) {
    const Range range = settle(rate, start);
    const auto is_it = [=](Range other) {
      return std::hypot(other.low - range.low, other.high - range.high) < 0.01;
    };
    if (std::ranges::any_of(seen, is_it)) continue;
    seen.push_back(range);
    attractors.push_back(
        {range.high - range.low < 1e-3 ? AttractorKind::equilibrium : AttractorKind::cycle});
  }
  std::ranges::sort(attractors, {}, &Attractor::kind);
  return attractors;
}

/// The regions' outlines as pairs of corners, in shares of the ranges.
struct Edge {
  PlanePoint from;
  PlanePoint to;
  const Region* region;
};

std::vector<Edge> edges_of(const Diagram& diagram, const Plane& plane) {
  const auto shares = [&](PlanePoint place) {
    return PlanePoint{(place.first - plane.first.low) / (plane.first.high - plane.first.low),
                      (place.second - plane.second.low) / (plane.second.high - plane.second.low)};
  };
  std::vector<Edge> edges;
  for (const Region& region : diagram.regions) {
    for (const auto& line : region.outlines) {
      for (std::size_t k = 0; k < line.size(); ++k)
        edges.push_back({shares(line[k]), shares(line[(k + 1) % line.size()]), &region});
    }
  }
  return edges;
}

bool holds(const std::vector<Edge>& edges, const Region& region, PlanePoint place) {
  const auto is_passed = [&](const Edge& edge) {
    const auto& [from, to, owner] = edge;
    return owner == &region && (from.second < place.second) != (to.second < place.second) &&
           std::lerp(from.first, to.first,
                     (place.second - from.second) / (to.second - from.second)) > place.first;
  };
  return std::ranges::count_if(edges, is_passed) % 2 == 1;
}

TEST_CASE("simulations find what the regions say, near their borders too") {
  // As a share of the ranges. Any closer, and trajectories would take too long to settle.
  constexpr double clearance = 3e-3;
  Pseudorandom random;
  for (const Plane& plane : planes()) {
    CAPTURE(plane.equations);
    const Diagram diagram = diagram_of(fmt::format(
        "parameters: {{p: {1}, q: {4}}}\nequations: {{{0}}}\ninitial: {{x: 0.5, y: 0.4}}\n"
        "continuation: {{parameter: p, range: [{1}, {2}], second: {{parameter: q, range: [{3}, "
        "{5}]}}}}",
        plane.equations, plane.first.low, plane.first.high, plane.second.low,
        std::lerp(plane.second.low, plane.second.high, 0.3), plane.second.high));
    const std::vector<Edge> edges = edges_of(diagram, plane);
    REQUIRE(diagram.regions.size() > 1);
    for (int count = 0; count < 24;) {
      PlanePoint place{random.next(), random.next()};
      if (count % 3 > 0) {
        const Edge& edge =
            edges[static_cast<std::size_t>(random.next() * static_cast<double>(edges.size()))];
        const double lead = 1.3 * clearance / store::distance_between(edge.from, edge.to);
        place = {edge.from.first + lead * (edge.from.second - edge.to.second),
                 edge.from.second + lead * (edge.to.first - edge.from.first)};
      }
      const auto is_close = [&](const Edge& edge) {
        return store::distance_between(store::nearest_between(edge.from, edge.to, place), place) <
               clearance;
      };
      if (std::ranges::any_of(edges, is_close) ||
          !(std::abs(place.first - 0.5) < 0.5 && std::abs(place.second - 0.5) < 0.5))
        continue;
      ++count;
      const PlanePoint values{std::lerp(plane.first.low, plane.first.high, place.first),
                              std::lerp(plane.second.low, plane.second.high, place.second)};
      CAPTURE(values.first, values.second);
      const auto holds_it = [&](const Region& region) { return holds(edges, region, place); };
      REQUIRE(std::ranges::count_if(diagram.regions, holds_it) == 1);
      const Region& region = *std::ranges::find_if(diagram.regions, holds_it);
      CHECK(!region.is_approximate);
      CHECK(region.attractors == simulate(plane, values, random));
    }
  }
}

TEST_CASE("the wedge beside a Bautin point has its own region, up to its tip") {
  const Diagram diagram = diagram_of(R"(
parameters: {p: -0.5, q: -0.5}
functions: {g: p + q*(x^2 + y^2) - (x^2 + y^2)^2}
equations: {x: g*x - y, y: g*y + x}
initial: {x: 0.5, y: 0}
continuation: {parameter: p, range: [-1, 1], second: {parameter: q, range: [-1, 0.1]}})");
  // It lies between p = -q^2/4 and 0, and so is nowhere wider than 1/800 of the range.
  const Plane plane{.first = {0, 1}, .second = {0, 1}};
  const std::vector<Edge> edges = edges_of(diagram, plane);
  const auto wedge = std::ranges::find_if(
      diagram.regions, [](const Region& region) { return region.attractors.size() == 2; });
  REQUIRE(wedge != diagram.regions.end());
  for (const double q : {0.099, 0.06, 0.03}) {
    CAPTURE(q);
    CHECK(holds(edges, *wedge, {-q * q / 8, q}));
    CHECK(!holds(edges, *wedge, {-q * q / 2, q}));
  }
}

}  // namespace
}  // namespace furca::test
