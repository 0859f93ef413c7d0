#include "figures/figure_svg.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "figures/colour_map.hpp"
#include "figures/legend.hpp"
#include "figures/panel.hpp"
#include "figures/shapes.hpp"
#include "figures/ticks.hpp"

namespace furca::figures {
namespace {

constexpr double right_margin = 30;
constexpr double axis_height = 50;
/// Left of the numbers on the vertical axis, for its title.
constexpr double axis_width = 40;
constexpr double title_height = 30;
constexpr double bar_width = 14;

/// Two of these are about as wide as a usual figure with a colour bar.
constexpr Point small_frame_size{280, 170};

/// Of the frame of an inset, in order of preference.
constexpr auto inset_sizes = std::to_array<Point>({{190, 140}, {160, 115}, {130, 90}});

struct AxisStyle {
  double font_size;
  double tick_length;
  int most_steps;
};

constexpr AxisStyle outer_style{13, 5, 8};
constexpr AxisStyle small_style{13, 5, 6};
constexpr AxisStyle inset_style{10, 3, 4};

std::vector<Tick> ticks_of(const Axis& axis, const AxisStyle& style) {
  if (!axis.has_ticks) return {};
  if (axis.is_discrete) return whole_ticks(axis.range, style.most_steps);
  return axis.is_logarithmic ? logarithmic_ticks(axis.range, style.most_steps)
                             : round_ticks(axis.range, style.most_steps);
}

double width_of(const Tick& tick, const AxisStyle& style) {
  return text_width(tick.label, style.font_size) +
         text_width(tick.exponent, 0.75 * style.font_size);
}

double widest_label(const Axis& axis, const AxisStyle& style) {
  double widest = 0;
  for (const Tick& tick : ticks_of(axis, style)) widest = std::max(widest, width_of(tick, style));
  return std::round(widest);
}

Box frame_of(const Figure& figure) {
  const double left = widest_label(figure.y, outer_style) + axis_width;
  const double top = figure.title.empty() ? 12 : title_height;
  return {left, top, left + frame_size.x, top + frame_size.y};
}

void draw_box(SvgWriter& svg, const Box& box, std::string_view attributes) {
  svg.rectangle({box.left, box.top}, {box.right - box.left, box.bottom - box.top}, attributes);
}

/// No label reaches beyond `right_limit`.
void draw_ticks(SvgWriter& svg, const Figure& figure, const Panel& panel, const AxisStyle& style,
                double right_limit) {
  constexpr std::string_view black = R"(stroke="#000")";
  const Box& frame = panel.frame();
  const auto length_of = [&](const Tick& tick) {
    return tick.label.empty() ? style.tick_length / 2 : style.tick_length;
  };
  double free_from = 0;
  for (const Tick& tick : ticks_of(figure.x, style)) {
    const double x = panel.pixel({tick.value, 0}).x;
    svg.line({x, frame.bottom}, {x, frame.bottom + length_of(tick)}, black);
    const double half_width = width_of(tick, style) / 2;
    if (tick.label.empty() || x - half_width < free_from || x + half_width > right_limit) continue;
    svg.text({x, frame.bottom + style.tick_length + style.font_size + 2}, tick.label,
             R"(text-anchor="middle")", tick.exponent);
    free_from = x + half_width + 6;
  }
  for (const Tick& tick : ticks_of(figure.y, style)) {
    const double y = panel.pixel({0, tick.value}).y;
    svg.line({frame.left - length_of(tick), y}, {frame.left, y}, black);
    if (tick.label.empty()) continue;
    svg.text({frame.left - style.tick_length - 3, y + 0.35 * style.font_size}, tick.label,
             R"(text-anchor="end")", tick.exponent);
  }
}

/// Right of the frame, with any colour bar.
double margin_beside(const Figure& figure, const AxisStyle& style) {
  if (!figure.colours) return right_margin;
  return 2 * bar_width + widest_label(figure.colours->scale, style) + axis_width;
}

void draw_colour_bar(SvgWriter& svg, const Axis& scale, const Box& frame, const AxisStyle& style) {
  const Box bar{frame.right + bar_width, frame.top, frame.right + 2 * bar_width, frame.bottom};
  draw_colour_scale(svg, bar);
  draw_box(svg, bar, R"(fill="none" stroke="#000")");
  for (const Tick& tick : ticks_of(scale, style)) {
    if (tick.label.empty()) continue;
    const double share = (tick.value - scale.range.low) / (scale.range.high - scale.range.low);
    const double y = std::lerp(bar.bottom, bar.top, share);
    svg.line({bar.right, y}, {bar.right + style.tick_length, y}, R"(stroke="#000")");
    svg.text({bar.right + style.tick_length + 3, y + 0.35 * style.font_size}, tick.label, "",
             tick.exponent);
  }
  svg.text({-bar.middle().y, bar.right + widest_label(scale, style) + 2 * style.font_size},
           typeset_phrase(scale.title),
           R"svg(font-size="15" text-anchor="middle" transform="rotate(-90)")svg");
}

/// The groups' ids start with `prefix`.
void draw_axes(SvgWriter& svg, const Figure& figure, const Panel& panel, const AxisStyle& style,
               const std::string& prefix) {
  const Box& frame = panel.frame();
  svg.open("g", "id=\"" + prefix + "axes\"");
  draw_box(svg, frame, R"(fill="none" stroke="#000")");
  draw_ticks(svg, figure, panel, style, frame.right + right_margin);
  svg.close("g");
  if (!figure.colours) return;
  svg.open("g", "id=\"" + prefix + "scale\"");
  draw_colour_bar(svg, figure.colours->scale, frame, style);
  svg.close("g");
}

/// That of the vertical axis stands at the `left` edge of the figure.
void draw_titles(SvgWriter& svg, const Figure& figure, const std::string& title, const Box& frame,
                 double left, const std::string& prefix) {
  const Point middle = frame.middle();
  svg.open("g", "id=\"" + prefix + R"(titles" font-size="15" text-anchor="middle")");
  if (!title.empty()) svg.text({middle.x, frame.top - 10}, typeset_title(title));
  svg.text({middle.x, frame.bottom + 40}, typeset_phrase(figure.x.title));
  svg.text({-middle.y, left + 20}, typeset_phrase(figure.y.title),
           R"svg(transform="rotate(-90)")svg");
  svg.close("g");
}

struct InsetPlace {
  Box window;  ///< what is enlarged
  Box room;    ///< the frame with its ticks
  Box frame;
};

/// Takes the empty part of `outer` that is nearest to what is enlarged, if there is one.
std::optional<InsetPlace> place_inset(const Figure& inset, Panel& outer) {
  const Point low = outer.pixel({inset.x.range.low, inset.y.range.low});
  const Point high = outer.pixel({inset.x.range.high, inset.y.range.high});
  const double slack = radius_of(Symbol::dot) + 2;
  const Box window{low.x - slack, high.y, high.x + slack, low.y};
  const Box margins{widest_label(inset.y, inset_style) + 12, 8, 10, 22};
  for (const Point size : inset_sizes) {
    const auto room = outer.make_room(
        window, {size.x + margins.left + margins.right, size.y + margins.top + margins.bottom});
    if (!room) continue;
    return InsetPlace{window,
                      *room,
                      {room->left + margins.left, room->top + margins.top,
                       room->right - margins.right, room->bottom - margins.bottom}};
  }
  return std::nullopt;
}

void draw_inset(SvgWriter& svg, const Figure& inset, const InsetPlace& place) {
  constexpr std::string_view thin = R"(fill="none" stroke="#777" stroke-width="0.7")";
  const auto& [window, room, frame] = place;
  const Point end = room.nearest(window.middle());
  Panel panel(inset, frame);
  svg.open("g", R"(id="inset" font-size="10")");
  draw_box(svg, window, thin);
  svg.line(window.nearest(end), end, thin);
  draw_box(svg, room, R"(fill="#fff" stroke="#777" stroke-width="0.7")");
  draw_box(svg, frame, R"(fill="none" stroke="#000" stroke-width="0.7")");
  draw_ticks(svg, inset, panel, inset_style, room.right);
  panel.draw(svg, "inset-", inset_style.font_size);
  svg.close("g");
}

/// Frames of one size, in line with each other.
class SheetLayout {
 public:
  explicit SheetLayout(const Sheet& sheet) : top_(sheet.title.empty() ? 0 : title_height) {
    std::size_t columns = 0;
    for (const Sheet::Row& row : sheet.rows) columns = std::max(columns, row.figures.size());
    if (columns > 1) size_.x = small_frame_size.x;
    if (columns > 1 || sheet.rows.size() > 1) {
      size_.y = small_frame_size.y;
      style_ = small_style;
    }
    for (const Sheet::Row& row : sheet.rows) {
      for (const Figure& figure : row.figures) {
        left_ = std::max(left_, widest_label(figure.y, style_) + axis_width);
        right_ = std::max(right_, margin_beside(figure, style_));
      }
    }
    width_ = edge_of(columns);
    for (const Sheet::Row& row : sheet.rows)
      width_ = std::max(width_, left_ + text_width(row.title, style_.font_size));
  }

  [[nodiscard]] const AxisStyle& style() const { return style_; }
  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] double edge_of(std::size_t column) const {
    return static_cast<double>(column) * (left_ + size_.x + right_);
  }
  [[nodiscard]] double top_of(std::size_t row) const {
    return top_ + static_cast<double>(row) * (title_height + size_.y + axis_height);
  }
  [[nodiscard]] Box frame_at(std::size_t row, std::size_t column) const {
    const Point corner{edge_of(column) + left_, top_of(row) + title_height};
    return {corner.x, corner.y, corner.x + size_.x, corner.y + size_.y};
  }

 private:
  Point size_ = frame_size;
  AxisStyle style_ = outer_style;
  double top_;
  double left_ = 0;
  double right_ = 0;
  double width_ = 0;
};

}  // namespace

std::string sheet_svg(const Sheet& sheet) {
  const SheetLayout layout(sheet);
  const Box first = layout.frame_at(0, 0);
  Legend legend(layout.width() - first.left);
  for (const Sheet::Row& row : sheet.rows) {
    for (const Figure& figure : row.figures) Panel(figure, first).explain_in(legend);
  }
  const double bottom = layout.top_of(sheet.rows.size());
  SvgWriter svg({layout.width(), bottom + legend.height() + 8}, sheet.title);
  svg.open("g", R"(id="captions")");
  if (!sheet.title.empty()) {
    svg.text({layout.width() / 2, title_height - 10}, typeset_title(sheet.title),
             R"(font-size="15" text-anchor="middle")");
  }
  for (std::size_t row = 0; row < sheet.rows.size(); ++row)
    svg.text({first.left, layout.frame_at(row, 0).top - 10}, typeset_title(sheet.rows[row].title));
  svg.close("g");
  std::size_t drawn = 0;
  for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
    for (std::size_t column = 0; column < sheet.rows[row].figures.size(); ++column) {
      const Figure& figure = sheet.rows[row].figures[column];
      // The first has the ids of a single figure, by which furca knows its own files.
      const std::string prefix = ++drawn == 1 ? "" : "figure-" + std::to_string(drawn) + '-';
      Panel panel(figure, layout.frame_at(row, column));
      draw_axes(svg, figure, panel, layout.style(), prefix);
      draw_titles(svg, figure, "", panel.frame(), layout.edge_of(column), prefix);
      panel.draw(svg, prefix, label_font_size);
    }
  }
  legend.draw(svg, {first.left, bottom});
  return std::move(svg).finish();
}

std::string figure_svg(const Figure& figure) {
  Panel panel(figure, frame_of(figure));
  const Box& frame = panel.frame();
  Legend legend(frame_size.x + right_margin);
  panel.explain_in(legend);

  SvgWriter svg({frame.right + margin_beside(figure, outer_style),
                 frame.bottom + axis_height + legend.height() + 8},
                figure.title);
  draw_axes(svg, figure, panel, outer_style, "");
  draw_titles(svg, figure, figure.title, frame, 0, "");
  legend.draw(svg, {frame.left, frame.bottom + axis_height});
  const auto place = figure.insets.empty() ? std::nullopt : place_inset(figure.insets[0], panel);
  panel.draw(svg, "", label_font_size);
  if (place) draw_inset(svg, figure.insets[0], *place);
  return std::move(svg).finish();
}

bool is_blank(const Figure& figure) {
  return Panel(figure, frame_of(figure)).is_blank();
}

}  // namespace furca::figures
