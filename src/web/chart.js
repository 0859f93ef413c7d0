// A pair of axes in an SVG element. Its units are the screen's pixels, so that text keeps its size
// however narrow the page is.

/** @import {Attributes} from "./dom.js" */
/** @import {Axis, Pair, Pen, Wash} from "./types.js" */
import {fill, svg} from "./dom.js";
import {between, clipPolygon, isInBox, sharesWithin} from "./geometry.js";
import {
  colours,
  fillOf,
  fontFamily,
  fontSize,
  spansOf,
  squeezed,
  strokeOf,
  textWidth,
  titleSize,
} from "./ink.js";
import {ticksOf} from "./ticks.js";

/**
 * @typedef {object} Layout
 * @property {number} width
 * @property {number} height
 * @property {number} [left] where the frame starts, unless its labels need more room
 * @property {boolean} [isStrip] the title of the vertical axis stands above the frame
 * @property {boolean} [isBare] the horizontal axis has no text, since one further down has it
 */

/** @param {Axis} axis @param {number} height */
const ticksUp = (axis, height) => ticksOf(axis, Math.max(2, Math.round(height / 45)));

/** The room for the labels of a vertical axis. It grows in steps, to keep a frame still in a drag.
 * @param {Axis} axis @param {number} height */
export function roomForLabels(axis, height) {
  const widest = Math.max(0, ...ticksUp(axis, height).map(({label}) => textWidth(label)));
  return 14 * Math.max(2, Math.ceil(widest / 14)) + 6;
}

export class Chart {
  /** Empties `element`, and draws the axes.
   * @param {SVGSVGElement} element @param {Axis[]} axes @param {Layout} layout */
  constructor(element, axes, {width, height, left = 0, isStrip = false, isBare = false}) {
    /** @type {SVGSVGElement} */
    this.element = element;
    this.axes = axes.map((axis) => ({...axis}));
    this.top = isStrip ? 22 : 8;
    this.bottom = height - (isBare ? 6 : 42);
    const needed = roomForLabels(axes[1], this.bottom - this.top) + (isStrip ? 0 : 20);
    this.left = Math.min(Math.max(left, needed), width / 2);
    this.right = width - 10;
    this.box = [
      [this.left, this.right],
      [this.top, this.bottom],
    ];
    element.replaceChildren();
    const font = {"font-family": fontFamily, "font-size": fontSize, fill: colours.black};
    fill(element, {viewBox: `0 0 ${width} ${height}`, width, height, ...font});
    this.drawAcross(isBare);
    this.drawUp(isStrip);
    const size = {width: this.right - this.left, height: this.bottom - this.top};
    this.add("rect", {
      class: "frame",
      x: this.left,
      y: this.top,
      ...size,
      fill: "none",
      stroke: colours.grey,
    });
  }

  /** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {(Node | string)[]} children */
  add(tag, attributes, ...children) {
    return this.element.appendChild(svg(tag, attributes, ...children));
  }

  /** @param {boolean} isBare */
  drawAcross(isBare) {
    const {left, right, top, bottom} = this;
    let freeFrom = 0;
    for (const {at, label} of ticksOf(this.axes[0], Math.max(2, Math.round((right - left) / 55)))) {
      const [x] = this.pixel([at, 0]);
      this.add("path", {d: `M${x} ${top}V${bottom}`, stroke: colours.grid});
      const half = textWidth(label) / 2;
      if (isBare || x - half < freeFrom || x + half > right + 10) continue;
      this.add(
        "text",
        {class: "tick across", x, y: bottom + 17, "text-anchor": "middle", fill: colours.faint},
        label,
      );
      freeFrom = x + half + 8;
    }
    if (!isBare) this.addTitle(0, right - left, {x: (left + right) / 2, y: bottom + 35});
  }

  /** @param {boolean} isStrip */
  drawUp(isStrip) {
    const {left, right, top, bottom} = this;
    for (const {at, label} of ticksUp(this.axes[1], bottom - top)) {
      const [, y] = this.pixel([0, at]);
      this.add("path", {d: `M${left} ${y}H${right}`, stroke: colours.grid});
      const place = {x: left - 5, y, dy: 4.5, "text-anchor": "end"};
      const fit = squeezed(label, left - (isStrip ? 5 : 24));
      this.add("text", {class: "tick up", ...place, ...fit, fill: colours.faint}, label);
    }
    if (isStrip) this.addTitle(1, right - left, {x: left, y: top - 7, "text-anchor": "start"});
    else this.addTitle(1, bottom - top, {x: -(top + bottom) / 2, y: 13, transform: "rotate(-90)"});
  }

