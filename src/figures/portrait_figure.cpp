#include "figures/portrait_figure.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "figures/branch_style.hpp"
#include "figures/palette.hpp"
#include "figures/smooth.hpp"
#include "figures/turns.hpp"
#include "results/portrait_data.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

using portrait::EquilibriumType;
using portrait::Path;
using portrait::Portrait;

Point position(const Portrait& portrait, const Values& values) {
  return {values[portrait.window.quantities[0]], values[portrait.window.quantities[1]]};
}

Line line_through(const Portrait& portrait, const std::vector<Values>& points) {
  Line line;
  line.reserve(points.size());
  for (const Values& values : points) line.push_back(position(portrait, values));
  return line;
}

Point turns_in(const Portrait& portrait) {
  const auto turn_of = [&](std::size_t quantity) {
    const auto angle = std::ranges::find(portrait.angles, portrait.names[quantity], &Angle::name);
    return angle != portrait.angles.end() ? angle->period : 0;
  };
  return {turn_of(portrait.window.quantities[0]), turn_of(portrait.window.quantities[1])};
}

Point size_of(const Figure& figure) {
  return {figure.x.range.high - figure.x.range.low, figure.y.range.high - figure.y.range.low};
}

void add_arrows(const Portrait& portrait, Figure& figure) {
  // All arrows have one length in the frame, which is half as wide again as it is high.
  constexpr double aspect = 1.5;
  constexpr double half_length = 0.016;
  const Point size = size_of(figure);
  std::map<std::optional<std::size_t>, std::vector<Line>> by_fate;
  for (const portrait::Arrow& arrow : portrait.arrows) {
    const auto [x, y] = arrow.position;
    const double time =
        half_length / std::hypot(aspect * arrow.rate[0] / size.x, arrow.rate[1] / size.y);
    const Point half{time * arrow.rate[0], time * arrow.rate[1]};
    by_fate[arrow.dies_out].push_back({{x - half.x, y - half.y}, {x + half.x, y + half.y}});
  }
  for (auto& [fate, lines] : by_fate) {
    figure.series.push_back({fate ? portrait.names[*fate] + " dies out from here" : "",
                             {fate ? palette::purple : palette::pale, 0.8},
                             std::move(lines),
                             Series::Arrows::at_end});
  }
}

void add_nullclines(const Portrait& portrait, Figure& figure) {
  for (const std::size_t axis : {0U, 1U}) {
    Series series{(axis == 0 ? figure.x : figure.y).title + "-nullcline",
                  {axis == 0 ? palette::orange : palette::sky, 1.3, Dash::dash_dot}};
    for (const portrait::Nullcline& nullcline : portrait.nullclines) {
      if (nullcline.axis == axis) series.lines.push_back(line_through(portrait, nullcline.points));
    }
    figure.series.push_back(std::move(series));
  }
}

void add_paths(const Portrait& portrait, Path::Kind kind, Pen pen, Figure& figure) {
  Series series{std::string(results::plain_words(kind)), pen, {}, Series::Arrows::along};
  for (const Path& path : portrait.paths) {
    if (path.kind != kind) continue;
    for (Line& part : cut_at_turns(line_through(portrait, path.orbit.values), turns_in(portrait)))
      series.lines.push_back(std::move(part));
  }
  figure.series.push_back(std::move(series));
}

void add_cycles(const Portrait& portrait, Stability stability, Figure& figure) {
  Series series{results::plain_words(BranchKind::cycle, stability),
                pen_for(palette::blue, stability),
                {},
                Series::Arrows::along};
  series.pen.width += 0.4;
  for (const SpecialPoint& cycle : portrait.cycles) {
    if (cycle.solution.stability != stability) continue;
    std::vector<Knot> knots;
    for (const Values& values : cycle.orbit.values) {
      knots.push_back({cycle.orbit.times[knots.size()], position(portrait, values)});
    }
    if (results::is_discrete(portrait.dynamics)) {
      figure.markers.push_back(
          {"", stability == Stability::stable ? Symbol::diamond : Symbol::small_ring,
           line_through(portrait, cycle.orbit.values), series.name});
      continue;
    }
    for (const std::vector<Knot>& copy : copies_of(knots, turns_in(portrait))) {
      Line& line = series.lines.emplace_back();
      for (std::size_t step = 0; step + 1 < copy.size(); ++step)
        append_smooth_step(copy, step, size_of(figure), line);
    }
  }
  figure.series.push_back(std::move(series));
}

Symbol symbol_of(EquilibriumType type) {
  switch (type) {
    case EquilibriumType::stable_node: return Symbol::square;
    case EquilibriumType::stable_focus: return Symbol::disc;
    case EquilibriumType::unstable_node: return Symbol::hollow_square;
    case EquilibriumType::unstable_focus: return Symbol::ring;
    case EquilibriumType::saddle: return Symbol::half_disc;
    case EquilibriumType::undecided: break;
  }
  return Symbol::cross;
}

}  // namespace

Figure portrait_figure(const Portrait& portrait, std::string title) {
  const portrait::Window& window = portrait.window;
  Figure figure{std::move(title),
                {portrait.names[window.quantities[0]], window.ranges[0]},
                {portrait.names[window.quantities[1]], window.ranges[1]}};
  add_arrows(portrait, figure);
  add_nullclines(portrait, figure);
  add_paths(portrait, Path::Kind::trajectory, {palette::grey, 0.7}, figure);
  add_paths(portrait, Path::Kind::stable_separatrix, {palette::green, 1.4}, figure);
  add_paths(portrait, Path::Kind::unstable_separatrix, {palette::vermilion, 1.2}, figure);
  for (const Path& path : portrait.paths) {
    if (path.kind != Path::Kind::iterates) continue;
    figure.clouds.push_back(
        {results::is_discrete(portrait.dynamics) ? "iterates" : "once in each period",
         palette::vermilion, line_through(portrait, path.orbit.values)});
  }
  for (const Stability stability : {Stability::stable, Stability::unstable, Stability::undecided}) {
    add_cycles(portrait, stability, figure);
  }
  for (const portrait::Equilibrium& equilibrium : portrait.equilibria) {
    figure.markers.push_back({"",
                              symbol_of(equilibrium.type),
                              {position(portrait, equilibrium.values)},
                              std::string(results::plain_words(equilibrium.type))});
  }
  return figure;
}

}  // namespace furca::figures
