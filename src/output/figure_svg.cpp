#include "output/figure_svg.hpp"

#include <algorithm>
#include <cmath>

#include "output/label_placer.hpp"
#include "output/svg_writer.hpp"
#include "output/text.hpp"
#include "output/ticks.hpp"
#include "output/vocabulary.hpp"

namespace furca::output {
namespace {

constexpr Point frame_size{640, 420};
constexpr double top_margin = 36;
constexpr double right_margin = 36;
constexpr double axis_height = 52;
constexpr double legend_row_height = 20;
constexpr double tick_length = 5;
constexpr double marker_radius = 3.5;
/// From the middle of a line of text down to its baseline.
constexpr double baseline = 4.5;

/// The font is the reader's, so these widths of a character err on the wide side.
constexpr double digit_width = 8;
constexpr double capital_width = 9.5;

double width_of(std::string_view text, double character_width) {
  return character_width * static_cast<double>(display_width(text));
}

/// The colours are Okabe and Ito's, which people with any common colour blindness tell apart.
std::string stroke(BranchKind kind, Stability stability) {
  const std::string colour = kind == BranchKind::cycle ? R"(stroke="#0072b2")" : R"(stroke="#000")";
  if (stability == Stability::stable) return colour + R"( stroke-width="2")";
  if (stability == Stability::unstable) {
    return colour + R"( stroke-width="1.4" stroke-dasharray="6 4")";
  }
  return colour + R"( stroke-width="2" stroke-dasharray="0.1 4" stroke-linecap="round")";
}

std::string_view fill(const Marker& marker) {
  return marker.is_bifurcation ? R"(fill="#d55e00" stroke="#fff")" : R"(fill="#fff" stroke="#000")";
}

/// One row for each kind of branch, with the stabilities that occur.
struct LegendRow {
  BranchKind kind = BranchKind::equilibrium;
  std::vector<Stability> stabilities;
};

std::vector<LegendRow> legend_of(const Figure& figure) {
  std::vector<LegendRow> rows;
  for (const BranchKind kind : {BranchKind::equilibrium, BranchKind::cycle}) {
    LegendRow row{kind, {}};
    for (const auto stability : {Stability::stable, Stability::unstable, Stability::undecided}) {
      const auto matches = [&](const Curve& curve) {
        return curve.kind == kind && curve.stability == stability;
      };
      if (std::ranges::any_of(figure.curves, matches)) row.stabilities.push_back(stability);
    }
    if (!row.stabilities.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

Box frame_beside(const std::vector<Tick>& y_ticks) {
  double widest = 0;
  for (const Tick& tick : y_ticks) widest = std::max(widest, width_of(tick.label, digit_width));
  const double left = widest + 44;
  return {left, top_margin, left + frame_size.x, top_margin + frame_size.y};
}

class Drawing {
 public:
  explicit Drawing(const Figure& figure)
      : figure_(figure),
        y_ticks_(round_ticks(figure.y.range)),
        legend_(legend_of(figure)),
        frame_(frame_beside(y_ticks_)),
        placer_(frame_),
        svg_({frame_.right + right_margin,
              frame_.bottom + axis_height +
                  legend_row_height * static_cast<double>(legend_.size() + 1)},
             figure.title) {}

  std::string draw() && {
    draw_axes();
    draw_titles();
    draw_legend();
    draw_curves();
    draw_markers();
    draw_labels();
    return std::move(svg_).finish();
  }

 private:
  [[nodiscard]] Point pixel(Point point) const {
    const auto share = [](double value, Range range) {
      return (value / 2 - range.low / 2) / (range.high / 2 - range.low / 2);  // cannot overflow
    };
    return {frame_.left + frame_size.x * share(point.x, figure_.x.range),
            frame_.bottom - frame_size.y * share(point.y, figure_.y.range)};
  }

  void draw_axes() {
    constexpr std::string_view black = R"(stroke="#000")";
    svg_.rectangle({frame_.left, frame_.top}, frame_size, R"(fill="none" stroke="#000")");
    double free_from = 0;
    for (const Tick& tick : round_ticks(figure_.x.range)) {
      const double x = pixel({tick.value, 0}).x;
      svg_.line({x, frame_.bottom}, {x, frame_.bottom + tick_length}, black);
      const double half_width = width_of(tick.label, digit_width) / 2;
      if (x - half_width < free_from) continue;
      svg_.text({x, frame_.bottom + 20}, tick.label, R"(text-anchor="middle")");
      free_from = x + half_width + digit_width;
    }
    for (const Tick& tick : y_ticks_) {
      const double y = pixel({0, tick.value}).y;
      svg_.line({frame_.left - tick_length, y}, {frame_.left, y}, black);
      svg_.text({frame_.left - 8, y + baseline}, tick.label, R"(text-anchor="end")");
    }
  }

  void draw_titles() {
    const Point middle{frame_.left + frame_size.x / 2, frame_.top + frame_size.y / 2};
    svg_.open("g", R"(font-size="15" text-anchor="middle")");
    svg_.text({middle.x, frame_.top - 12}, figure_.title);
    svg_.text({middle.x, frame_.bottom + 42}, figure_.x.title, R"(font-style="italic")");
    svg_.text({-middle.y, 22}, figure_.y.title,
              R"svg(font-style="italic" transform="rotate(-90)")svg");
    svg_.close("g");
  }

  void draw_legend() {
    constexpr double entry_width = 200;
    constexpr double sample_width = 26;
    double y = frame_.bottom + axis_height;
    for (const LegendRow& row : legend_) {
      y += legend_row_height;
      double x = frame_.left;
      for (const Stability stability : row.stabilities) {
        svg_.line({x, y}, {x + sample_width, y}, stroke(row.kind, stability));
        const std::string_view extent = row.kind == BranchKind::cycle ? " (min, max)" : "";
        svg_.text({x + sample_width + 6, y + baseline},
                  plain_words(row.kind, stability).append(extent), R"(font-size="12")");
        x += entry_width;
      }
    }
  }

  void draw_curves() {
    svg_.open("clipPath", R"(id="frame")");
    svg_.rectangle({frame_.left, frame_.top}, frame_size);
    svg_.close("clipPath");
    svg_.open("g", R"svg(clip-path="url(#frame)" fill="none" stroke-linejoin="round")svg");
    std::vector<Point> pixels;
    for (const Curve& curve : figure_.curves) {
      pixels.clear();
      for (const Point point : curve.points) pixels.push_back(pixel(point));
      svg_.line(pixels, stroke(curve.kind, curve.stability));
      placer_.avoid_line(pixels);
    }
    svg_.close("g");
  }

  void draw_markers() {
    // Backwards, so that bifurcations lie on top.
    std::for_each(figure_.markers.rbegin(), figure_.markers.rend(), [this](const Marker& marker) {
      const double radius = marker.is_bifurcation ? marker_radius + 0.5 : marker_radius - 1;
      for (const Point point : marker.points) {
        const auto [x, y] = pixel(point);
        svg_.circle({x, y}, radius, fill(marker));
        placer_.keep_clear({x - radius, y - radius, x + radius, y + radius});
      }
    });
  }

  void draw_labels() {
    constexpr double height = 12;
    constexpr double longest_without_leader = 14;
    svg_.open("g", R"(id="labels" font-size="12" text-anchor="middle")");
    for (const Marker& marker : figure_.markers) {
      const Point anchor = pixel(marker.points.front());
      const auto box = placer_.place(anchor, width_of(marker.label, capital_width), height);
      if (!box) continue;
      const Point edge = box->nearest(anchor);
      const double distance = std::hypot(edge.x - anchor.x, edge.y - anchor.y);
      if (distance > longest_without_leader) {
        const double share = marker_radius / distance;
        svg_.line({std::lerp(anchor.x, edge.x, share), std::lerp(anchor.y, edge.y, share)}, edge,
                  R"(stroke="#777" stroke-width="0.6")");
      }
      svg_.text({(box->left + box->right) / 2, box->top + height / 2 + baseline}, marker.label,
                marker.is_bifurcation ? "" : R"(fill="#666")");
    }
    svg_.close("g");
  }

  const Figure& figure_;
  std::vector<Tick> y_ticks_;
  std::vector<LegendRow> legend_;
  Box frame_;
  LabelPlacer placer_;
  SvgWriter svg_;
};

}  // namespace

std::string figure_svg(const Figure& figure) {
  return Drawing(figure).draw();
}

}  // namespace furca::output
