#include "figures/diagram_figure.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "figures/branch_style.hpp"
#include "figures/crowds.hpp"
#include "figures/framing.hpp"
#include "figures/measure.hpp"
#include "figures/palette.hpp"
#include "figures/panel.hpp"
#include "figures/region_shading.hpp"
#include "figures/shading.hpp"
#include "figures/smooth.hpp"
#include "figures/turns.hpp"
#include "furca/errors.hpp"
#include "results/numbers.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

using Kind = Measure::Kind;

// More labels than these are a thicket.
constexpr std::size_t most_labels = 16;
constexpr std::size_t most_inset_labels = 8;

/// The place among `measures` of the array that has the one at `place` as an element, or else
/// `place`. The extremes of angles say nothing.
std::size_t whole_array_of(const std::vector<Measure>& measures, std::size_t place) {
  if (measures[place].kind != Kind::quantity || measures[place].turn > 0) return place;
  for (std::size_t k = 0; k < measures.size(); ++k) {
    if (std::ranges::count(measures[k].members, measures[place].quantity) > 0) return k;
  }
  return place;
}

/// Where solutions lie in a figure.
class Projection {
 public:
  Projection(const Diagram& diagram, const View& view, const Framing& framing)
      : view_(&view), across_(view.x), up_(view.y) {
    std::vector<Measure> measures = measures_of(diagram);
    for (Measure& array : array_measures_of(diagram)) measures.push_back(std::move(array));
    std::vector<std::string> names;
    names.reserve(measures.size());
    for (const Measure& measure : measures) names.push_back(measure.name);
    x_ = measures[view.x.find_among(names, 0)];
    const bool has_second_across = x_.kind == Kind::second_parameter;
    const std::size_t usual = has_second_across ? 0
                              : view.shows_curves
                                  ? 1
                                  : whole_array_of(measures, framing.most_telling(measures));
    y_ = measures[view.y.find_among(names, usual)];
    for (auto [choice, measure] : {std::pair{&across_, &x_}, std::pair{&up_, &y_}}) {
      const bool may_be = !choice->is_linear && (!choice->range || choice->range->low > 0);
      if (may_be && measure->scaling.scale == Scale::log) choice->is_logarithmic = true;
    }
  }

  [[nodiscard]] const Measure& x() const { return x_; }
  [[nodiscard]] const Measure& y() const { return y_; }
  [[nodiscard]] const AxisChoice& x_choice() const { return across_; }
  [[nodiscard]] const AxisChoice& y_choice() const { return up_; }
  [[nodiscard]] const std::vector<Solution>& trajectory() const { return view_->trajectory; }
  [[nodiscard]] Point turns() const {
    return {across_.is_logarithmic ? 0 : x_.turn, up_.is_logarithmic ? 0 : y_.turn};
  }
  [[nodiscard]] bool has(Kind kind) const { return x_.kind == kind || y_.kind == kind; }
  [[nodiscard]] bool has_array() const { return !x_.members.empty() || !y_.members.empty(); }
  [[nodiscard]] bool shows_curves() const {
    return view_->shows_curves || has(Kind::second_parameter);
  }
  [[nodiscard]] bool is_plane() const {
    return has(Kind::parameter) && has(Kind::second_parameter);
  }

  /// Where the parameter is on one axis: the coordinates on that and on the other.
  [[nodiscard]] double along(double parameter) const {
    return (is_upright() ? across_ : up_).coordinate(parameter);
  }
  [[nodiscard]] double across(const Solution& solution, Side side) const {
    const Point point = position(solution, side);
    return is_upright() ? point.y : point.x;
  }
  [[nodiscard]] bool is_upright() const { return x_.kind == Kind::parameter; }

  [[nodiscard]] Point position(const Solution& solution, Side side) const {
    return {across_.coordinate(x_.of(solution, side)), up_.coordinate(y_.of(solution, side))};
  }

 private:
  const View* view_;
  AxisChoice across_;
  AxisChoice up_;
  Measure x_;
  Measure y_;
};

bool is_finite(Point point) {
  return std::isfinite(point.x) && std::isfinite(point.y);
}

/// Whether an image under a symmetry would only be drawn over its original, as it is where its
/// elements are the same in another order.
bool is_hidden(const Solution& image, const Solution& original, const Projection& projection,
               const Figure& figure) {
  const auto is_within_pixel = [](double way, Range range, double pixels) {
    return !(std::abs(way) * pixels > range.high - range.low);
  };
  return std::ranges::all_of(std::array{Side::max, Side::min}, [&](Side side) {
    const Point one = projection.position(image, side);
    const Point other = projection.position(original, side);
    return is_within_pixel(one.x - other.x, figure.x.range, frame_size.x) &&
           is_within_pixel(one.y - other.y, figure.y.range, frame_size.y);
  });
}

