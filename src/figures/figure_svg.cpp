#include "figures/figure_svg.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "figures/legend.hpp"
#include "figures/panel.hpp"
#include "figures/shapes.hpp"
#include "figures/ticks.hpp"

namespace furca::figures {
namespace {

constexpr double right_margin = 30;
constexpr double axis_height = 50;

/// Of the frame of an inset, in order of preference.
constexpr auto inset_sizes = std::to_array<Point>({{190, 140}, {160, 115}, {130, 90}});

struct AxisStyle {
  double font_size;
  double tick_length;
  int most_steps;
};

constexpr AxisStyle outer_style{13, 5, 8};
constexpr AxisStyle inset_style{10, 3, 4};

std::vector<Tick> ticks_of(const Axis& axis, const AxisStyle& style) {
  if (!axis.has_ticks) return {};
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
  const double left = widest_label(figure.y, outer_style) + 40;
  const double top = figure.title.empty() ? 12 : 30;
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

void draw_titles(SvgWriter& svg, const Figure& figure, const Box& frame) {
  const Point middle{frame.left + frame_size.x / 2, frame.top + frame_size.y / 2};
  svg.open("g", R"(id="titles" font-size="15" text-anchor="middle")");
  if (!figure.title.empty()) svg.text({middle.x, frame.top - 10}, typeset_title(figure.title));
  svg.text({middle.x, frame.bottom + 40}, typeset_phrase(figure.x.title));
  svg.text({-middle.y, 20}, typeset_phrase(figure.y.title), R"svg(transform="rotate(-90)")svg");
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

}  // namespace

std::string figure_svg(const Figure& figure) {
  Panel panel(figure, frame_of(figure));
  const Box& frame = panel.frame();
  Legend legend(frame_size.x + right_margin);
  panel.explain_in(legend);

  SvgWriter svg({frame.right + right_margin, frame.bottom + axis_height + legend.height() + 8},
                figure.title);
  svg.open("g", R"(id="axes")");
  draw_box(svg, frame, R"(fill="none" stroke="#000")");
  draw_ticks(svg, figure, panel, outer_style, frame.right + right_margin);
  svg.close("g");
  draw_titles(svg, figure, frame);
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
