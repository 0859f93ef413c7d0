#include "figures/figure_json.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "figures/colour_map.hpp"
#include "figures/panel.hpp"
#include "figures/shapes.hpp"

namespace furca::figures {
namespace {

using results::JsonWriter;

class FigureWriter {
 public:
  FigureWriter(const Figure& figure, JsonWriter& json) : figure_(figure), json_(json) {}

  void write() {
    Panel panel(figure_, {0, 0, frame_size.x, frame_size.y});
    json_.object([&] {
      write_runs(json_, "title", typeset_title(figure_.title));
      json_.key("x").object([&] { write_axis(figure_.x); });
      json_.key("y").object([&] { write_axis(figure_.y); });
      if (const auto& map = figure_.colours) json_.key("colours").object([&] { write_map(*map); });
      write_all("series", figure_.series);
      write_all("areas", figure_.areas);
      write_all("clouds", figure_.clouds);
      write_all("markers", figure_.markers);
      write_all("labels", panel.place_labels(label_font_size));
      Legend legend(0);
      panel.explain_in(legend);
      json_.key("legend").objects(legend.names(), [&](const std::string& name) {
        json_.key("name").text(name);
        write_runs(json_, "text", typeset_phrase(name));
      });
    });
  }

 private:
  template <class Item>
  void write_all(std::string_view key, const std::vector<Item>& items) {
    json_.key(key).objects(items, [&](const Item& item) { write_item(item); });
  }

  static double value_at(const Axis& axis, double coordinate) {
    return axis.is_logarithmic && std::isfinite(coordinate) ? std::pow(10.0, coordinate)
                                                            : coordinate;
  }

  void write_point(Point point) {
    json_.pair(value_at(figure_.x, point.x), value_at(figure_.y, point.y));
  }

  void write_line(const Line& line) {
    json_.array(line, [&](Point point) { write_point(point); });
  }

  void write_lines(std::string_view key, const std::vector<Line>& lines) {
    json_.key(key).array(lines, [&](const Line& line) { write_line(line); });
  }

  void write_axis(const Axis& axis) {
    write_runs(json_, "title", typeset_phrase(axis.title));
    json_.key("is_logarithmic").boolean(axis.is_logarithmic);
    if (axis.is_discrete) json_.key("is_discrete").boolean(true);
    json_.key("range").pair(value_at(axis, axis.range.low), value_at(axis, axis.range.high));
  }

  void write_values(const Axis& axis, const std::vector<double>& coordinates) {
    json_.array(coordinates, [&](double coordinate) { json_.number(value_at(axis, coordinate)); });
  }

  void write_map(const ColourMap& map) {
    json_.key("scale").object([&] { write_axis(map.scale); });
    std::array<int, colour_levels> levels{};
    std::iota(levels.begin(), levels.end(), 0);
    json_.key("palette").array(levels, [&](int level) { json_.text(colour_of_level(level)); });
    json_.key("x");
    write_values(figure_.x, map.xs);
    json_.key("y");
    write_values(figure_.y, map.ys);
    json_.key("values").array(map.values,
                              [&](const auto& column) { write_values(map.scale, column); });
  }

  void write_item(const Series& series) {
    constexpr std::array arrows{"none", "along", "at_end"};
    json_.key("name").text(series.name);
    write_pen(json_, series.pen);
    json_.key("arrows").text(arrows.at(static_cast<std::size_t>(series.arrows)));
    write_lines("lines", series.lines);
  }

  void write_item(const Area& area) {
    json_.key("name").text(area.name);
    write_wash(json_, area.wash);
    write_lines("polygons", area.polygons);
  }

  void write_item(const Cloud& cloud) {
    json_.key("name").text(cloud.name);
    json_.key("colour").text(cloud.colour);
    json_.key("points");
    write_line(cloud.points);
  }

  void write_item(const Marker& marker) {
    constexpr std::array symbols{"dot",       "diamond", "small_ring",    "disc", "ring",
                                 "half_disc", "square",  "hollow_square", "cross"};
    json_.key("name").text(marker.meaning);
    json_.key("symbol").text(symbols.at(static_cast<std::size_t>(marker.symbol)));
    json_.key("points");
    write_line(marker.points);
  }

  /// From pixels.
  void write_place(std::string_view key, Point pixel) {
    const Range x = figure_.x.range;
    const Range y = figure_.y.range;
    json_.key(key);
    write_point({std::lerp(x.low, x.high, pixel.x / frame_size.x),
                 std::lerp(y.high, y.low, pixel.y / frame_size.y)});
  }

  void write_item(const PlacedLabel& label) {
    const Point anchor = label.marker->points.front();
    const Point middle = label.box.middle();
    json_.key("text").text(label.marker->label);
    json_.key("size").number(label.font_size);
    json_.key("has_leader").boolean(!label.leader.empty());
    write_place("point", anchor);
    json_.key("offset").pair(middle.x - anchor.x, anchor.y - middle.y);
  }

  const Figure& figure_;
  JsonWriter& json_;
};

}  // namespace

std::string figure_json(const Figure& figure) {
  JsonWriter json;
  FigureWriter(figure, json).write();
  return std::move(json).finish();
}

std::string sheet_json(const Sheet& sheet) {
  JsonWriter json;
  json.object([&] {
    write_runs(json, "title", typeset_title(sheet.title));
    json.key("rows").objects(sheet.rows, [&](const Sheet::Row& row) {
      write_runs(json, "title", typeset_title(row.title));
      json.key("figures").array(row.figures,
                                [&](const Figure& figure) { FigureWriter(figure, json).write(); });
    });
  });
  return std::move(json).finish();
}

void write_runs(JsonWriter& json, std::string_view key, const std::vector<TextRun>& runs) {
  json.key(key).objects(runs, [&](const TextRun& run) {
    json.key("text").text(run.text);
    json.key("is_italic").boolean(run.is_italic);
    json.key("is_subscript").boolean(run.is_subscript);
  });
}

void write_pen(JsonWriter& json, const Pen& pen) {
  json.key("colour").text(pen.colour);
  json.key("width").number(pen.width);
  json.key("dashes").text(dash_pattern(pen.dash));
}

void write_wash(JsonWriter& json, const Wash& wash) {
  json.key("colour").text(wash.colour);
  json.key("opacity").number(wash.opacity);
}

}  // namespace furca::figures