bool is_hidden(const Diagram& diagram, const Branch& branch, const Projection& projection,
               const Figure& figure) {
  if (!projection.has_array() || !branch.copy_of) return false;
  const auto original = std::ranges::find(diagram.branches, *branch.copy_of, &Branch::id);
  return original != diagram.branches.end() &&
         std::ranges::equal(branch.solutions, original->solutions,
                            [&](const Solution& image, const Solution& own) {
                              return is_hidden(image, own, projection, figure);
                            });
}

bool is_hidden(const Diagram& diagram, const SpecialPoint& point, const Projection& projection,
               const Figure& figure) {
  if (!projection.has_array() || point.copy_of.empty()) return false;
  const auto original = std::ranges::find(diagram.points, point.copy_of, &SpecialPoint::label);
  return original != diagram.points.end() &&
         is_hidden(point.solution, original->solution, projection, figure);
}

/// Whether its two sides differ, so that both are drawn.
bool has_two_sides(const Solution& solution, const Projection& projection) {
  if (!solution.min.empty()) return projection.has(Kind::quantity);
  const auto is_spread = [&](const Measure& measure) {
    return measure.of(solution, Side::max) > measure.of(solution, Side::min);
  };
  return is_spread(projection.x()) || is_spread(projection.y());
}

/// Cuts the line through `knots` wherever its style changes or it has no value.
void add_lines(const std::vector<Knot>& knots, const std::vector<std::size_t>& styles,
               Figure& figure) {
  const Point size{figure.x.range.high - figure.x.range.low,
                   figure.y.range.high - figure.y.range.low};
  bool is_joined = false;
  for (std::size_t step = 0; step < styles.size(); ++step) {
    const bool is_drawn = is_finite(knots[step].point) && is_finite(knots[step + 1].point);
    if (is_drawn) {
      std::vector<Line>& lines = figure.series[styles[step]].lines;
      if (!is_joined || styles[step] != styles[step - 1]) lines.emplace_back();
      append_smooth_step(knots, step, size, lines.back());
    }
    is_joined = is_drawn;
  }
}

void add_branches(const Diagram& diagram, const Projection& projection, Figure& figure) {
  BranchStyles styles(diagram);
  figure.series = std::move(styles.series);
  std::vector<Knot> knots;
  for (std::size_t number = 0; number < diagram.branches.size(); ++number) {
    const Branch& branch = diagram.branches[number];
    if (branch.curve_of.has_value() != projection.shows_curves()) continue;
    if (is_hidden(diagram, branch, projection, figure)) continue;
    const std::vector<double> places = places_along(diagram, branch);
    const bool has_lower_side = std::ranges::any_of(
        branch.solutions, [&](const Solution& one) { return has_two_sides(one, projection); });
    for (const Side side : {Side::max, Side::min}) {
      if (side == Side::min && !has_lower_side) break;
      knots.clear();
      for (const Solution& solution : branch.solutions) {
        const bool is_pinned = !branch.curve_of && solution.stability == Stability::undecided;
        knots.push_back({places[knots.size()], projection.position(solution, side), is_pinned});
      }
      for (const auto& copy : copies_of(knots, projection.turns()))
        add_lines(copy, styles.steps[number], figure);
    }
  }
  for (Series& series : figure.series) {
    if (projection.has(Kind::quantity) && series.name.ends_with("cycle"))
      series.name += " (min, max)";
  }
}

std::string_view meaning_of(Symbol symbol) {
  if (symbol == Symbol::small_ring) return "report point";
  return symbol == Symbol::diamond ? "codimension 2" : "bifurcation";
}

void add_markers(const Diagram& diagram, const Projection& projection, Figure& figure) {
  for (const SpecialPoint& point : diagram.points) {
    // In the plane, the bifurcations on the branches show where the curves were started.
    const bool is_shown =
        results::branch_of(diagram, point).curve_of.has_value() == projection.shows_curves() ||
        (projection.is_plane() && point.type != PointType::report);
    if (!is_shown || is_hidden(diagram, point, projection, figure)) continue;
    Marker marker{
        point.label, symbol_for(point.type), {projection.position(point.solution, Side::max)}};
    marker.meaning = meaning_of(marker.symbol);
    if (has_two_sides(point.solution, projection)) {
      marker.points.push_back(projection.position(point.solution, Side::min));
    }
    figure.markers.push_back(std::move(marker));
  }
  std::stable_partition(figure.markers.begin(), figure.markers.end(),
                        [](const Marker& marker) { return marker.symbol != Symbol::small_ring; });
}

