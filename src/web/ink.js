// How things look in an SVG. It is all in attributes, in the colours for white paper, so that an
// exported figure needs no style sheet. viewer.css replaces the colours for the dark theme.

/** @import {LegendEntry, Pen, Run, Wash} from "./types.js" */
import {svg} from "./dom.js";

/** Those of figures/palette.hpp, and three for the paper. */
export const colours = {
  black: "#000000",
  blue: "#0072b2",
  vermilion: "#d55e00",
  purple: "#cc79a7",
  red: "#e0245e",
  grey: "#777777",
  faint: "#595959",
  grid: "#ececec",
  paper: "#ffffff",
};

export const fontFamily = "Helvetica, Arial, sans-serif";
export const fontSize = 13;
export const titleSize = 15;

const ruler = document.createElement("canvas").getContext("2d");

/** In pixels. @param {string} text */
export function textWidth(text, size = fontSize) {
  if (!ruler) return 0.6 * size * text.length;
  ruler.font = `${size}px ${fontFamily}`;
  return ruler.measureText(text).width;
}

/** The attributes that squeeze a text, if it is wider than `room`.
 * @param {string} text @param {number} room @returns {Record<string, string | number>} */
export const squeezed = (text, room, size = fontSize) =>
  textWidth(text, size) > room ? {textLength: room, lengthAdjust: "spacingAndGlyphs"} : {};

/** @param {Run[]} runs */
export function spansOf(runs) {
  return runs.map(({text, is_italic, is_subscript = false}, k) => {
    const style = {
      dy: 3.5 * (Number(is_subscript) - Number(runs[k - 1]?.is_subscript ?? false)),
      "font-size": is_subscript ? 0.8 * titleSize : titleSize,
      "font-style": is_italic ? "italic" : "normal",
    };
    return svg("tspan", style, text);
  });
}

/** @param {Pen} pen */
export function strokeOf({colour, width, dashes = ""}) {
  return {
    fill: "none",
    stroke: colour,
    "stroke-width": width,
    "stroke-dasharray": dashes || "none",
    "stroke-linecap": dashes.startsWith("0.") ? "round" : "butt",
    "stroke-linejoin": "round",
  };
}

/** @param {Wash} wash */
export const fillOf = ({colour, opacity}) => ({fill: colour, stroke: colour, opacity});

/** A sample for the legend, 28 pixels by 10. @param {LegendEntry} entry */
export function swatchOf(entry) {
  return "width" in entry
    ? svg("path", {d: "M1 5H27", ...strokeOf(entry)})
    : svg("path", {d: "M1 0H27V10H1Z", ...fillOf(entry)});
}