  /** @param {number} axis @param {number} room @param {Attributes} place */
  addTitle(axis, room, place) {
    const {title} = this.axes[axis];
    const fit = squeezed(title.map(({text}) => text).join(""), room, titleSize);
    this.add(
      "text",
      {class: "title", "text-anchor": "middle", ...place, ...fit},
      ...spansOf(title),
    );
  }

  /** @param {Pair} point */
  pixel([x, y]) {
    const [across, up] = [this.axes[0].range, this.axes[1].range];
    return [
      this.left + ((this.right - this.left) * (x - across[0])) / (across[1] - across[0]),
      this.bottom - ((this.bottom - this.top) * (y - up[0])) / (up[1] - up[0]),
    ];
  }

  /** How far across and up the frame a pixel is, from 0 to 1. @param {Pair} pixel */
  shares([x, y]) {
    return [
      (x - this.left) / (this.right - this.left),
      (this.bottom - y) / (this.bottom - this.top),
    ];
  }

  /** The inverse of `pixel`. @param {Pair} pixel */
  point(pixel) {
    const shares = this.shares(pixel);
    return this.axes.map(({range: [low, high]}, axis) => low + shares[axis] * (high - low));
  }

  /** @param {Pair} pixel */
  contains(pixel) {
    return isInBox(pixel, this.box, 0.1);
  }

  /** Both within the frame; otherwise the one whose labels are at the pixel, if any.
   * @param {Pair} pixel */
  axesAt([x, y]) {
    if (this.contains([x, y])) return [0, 1];
    if (y > this.bottom && this.contains([x, this.bottom])) return [0];
    return x < this.left && this.contains([this.left, y]) ? [1] : [];
  }

  /** Returns whether any of it is in view, as `area` and `cloud` do.
   * @param {Pair[]} points @param {Pen} pen */
  line(points, pen) {
    const box = this.box.map(([low, high]) => [low - 0.1, high + 0.1]);
    const pixels = points.map((point) => this.pixel(point));
    let path = "";
    let isOpen = false;
    for (let k = 1; k < pixels.length; ++k) {
      const [from, to] = [pixels[k - 1], pixels[k]];
      const [low, high] = sharesWithin(from, to, box);
      /** @param {number} share */
      const at = (share) => between(from, to, share).map((part) => part.toFixed(2));
      if (low <= high) path += `${isOpen ? "" : `M${at(low)}`}L${at(high)}`;
      isOpen = low <= high && high === 1;
    }
    if (path) this.add("path", {class: "line", d: path, ...strokeOf(pen)});
    return path !== "";
  }

  /** @param {Pair[][]} polygons @param {Wash} wash */
  area(polygons, wash) {
    const visible = polygons
      .map((corners) => corners.map((corner) => this.pixel(corner)))
      .map((corners) => clipPolygon(corners, this.box))
      .filter((corners) => corners.length > 0);
    if (visible.length === 0) return false;
    const group = this.add("g", {class: "area", ...fillOf(wash)});
    for (const corners of visible) group.append(svg("polygon", {points: corners.join(" ")}));
    return true;
  }

  /** @param {Pair[]} points @param {string} colour */
  cloud(points, colour) {
    const d = points
      .map((point) => this.pixel(point))
      .filter((pixel) => this.contains(pixel))
      .map((pixel) => `M${pixel.map((part) => part.toFixed(1))}h.1`)
      .join("");
    if (d) this.add("path", {class: "cloud", d, stroke: colour, "stroke-linecap": "round"});
    return d !== "";
  }

  /** @param {Pair} point @param {Attributes} attributes */
  dot(point, attributes) {
    const [cx, cy] = this.pixel(point);
    if (this.contains([cx, cy])) this.add("circle", {cx, cy, r: 4, ...attributes});
  }
}
