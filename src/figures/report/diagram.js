// The diagram: what is on its axes, which part is in view, and what lies near a pixel.

class DiagramView {
  /** Each axis is {measure, isLogarithmic}. */
  constructor(showsCurves, axes) {
    this.showsCurves = showsCurves;
    this.axes = axes.map((axis) => ({...axis, title: measures[axis.measure].symbol}));
    const kinds = axes.map(({measure}) => measures[measure].kind);
    this.branches = result.branches.filter((branch) => branch.isCurve === showsCurves);
    const isPlane = kinds.includes("parameter") && kinds.includes("second");
    this.regionShadings = showsCurves && isPlane ? result.regionShadings : [];
    this.points = result.points.filter(
        (point) => isOnCurve(point) === showsCurves || (showsCurves && isPlane && !point.isReport));
    this.sidesOf = (solution) =>
        solution.min && kinds.includes("quantity") ? ["max", "min"] : ["max"];
    this.steps = this.branches.flatMap((branch) => this.stepsOf(branch));
    this.reset();
  }

  position(solution, side) {
    return this.axes.map(({measure, isLogarithmic}) => {
      const value = valueOf(solution, measure, side);
      return isLogarithmic ? Math.log10(value) : value;
    });
  }

  /** Each has its points, its pen, its side, and the solutions at its two ends. */
  stepsOf({solutions, places, pens, isCurve}) {
    const isPinned = (row) => !isCurve && solutions[row].isUndecided;
    const pieces = clamp(Math.round(1200 / solutions.length), 2, 24);
    return this.sidesOf(solutions.at(-1)).flatMap((side) => {
      const positions = solutions.map((solution) => this.position(solution, side));
      const [xs, ys] = this.axes.map(
          ({measure, isLogarithmic}, axis) => unwrapped(
              positions.map((position) => position[axis]), isLogarithmic ? 0 : measures[measure].turn));
      return xs.flatMap((across) => ys.map((up) => smoothSteps(places, across, up, pieces, isPinned)))
          .flatMap((steps) => steps.map((points, row) => ({points, side, pen: pens[row], ends: solutions.slice(row, row + 2)})))
          .filter(({points}) => points.length > 0);
    });
  }

  /** None or one: what lies between two values of the parameter, and any `min` and `max` there. */
  polygonsOf([first, last]) {
    const along = this.axes.findIndex(({measure}) => measure === 0);
    if (this.showsCurves || along < 0) return [];
    const across = 1 - along;
    if (first.min && !quantities.includes(this.axes[across].measure)) return [];
    const corners =
        [[first, "min"], [first, "max"], [last, "max"], [last, "min"]].map(([end, side]) => {
          const corner = this.position(end, side);
          if (!end.min) corner[across] = this.axes[across].range[side === "max" ? 1 : 0];
          // What is not positive lies beyond the low end of a logarithmic axis.
          for (const axis of side === "min" ? [along, across] : [along]) {
            if (!Number.isFinite(corner[axis])) corner[axis] = this.axes[axis].range[0];
          }
          return corner;
        });
    return corners.flat().every(Number.isFinite) ? [corners] : [];
  }

  cornersOf({outline}) {
    return outline.map(
        (max) => this.position({max}, "max").map((value, axis) => Number.isFinite(value) ? value : this.axes[axis].range[0]));
  }

  /** A ray from a point inside crosses the outline an odd number of times. */
  regionAt([x, y]) {
    const holds = (region) => {
      const pixels = this.cornersOf(region).map((corner) => this.chart.pixel(corner));
      return pixels.filter(([a, b], k) => {
        const [c, d] = pixels.at(k - 1);
        return b > y !== d > y && x < a + (y - b) / (d - b) * (c - a);
      }).length % 2 === 1;
    };
    return this.regionShadings.flatMap(({regions}) => regions).find(holds);
  }

  reset() {
    const positions = this.steps.flatMap(({points}) => [points[0], points.at(-1)]);
    const extents = (this.showsCurves ? [] : result.shadings)
                        .flatMap(({swaths}) => swaths.flat())
                        .flatMap((end) => ["min", "max"].map((side) => this.position(end, side)));
    this.axes.forEach((axis, number) => {
      const {kind, least, [this.showsCurves ? "curves" : "branches"]: range} = measures[axis.measure];
      const isGiven = (kind === "parameter" || kind === "second") && Math.max(range[0], least) > 0;
      if (!axis.isLogarithmic)
        axis.range = range;
      else if (isGiven)
        axis.range = range.map((end) => Math.log10(Math.max(end, least)));
      else
        axis.range = rangeAround([...positions, ...extents].map((position) => position[number]));
    });
  }

