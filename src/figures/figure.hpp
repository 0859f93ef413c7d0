#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "furca/options.hpp"

namespace furca::figures {

struct Point {
  double x = 0;
  double y = 0;
};

using Line = std::vector<Point>;

enum class Dash { solid, dashed, dotted, dash_dot };

struct Pen {
  std::string_view colour = "#000";
  double width = 1;
  Dash dash = Dash::solid;
};

/// Lines that share a pen and an entry in the legend.
struct Series {
  enum class Arrows { none, along, at_end };

  std::string name;  ///< empty for no entry
  Pen pen;
  std::vector<Line> lines;
  Arrows arrows = Arrows::none;
};

/// A tint that lets the lines show through.
struct Wash {
  std::string_view colour;
  double opacity = 1;
};

/// Polygons that share a wash and an entry in the legend.
struct Area {
  std::string name;
  Wash wash;
  std::vector<Line> polygons;  ///< their corners are finite
  bool is_ground = false;      ///< it fills the figure with others, and may be covered
};

/// Very many small dots, with one entry in the legend.
struct Cloud {
  std::string name;
  std::string_view colour;
  std::vector<Point> points;
};

enum class Symbol { dot, diamond, small_ring, disc, ring, half_disc, square, hollow_square, cross };

struct Marker {
  std::string label;  ///< may be empty
  Symbol symbol = Symbol::dot;
  std::vector<Point> points;  ///< the first one in view is labelled
  std::string meaning;        ///< of the symbol, for the legend; may be empty
};

struct Axis {
  std::string title;
  Range range;  ///< finite and not empty
  /// If so, the range and every coordinate are logarithms to base 10.
  bool is_logarithmic = false;
  bool has_ticks = true;
  bool is_discrete = false;  ///< whether only whole numbers have a meaning
};

/// A quantity over both axes, as colours. It is linear between its samples, except along a discrete
/// axis, and has no colour where it is not finite.
struct ColourMap {
  Axis scale;
  std::vector<double> xs;                   ///< ascending
  std::vector<double> ys;                   ///< ascending
  std::vector<std::vector<double>> values;  ///< for each x, for each y
};

/// What a picture shows. A line has a gap wherever a coordinate is not finite.
struct Figure {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;   ///< later ones lie on top
  std::vector<Marker> markers;  ///< earlier ones lie on top, and get the best places for labels
  std::vector<Area> areas;
  /// At most one: a part of this figure, enlarged. If there is room to draw it, the bifurcations in
  /// that part are labelled there alone.
  std::vector<Figure> insets;
  std::vector<Cloud> clouds;         ///< beneath the lines
  std::optional<ColourMap> colours;  ///< beneath all else
};

/// Figures in rows, with one legend. Their own titles and insets are not drawn.
struct Sheet {
  struct Row {
    std::string title;
    std::vector<Figure> figures;
  };

  std::string title;
  std::vector<Row> rows;
};

}  // namespace furca::figures
