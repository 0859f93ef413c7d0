// A pair of axes in an SVG element. On a logarithmic axis, coordinates are logarithms to base 10.

function rangeAround(values, margin = 0.08) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values.filter(Number.isFinite)) {
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [-1, 1];
  const size = Math.max(-low, high);
  const room = high - low > 1e-12 * size ? margin * (high - low) : size / 2 || 1;
  return [low - room, high + room];
}

function roundValues([low, high], most) {
  const least = (high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= 0.999999 * least);
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({length: most + 1}, (_, k) => (first + k) * step)
      .filter((value) => value <= high + 1e-6 * step);
}

/** Pairs of a coordinate and its label. */
function ticksOf({range, isLogarithmic}, most) {
  const label = (value) => formatted(value, 13);
  if (!isLogarithmic) return roundValues(range, most).map((value) => [value, label(value)]);
  if (range[1] - range[0] >= 2) {
    return roundValues(range, most)
        .filter(Number.isInteger)
        .map((power) => [power, label(10 ** power)]);
  }
  return roundValues(range.map((power) => 10 ** power), most)
      .filter((value) => value > 0)
      .map((value) => [Math.log10(value), label(value)]);
}

/** The part of a segment within a box, as two shares; the first is larger if there is none. */
function sharesWithin(from, to, box) {
  let [low, high] = [0, 1];
  for (const axis of [0, 1]) {
    const change = to[axis] - from[axis] || 1e-30;
    const shares = box[axis].map((side) => (side - from[axis]) / change);
    [low, high] = [Math.max(low, Math.min(...shares)), Math.min(high, Math.max(...shares))];
  }
  return [low, high];
}

/** The part of a polygon within a box, which is cut off at one side after another. */
function clipPolygon(corners, box) {
  const cut = (kept, depthOf) => kept.flatMap((from, k) => {
    const to = kept[(k + 1) % kept.length];
    const [a, b] = [from, to].map(depthOf);
    const crossing = from.map((start, axis) => start + a / (a - b) * (to[axis] - start));
    return [...(a >= 0 ? [from] : []), ...(a >= 0 === b >= 0 ? [] : [crossing])];
  });
  return box.flatMap(([low, high], axis) => [(at) => at[axis] - low, (at) => high - at[axis]])
      .reduce(cut, corners);
}

class Chart {
  /** Empties `svg`, and draws the axes: each a title, a range, and perhaps isLogarithmic. */
  constructor(svg, x, y) {
    const {width, height} = svg.viewBox.baseVal;
    Object.assign(this, {svg, x, y, left: 74, right: width - 16, top: 10, bottom: height - 42});
    svg.replaceChildren();
    const {left, right, top, bottom} = this;
    const axes = addSvg(svg, "g", {"class": "axes", "text-anchor": "middle"});
    const grid = {stroke: "#eee"};
    let freeFrom = 0;
    for (const [value, label] of ticksOf(x, Math.round(width / 75))) {
      const [at] = this.pixel([value, 0]);
      addSvg(axes, "path", {d: `M${at} ${top}V${bottom}`, ...grid});
      if (at - 4 * label.length < freeFrom) continue;
      addSvg(axes, "text", {x: at, y: bottom + 16}, label);
      freeFrom = at + 4 * label.length;
    }
    for (const [value, label] of ticksOf(y, Math.round(height / 55) + 1)) {
      const [, at] = this.pixel([0, value]);
      const squeeze = label.length > 7 ? {textLength: 52, lengthAdjust: "spacingAndGlyphs"} : {};
      addSvg(axes, "path", {d: `M${left} ${at}H${right}`, ...grid});
      addSvg(axes, "text", {"x": left - 5, "y": at + 4, "text-anchor": "end", ...squeeze}, label);
    }
    addSvg(
        axes, "path",
        {d: `M${left} ${top}H${right}V${bottom}H${left}Z`, fill: "none", stroke: "#000"});
    addTitle(addSvg(axes, "text", {class: "title", x: (left + right) / 2, y: height - 8}), x.title);
    addTitle(
        addSvg(
            axes, "text",
            {class: "title", x: -(top + bottom) / 2, y: 13, transform: "rotate(-90)"}),
        y.title);
  }

  pixel([x, y]) {
    const share = (value, [low, high]) => (value - low) / (high - low);
    return [
      this.left + (this.right - this.left) * share(x, this.x.range),
      this.bottom - (this.bottom - this.top) * share(y, this.y.range)
    ];
  }

  /** How far across and up the frame a pixel is, from 0 to 1. */
  shares([x, y]) {
    return [
      (x - this.left) / (this.right - this.left), (this.bottom - y) / (this.bottom - this.top)
    ];
  }

  contains(pixel) {
    return this.shares(pixel).every((share) => Math.abs(share - 0.5) <= 0.5001);
  }

  line(points, pen) {
    const box = [[this.left - 0.1, this.right + 0.1], [this.top - 0.1, this.bottom + 0.1]];
    const pixels = points.map((point) => this.pixel(point));
    let path = "";
    let isOpen = false;
    for (let k = 1; k < pixels.length; ++k) {
      const [from, to] = [pixels[k - 1], pixels[k]];
      const [low, high] = sharesWithin(from, to, box);
      const at = (share) =>
          from.map((start, axis) => (start + share * (to[axis] - start)).toFixed(2));
      if (low <= high) path += `${isOpen ? "" : `M${at(low)}`}L${at(high)}`;
      isOpen = low <= high && high === 1;
    }
    if (path) addSvg(this.svg, "path", {class: "line", d: path, ...strokeOf(pen)});
    return path !== "";
  }

  /** Returns whether any of the polygons is in view. */
  area(polygons, wash) {
    const {left, right, top, bottom} = this;
    const box = [[left, right], [top, bottom]];
    const visible =
        polygons.map((corners) => clipPolygon(corners.map((corner) => this.pixel(corner)), box))
            .filter((corners) => corners.length > 0);
    if (visible.length === 0) return false;
    const group = addSvg(this.svg, "g", {class: "area", ...fillOf(wash)});
    for (const corners of visible) addSvg(group, "polygon", {points: corners.join(" ")});
    return true;
  }

  /** Returns whether any of the points is in view. */
  cloud(points, colour) {
    const d = points.map((point) => this.pixel(point))
                  .filter((pixel) => this.contains(pixel))
                  .map((pixel) => `M${pixel.map((part) => part.toFixed(1))}h.1`)
                  .join("");
    if (d) addSvg(this.svg, "path", {"class": "cloud", d, "stroke": colour, "stroke-linecap": "round"});
    return d !== "";
  }

  dot(point, attributes) {
    const [cx, cy] = this.pixel(point);
    if (this.contains([cx, cy])) addSvg(this.svg, "circle", {cx, cy, r: 4, ...attributes});
  }
}