  /** Keeps the place at `shares` of the frame where it is. */
  zoom(factor, shares = [0.5, 0.5]) {
    this.axes.forEach((axis, number) => {
      const [low, high] = axis.range;
      const fixed = low + shares[number] * (high - low);
      const width = (high - low) / factor;
      if (width < 1e-12 * Math.abs(fixed) + 1e-200 || width > (axis.isLogarithmic ? 600 : 1e200))
        return;
      axis.range = axis.range.map((end) => fixed + (end - fixed) / factor);
    });
  }

  pan(shares) {
    this.axes.forEach((axis, number) => {
      const [low, high] = axis.range;
      axis.range = axis.range.map((end) => end + shares[number] * (high - low));
    });
  }

  draw(chosen) {
    this.chart = new Chart(byId("diagram"), ...this.axes);
    const shaded = result.shadings.filter(
        (shading) =>
            this.chart.area(shading.swaths.flatMap((ends) => this.polygonsOf(ends)), shading));
    shaded.push(...this.regionShadings.filter(
        (shading) => this.chart.area(shading.regions.map((region) => this.cornersOf(region)), shading)));
    const dots = this.showsCurves ? [] : iterates.map((point) => this.position(point, "max"));
    if (this.chart.cloud(dots, vermilion)) shaded.push({name: "iterates", colour: vermilion, opacity: 0.6});
    const lines = [];
    this.steps.forEach(({points, pen, ends}, k) => {
      const last = this.steps[k - 1];
      if (last?.pen === pen && last.ends[1] === ends[0])
        lines.at(-1).points.push(...points.slice(1));
      else
        lines.push({pen, points: [...points]});
    });
    const drawn = lines.filter(({pen, points}) => this.chart.line(points, result.pens[pen]));
    byId("legend").replaceChildren();
    result.pens.forEach((pen, number) => {
      if (!drawn.some((line) => line.pen === number)) return;
      const item = addHtml(byId("legend"), "li");
      addSvg(addSvg(item, "svg", {viewBox: "0 0 28 8"}), "path", {d: "M1 4H27", ...strokeOf(pen)});
      item.append(pen.name);
    });
    for (const shading of shaded) {
      const item = addHtml(byId("legend"), "li");
      addSvg(
          addSvg(item, "svg", {viewBox: "0 0 28 8"}), "path",
          {d: "M0 0H28V8H0Z", ...fillOf(shading)});
      item.append(shading.name);
    }
    this.drawPoints();
    for (const side of chosen && this.shows(chosen) ? this.sidesOf(chosen) : []) {
      this.chart.dot(this.position(chosen, side), {class: "chosen", r: 8});
    }
  }

  shows(solution) {
    return isOnCurve(solution) === this.showsCurves || this.points.includes(solution);
  }

  drawPoints() {
    const {chart} = this;
    const bifurcationsFirst = [...this.points].sort((a, b) => a.isReport - b.isReport);
    const taken = [];
    for (const point of [...bifurcationsFirst].reverse()) {
      const style = point.isReport ? {r: 2.5, fill: "#fff", stroke: "#555"} :
                                     {fill: point.isDiamond ? "#000" : vermilion, stroke: "#fff"};
      for (const side of this.sidesOf(point)) {
        chart.dot(this.position(point, side), style);
        taken.push([...chart.pixel(this.position(point, side)), 4, 4]);
      }
    }
    const ink = this.steps.flatMap(({points}) => points.map((point) => chart.pixel(point)));
    const labels =
        bifurcationsFirst
            .map((point) => ({...point, anchor: chart.pixel(this.position(point, "max"))}))
            .filter(({anchor}) => chart.contains(anchor));
    for (const label of withCrowdsMerged(labels)) drawLabel(chart, label, label.anchor, taken, ink);
  }

  /** The special point at a pixel, or else the solution next to the nearest line, or one of a region. */
  solutionAt([x, y]) {
    if (!this.chart.contains([x, y])) return undefined;
    let best = {distance: 7};
    const offer = (distance, solution) => {
      if (distance < best.distance) best = {distance, solution};
    };
    for (const point of this.points) {
      for (const side of this.sidesOf(point)) {
        const [a, b] = this.chart.pixel(this.position(point, side));
        offer(Math.hypot(a - x, b - y), point);
      }
    }
    if (best.solution) return best.solution;

    best.distance = this.regionShadings.length > 0 ? 6 : 16;
    for (const {points, ends} of this.steps) {
      const pixels = points.map((point) => this.chart.pixel(point));
      for (let k = 1; k < pixels.length; ++k) {
        const [[a, b], [c, d]] = [pixels[k - 1], pixels[k]];
        const share = clamp(
            ((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2) || 0, 0, 1);
        const distance = Math.hypot(a + share * (c - a) - x, b + share * (d - b) - y);
        offer(distance, ends[Math.round((k - 1 + share) / (pixels.length - 1))]);
      }
    }
    return best.solution ? preferringPoint(best.solution) : this.regionAt([x, y])?.solutions[0];
  }
}