/// Empty if the swath has no place in the figure.
Line polygon_of(const Swath& swath, const Projection& projection, const Figure& figure) {
  const Range along = (projection.is_upright() ? figure.x : figure.y).range;
  const Range across = (projection.is_upright() ? figure.y : figure.x).range;
  const bool has_extent = !swath.first.min.empty();
  if (has_extent && !projection.has(Kind::quantity)) return {};
  Line corners;
  for (const Solution* end : {&swath.first, &swath.last}) {
    const double top = has_extent ? projection.across(*end, Side::max) : across.high;
    if (!std::isfinite(top)) return {};
    // What is not positive lies beyond the low end of a logarithmic axis.
    const auto or_else = [](double value, double low) {
      return std::isfinite(value) ? value : low;
    };
    const double bottom =
        has_extent ? or_else(projection.across(*end, Side::min), across.low) : across.low;
    const double place = or_else(projection.along(end->parameter), along.low);
    corners.insert(corners.end(), {{place, bottom}, {place, top}});
  }
  std::swap(corners[2], corners[3]);
  for (Point& corner : corners) {
    if (!projection.is_upright()) std::swap(corner.x, corner.y);
  }
  return corners;
}

void add_regions(const Diagram& diagram, const Projection& projection, Figure& figure) {
  if (!projection.is_plane()) return;
  for (const RegionShading& shading : region_shadings_of(diagram)) {
    Area& area = figure.areas.emplace_back(Area{shading.name, shading.wash, {}, true});
    for (const Region* region : shading.regions) {
      Line& polygon = area.polygons.emplace_back();
      for (const auto [first, second] : outline_of(*region)) {
        const Point corner =
            projection.position({.parameter = first, .second_parameter = second}, Side::max);
        // What is not positive lies beyond the low end of a logarithmic axis.
        polygon.push_back({std::isfinite(corner.x) ? corner.x : figure.x.range.low,
                           std::isfinite(corner.y) ? corner.y : figure.y.range.low});
      }
    }
  }
}

void add_iterates(const Diagram& diagram, const Projection& projection, Figure& figure) {
  if (projection.shows_curves() || diagram.iterates.empty()) return;
  Cloud& cloud =
      figure.clouds.emplace_back(Cloud{std::string(iterates_name), palette::vermilion, {}});
  for (const auto& [parameter, points] : diagram.iterates) {
    for (const Values& values : points) {
      const Solution state{.parameter = parameter, .values = values};
      cloud.points.push_back(projection.position(state, Side::max));
      if (has_two_sides(state, projection))
        cloud.points.push_back(projection.position(state, Side::min));
    }
  }
}

void add_trajectory(const Projection& projection, Figure& figure) {
  if (projection.trajectory().empty()) return;
  Line line;
  for (const Solution& state : projection.trajectory())
    line.push_back(projection.position(state, Side::max));
  figure.series.insert(
      figure.series.begin(),
      {"trajectory", {palette::green, 0.8}, {std::move(line)}, Series::Arrows::along});
}

void add_shadings(const Diagram& diagram, const Projection& projection, Figure& figure) {
  if (projection.shows_curves() || !projection.has(Kind::parameter)) return;
  for (const Shading& shading : shadings_of(diagram)) {
    Area& area = figure.areas.emplace_back(Area{std::string(shading.name), shading.wash, {}});
    for (const Swath& swath : shading.swaths) {
      Line polygon = polygon_of(swath, projection, figure);
      if (!polygon.empty()) area.polygons.push_back(std::move(polygon));
    }
  }
}

/// One solution of the branches, which all lie at the same value of any second parameter.
const Solution* first_solution(const Diagram& diagram) {
  for (const Branch& branch : diagram.branches) {
    if (!branch.curve_of && !branch.solutions.empty()) return &branch.solutions.front();
  }
  return nullptr;
}

