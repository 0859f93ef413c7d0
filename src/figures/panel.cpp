#include "figures/panel.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "figures/colour_map.hpp"
#include "figures/shapes.hpp"
#include "results/numbers.hpp"

namespace furca::figures {
namespace {

bool is_speck(const Line& line) {
  const Box near = Box{line.front().x, line.front().y, line.front().x, line.front().y}.widened(3);
  return std::ranges::all_of(line, [&](Point point) { return near.contains(point); });
}

}  // namespace

Panel::Panel(const Figure& figure, const Box& frame)
    : figure_(&figure), frame_(frame), placer_(frame) {
  project();
  project_clouds();
  for (const Series& series : series_) {
    for (const Line& line : series.lines) placer_.avoid_line(line);
  }
  for (const Marker& marker : markers_) {
    for (const auto [x, y] : marker.points) {
      placer_.keep_clear(Box{x, y, x, y}.widened(radius_of(marker.symbol)));
    }
  }
}

Point Panel::pixel(Point point) const {
  const auto share = [](double value, Range range) {
    return (value - range.low) / (range.high - range.low);
  };
  return {frame_.left + (frame_.right - frame_.left) * share(point.x, figure_->x.range),
          frame_.bottom - (frame_.bottom - frame_.top) * share(point.y, figure_->y.range)};
}

void Panel::project() {
  const Box view = frame_.widened(0.01);
  Line pixels;
  for (const Series& series : figure_->series) {
    Series visible{series.name, series.pen, {}, series.arrows};
    for (const Line& line : series.lines) {
      pixels.clear();
      for (const Point point : line) pixels.push_back(pixel(point));
      clip(pixels, view, visible.lines);
    }
    // A speck of doubt between two bifurcations that coincide is not worth an entry.
    if (series.pen.dash == Dash::dotted) std::erase_if(visible.lines, is_speck);
    if (visible.lines.empty()) continue;
    series_.push_back(std::move(visible));
  }
  for (const Area& area : figure_->areas) {
    Area visible{area.name, area.wash, {}, area.is_ground};
    for (Line polygon : area.polygons) {
      for (Point& corner : polygon) corner = pixel(corner);
      polygon = clip_polygon(std::move(polygon), view);
      if (!polygon.empty()) visible.polygons.push_back(std::move(polygon));
    }
    if (visible.polygons.empty()) continue;
    areas_.push_back(std::move(visible));
  }
  for (const Marker& marker : figure_->markers) {
    Marker visible{marker.label, marker.symbol, {}, marker.meaning};
    for (const Point point : marker.points) {
      if (view.contains(pixel(point))) visible.points.push_back(pixel(point));
    }
    if (visible.points.empty()) continue;
    markers_.push_back(std::move(visible));
  }
}

void Panel::project_clouds() {
  for (const Cloud& cloud : figure_->clouds) {
    // One dot to half a pixel is all that can be seen.
    std::set<std::pair<long, long>> taken;
    Cloud visible{cloud.name, cloud.colour, {}};
    for (const Point point : cloud.points) {
      const Point at = pixel(point);
      if (frame_.contains(at) && taken.emplace(std::lround(2 * at.x), std::lround(2 * at.y)).second)
        visible.points.push_back(at);
    }
    if (!visible.points.empty()) clouds_.push_back(std::move(visible));
  }
}

void Panel::explain_in(Legend& legend) const {
  for (const Series& series : series_) legend.add(series);
  for (const Area& area : areas_) legend.add(area);
  for (const Cloud& cloud : clouds_)
    legend.add(Series{cloud.name, {cloud.colour, 1.4, Dash::dotted}, {}});
  for (const Marker& marker : markers_) legend.add(marker);
}

std::optional<Box> Panel::make_room(const Box& window, Point size) {
  LabelPlacer with_areas = placer_;
  with_areas.keep_clear(window);
  for (const Area& area : areas_) {
    for (const Line& polygon : area.polygons) {
      const auto [top, bottom] = std::ranges::minmax(polygon, {}, &Point::y);
      const bool is_stripe = bottom.y - top.y >= frame_.bottom - frame_.top;
      if (!is_stripe && !area.is_ground)
        with_areas.keep_clear({std::ranges::min(polygon, {}, &Point::x).x, top.y,
                               std::ranges::max(polygon, {}, &Point::x).x, bottom.y});
    }
  }
  for (const Cloud& cloud : clouds_) with_areas.avoid_line(cloud.points);
  const Point middle = window.middle();
  const std::optional<Box> room = with_areas.empty_box(middle, size);
  if (!room) return room;
  placer_.keep_clear(*room);
  placer_.avoid_line(Line{middle, room->nearest(middle)});
  for (Marker& marker : markers_) {
    if (window.contains(marker.points.front())) marker.label.clear();
  }
  return room;
}

std::vector<PlacedLabel> Panel::place_labels(double font_size) {
  std::vector<PlacedLabel> labels;
  for (const Marker& marker : markers_) {
    if (marker.label.empty()) continue;
    const double size = marker.symbol == Symbol::small_ring ? font_size - 2 : font_size;
    const Point anchor = marker.points.front();
    if (const auto box = placer_.place(anchor, text_width(marker.label, size), size)) {
      labels.push_back({&marker, *box, size, leader_to(marker, box->nearest(anchor))});
    }
  }
  return labels;
}

Line Panel::leader_to(const Marker& marker, Point edge) const {
  const Point anchor = marker.points.front();
  const auto distance_to = [&](Point point) {
    return std::hypot(edge.x - point.x, edge.y - point.y);
  };
  const double distance = distance_to(anchor);
  const bool is_clear =
      distance < 14 && std::ranges::none_of(markers_, [&](const Marker& other) {
        return &other != &marker && distance_to(other.points.front()) < distance + 5;
      });
  if (is_clear) return {};
  const double share = radius_of(marker.symbol) / distance;
  return {{std::lerp(anchor.x, edge.x, share), std::lerp(anchor.y, edge.y, share)}, edge};
}

void Panel::draw(SvgWriter& svg, const std::string& prefix, double font_size) {
  const auto group = [&](std::string_view id, std::string_view attributes, const auto& fill) {
    svg.open("g", ("id=\"" + prefix).append(id).append("\"").append(attributes));
    fill();
    svg.close("g");
  };
  if (const auto& map = figure_->colours)
    group("colours", "", [&] { draw_colour_map(svg, *map, figure_->x, figure_->y, frame_); });
  // Regions lie beneath the lines, and other areas over them.
  const bool is_ground = !areas_.empty() && areas_.front().is_ground;
  if (is_ground) group("areas", "", [&] { draw_areas(svg); });
  for (const Cloud& cloud : clouds_) svg.dots(cloud.points, stroke_of({cloud.colour, 0.8}));
  group("lines", R"( fill="none" stroke-linejoin="round")", [&] { draw_series(svg); });
  // Over the lines, whose white ground would otherwise cut through them.
  if (!areas_.empty() && !is_ground) group("areas", "", [&] { draw_areas(svg); });
  group("markers", "", [&] {
    std::for_each(markers_.rbegin(), markers_.rend(), [&](const Marker& marker) {
      for (const Point point : marker.points) draw_symbol(svg, marker.symbol, point);
    });
  });
  group("labels", R"( text-anchor="middle")", [&] {
    for (const auto& [marker, box, size, leader] : place_labels(font_size)) {
      if (!leader.empty()) svg.line(leader, R"(stroke="#777" stroke-width="0.6")");
      std::string style = "font-size=\"" + results::exact(size) + '"';
      if (marker->symbol == Symbol::small_ring) style += R"( fill="#666")";
      svg.text({(box.left + box.right) / 2, box.bottom - 0.14 * size}, marker->label, style);
    }
  });
}

void Panel::draw_series(SvgWriter& svg) const {
  for (const Series& series : series_) {
    const std::string stroke = stroke_of(series.pen);
    const std::string ground = stroke_of({"#fff", series.pen.width + 0.3});
    for (const Line& line : series.lines) {
      // Mirror images often coincide, and would fill the gaps between each other's dashes.
      if (series.pen.dash != Dash::solid && series.lines.size() > 1 &&
          std::ranges::none_of(areas_, &Area::is_ground))
        svg.line(line, ground);
      svg.line(line, stroke);
    }
    if (series.arrows == Series::Arrows::none) continue;
    svg.open("g", "fill=\"" + std::string(series.pen.colour) + '"');
    for (const Line& line : series.lines) draw_arrows(svg, line, series.arrows, series.pen.width);
    svg.close("g");
  }
}

void Panel::draw_areas(SvgWriter& svg) const {
  for (const Area& area : areas_) {
    svg.open("g", fill_of(area.wash));
    for (const Line& polygon : area.polygons) svg.polygon(polygon);
    svg.close("g");
  }
}

}  // namespace furca::figures
