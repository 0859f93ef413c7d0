// Draws a figure of the engine's, at the size of the screen.

/** @import {Layout} from "../chart.js" */
/** @import {Pair} from "../types.js" */
/** @import {Figure} from "./types.js" */
import {Chart} from "../chart.js";
import {html, svg} from "../dom.js";
import {colours, swatchOf} from "../ink.js";

/** Those of figures/shapes.cpp, about the origin. @param {string} name */
function symbolOf(name) {
  const ink = {stroke: colours.black, "stroke-width": 1.2};
  const isFull = ["disc", "square", "dot", "diamond"].includes(name);
  const look = {...ink, fill: isFull ? colours.black : colours.paper};
  if (name === "cross") return svg("path", {d: "M-4-4L4 4M4-4L-4 4", ...ink});
  if (name.endsWith("square")) return svg("path", {d: "M-4-4H4V4H-4Z", ...look});
  const half =
    name === "half_disc"
      ? [svg("path", {d: "M0-4.5A4.5 4.5 0 0 0 0 4.5Z", fill: colours.black})]
      : [];
  return svg("g", {}, svg("circle", {r: name === "dot" ? 3 : 4.5, ...look}), ...half);
}

/** At the end of a line, or half way along what is in view of it.
 * @param {Chart} chart @param {Pair[]} line @param {boolean} isAtEnd @param {string} colour */
function drawArrow(chart, line, isAtEnd, colour) {
  const pixels = line.map((point) => chart.pixel(point)).filter((at) => chart.contains(at));
  const k = isAtEnd ? pixels.length - 1 : Math.floor(pixels.length / 2);
  if (k < 1) return;
  const [[x0, y0], [x, y]] = [pixels[k - 1], pixels[k]];
  const angle = (Math.atan2(y - y0, x - x0) * 180) / Math.PI;
  const transform = `translate(${x} ${y}) rotate(${angle}) scale(${isAtEnd ? 0.55 : 1})`;
  chart.add("path", {d: "M3 0L-5 3.2V-3.2Z", transform, fill: colour});
}

/** @param {SVGSVGElement} element @param {Figure} figure @param {Layout} layout */
export function drawFigure(element, figure, layout) {
  const chart = new Chart(element, [figure.x, figure.y], layout);
  /** @type {Map<string, SVGElement>} */
  const legend = new Map();
  for (const area of figure.areas) {
    if (chart.area(area.polygons, area)) legend.set(area.name, swatchOf(area));
  }
  for (const {name, colour, points} of figure.clouds) {
    if (chart.cloud(points, colour)) legend.set(name, swatchOf({name, colour, opacity: 0.6}));
  }
  for (const series of figure.series) {
    for (const given of series.lines) {
      // A gap comes as null.
      const line = given.map((point) => point.map((part) => part ?? NaN));
      if (!chart.line(line, series)) continue;
      legend.set(series.name, swatchOf(series));
      if (series.arrows !== "none")
        drawArrow(chart, line, series.arrows === "at_end", series.colour);
    }
  }
  for (const {name, symbol, points} of figure.markers) {
    for (const pixel of points
      .map((point) => chart.pixel(point))
      .filter((at) => chart.contains(at))) {
      chart.add("g", {class: "marker", transform: `translate(${pixel})`}, symbolOf(symbol));
      legend.set(name, svg("g", {transform: "translate(14 5)"}, symbolOf(symbol)));
    }
  }
  legend.delete("");
  const entries = [...legend].map(([name, swatch]) =>
    html("li", {}, svg("svg", {viewBox: "0 0 28 10", "aria-hidden": true}, swatch), name),
  );
  return {chart, legend: html("ul", {class: "legend", "aria-label": "Legend"}, ...entries)};
}