/// Says at which value of the second parameter the branches lie: as a line in the plane, and
/// otherwise in the title.
void add_section(const Diagram& diagram, const Projection& projection, Figure& figure) {
  const Solution* solution = first_solution(diagram);
  if (!diagram.second || solution == nullptr || !solution->second_parameter) return;
  const std::string words =
      diagram.second->name + " = " + results::rounded(*solution->second_parameter);
  if (!projection.shows_curves()) figure.title += ", " + words;
  if (!projection.is_plane()) return;
  const Point on = projection.position(*solution, Side::max);
  const Line line = projection.x().kind == Kind::parameter
                        ? Line{{figure.x.range.low, on.y}, {figure.x.range.high, on.y}}
                        : Line{{on.x, figure.y.range.low}, {on.x, figure.y.range.high}};
  figure.series.insert(figure.series.begin(), {words, {palette::pale, 0.8}, {line}});
}

Figure figure_within(const Diagram& diagram, const Projection& projection, Axis x, Axis y) {
  Figure figure{diagram.name, std::move(x), std::move(y)};
  add_branches(diagram, projection, figure);
  add_markers(diagram, projection, figure);
  add_shadings(diagram, projection, figure);
  add_regions(diagram, projection, figure);
  add_iterates(diagram, projection, figure);
  add_trajectory(projection, figure);
  return figure;
}

/// `axis` around one coordinate of a crowd. Empty if that would show no more than `axis` does.
std::optional<Axis> enlarged(Axis axis, const Figure& figure, const Crowd& crowd,
                             double Point::*coordinate) {
  Extent extent;
  for (const std::size_t member : crowd) {
    extent.include(figure.markers[member].points.front().*coordinate);
  }
  if (extent.is_flat()) return std::nullopt;
  const Range range = extent.with_margin(0.35);
  const double share = (range.high - range.low) / (axis.range.high - axis.range.low);
  // Below that, points that are the same by symmetry would be spread out by their errors.
  if (share > 0.3 || share < 1e-6) return std::nullopt;
  axis.range = range;
  return axis;
}

/// Of the largest crowd of bifurcations.
void add_inset(const Diagram& diagram, const Projection& projection, Figure& figure) {
  Crowd largest;
  for (Crowd& crowd : crowds_in(figure)) {
    if (figure.markers[crowd.front()].symbol == Symbol::small_ring) continue;
    if (crowd.size() > largest.size()) largest = std::move(crowd);
  }
  const auto x = enlarged(figure.x, figure, largest, &Point::x);
  const auto y = enlarged(figure.y, figure, largest, &Point::y);
  if (!x || !y) return;
  constexpr Crowding pairs_too{.most_apart = 1};
  Figure inset = figure_within(diagram, projection, *x, *y);
  if (labels_left(inset, pairs_too) > most_inset_labels) return;
  merge_crowded_labels(inset, pairs_too);
  figure.insets.push_back(std::move(inset));
}

/// Where there are very many labels, as along a burster's branch, pairs share one too, and then
/// looser groups.
void label_crowds(const Diagram& diagram, const Projection& projection, bool has_inset,
                  Figure& figure) {
  if (labels_left(figure) <= most_labels) {
    if (has_inset) add_inset(diagram, projection, figure);
    return merge_crowded_labels(figure);
  }
  Crowding crowding{.most_apart = 1};
  if (labels_left(figure, crowding) > most_labels / 2) {
    crowding.reach = {2.5 * crowding.reach.x, 2 * crowding.reach.y};
  }
  merge_crowded_labels(figure, crowding);
}

}  // namespace

Figure diagram_figure(const Diagram& diagram, const View& view) {
  if (view.shows_curves && !diagram.second) {
    throw InputError(
        "this result has no curves; compute them with `furca run --second NAME=LO:HI`");
  }
  const Framing framing(diagram);
  const Projection projection(diagram, view, framing);
  const auto axis_for = [&](const Measure& measure, const AxisChoice& choice) {
    Range range = framing.range(measure, choice, projection.shows_curves());
    Extent visited;
    for (const Solution& state : view.trajectory)
      visited.include(choice.coordinate(measure.of(state, Side::max)));
    if (measure.kind == Kind::quantity && !visited.is_flat()) {
      const Range more = visited.with_margin(0.03);
      range = {std::min(range.low, more.low), std::max(range.high, more.high)};
    }
    std::string title = results::display_name(diagram.display_names, measure.name);
    if (!measure.members.empty()) title += array_remark;
    return choice.axis(title, range);
  };
  Figure figure =
      figure_within(diagram, projection, axis_for(projection.x(), projection.x_choice()),
                    axis_for(projection.y(), projection.y_choice()));
  label_crowds(diagram, projection, view.has_inset, figure);
  add_section(diagram, projection, figure);
  figure.title = view.title.value_or(figure.title);
  return figure;
}

}  // namespace furca::figures
