// A result on one pair of axes: what there is to draw, and which part of it is in view.

/** @import {Result} from "./result.js" */
/** @import {AxisChoice, Branch, Extremes, Pair, Region, Side, Solution} from "./types.js" */
import {isInBox} from "./geometry.js";
import {clamp, rangeAround, unwrapped} from "./numbers.js";
import {valueOf} from "./result.js";
import {smoothSteps} from "./smooth.js";

/** The line from a row of a branch to the next.
 * @typedef {{points: Pair[], branch: Branch, row: number, side: Side}} Step */

export class Scene {
  /** @param {Result} result @param {boolean} showsCurves @param {AxisChoice[]} choices */
  constructor(result, showsCurves, choices) {
    this.result = result;
    this.showsCurves = showsCurves;
    this.axes = choices.map(({measure, isLogarithmic}) => {
      return {measure, isLogarithmic, title: result.measures[measure].symbol, range: [0, 1]};
    });
    const kinds = choices.map(({measure}) => result.measures[measure].kind);
    this.hasQuantity = kinds.includes("quantity");
    this.isPlane = showsCurves && kinds.includes("parameter") && kinds.includes("second");
    this.branches = result.branches.filter((branch) => branch.isCurve === showsCurves);
    this.points = result.points.filter(
      (point) => result.isOnCurve(point) === showsCurves || (this.isPlane && !point.isReport),
    );
    this.steps = this.branches.flatMap((branch) => this.stepsOf(branch));
    this.iterates = showsCurves ? [] : result.iterates.map((point) => this.position(point));
    this.home = this.axes.map((_, axis) => this.wholeRange(axis));
    this.reset();
  }

  /** @param {Extremes} solution @param {Side} side */
  position(solution, side = "max") {
    return this.axes.map(({measure, isLogarithmic}) => {
      const value = valueOf(solution, measure, side);
      return isLogarithmic ? Math.log10(value) : value;
    });
  }

  /** @param {Extremes} solution @returns {Side[]} */
  sidesOf(solution) {
    return solution.min && this.hasQuantity ? ["max", "min"] : ["max"];
  }

  /** Two for a cycle, if they can differ. @param {Extremes} solution */
  positions(solution) {
    return this.sidesOf(solution).map((side) => this.position(solution, side));
  }

  /** @param {Solution} solution */
  shows(solution) {
    const isListed = this.points.some((point) => point === solution);
    return isListed || this.result.isOnCurve(solution) === this.showsCurves;
  }

  /** @param {Pair} position */
  isInView(position) {
    const margins = this.axes.map(({range: [low, high]}) => 1e-4 * (high - low));
    return isInBox(
      position,
      this.axes.map(({range: [low, high]}, k) => [low - margins[k], high + margins[k]]),
    );
  }

  /** @param {Branch} branch @returns {Step[]} */
  stepsOf(branch) {
    const {solutions, places, isCurve} = branch;
    const isPinned = (/** @type {number} */ row) => !isCurve && Boolean(solutions[row].isUndecided);
    const pieces = clamp(Math.round(1200 / solutions.length), 2, 24);
    return this.sidesOf(solutions.at(-1) ?? {max: []}).flatMap((side) => {
      const positions = solutions.map((solution) => this.position(solution, side));
      const [xs, ys] = this.axes.map(({measure, isLogarithmic}, axis) => {
        const values = positions.map((position) => position[axis]);
        return unwrapped(values, isLogarithmic ? 0 : this.result.measures[measure].turn);
      });
      return xs
        .flatMap((across) => ys.map((up) => smoothSteps(places, across, up, pieces, isPinned)))
        .flatMap((steps) => steps.map((points, row) => ({points, branch, row, side})))
        .filter(({points}) => points.length > 0);
    });
  }

  /** None or one: what lies between two values of the parameter, and any `min` and `max` there.
   * @param {Extremes[]} swath */
  polygonsOf([first, last]) {
    const along = this.axes.findIndex(({measure}) => measure === 0);
    if (this.showsCurves || along < 0 || (first.min && !this.hasQuantity)) return [];
    const across = 1 - along;
    /** @param {Extremes} end @param {Side} side */
    const cornerAt = (end, side) => {
      const corner = this.position(end, side);
      if (!end.min) corner[across] = this.axes[across].range[side === "max" ? 1 : 0];
      // What is not positive lies beyond the low end of a logarithmic axis.
      for (const axis of side === "min" ? [along, across] : [along]) {
        if (!Number.isFinite(corner[axis])) corner[axis] = this.axes[axis].range[0];
      }
      return corner;
    };
    const corners = [
      cornerAt(first, "min"),
      cornerAt(first, "max"),
      cornerAt(last, "max"),
      cornerAt(last, "min"),
    ];
    return corners.flat().every(Number.isFinite) ? [corners] : [];
  }

  /** @param {Region} region */
  cornersOf({outline}) {
    return outline.map((max) =>
      this.position({max}).map((at, axis) => (Number.isFinite(at) ? at : this.axes[axis].range[0])),
    );
  }

  /** @param {number} axis @returns {Pair} */
  wholeRange(axis) {
    const {measure, isLogarithmic} = this.axes[axis];
    const {least, [this.showsCurves ? "curves" : "branches"]: range} =
      this.result.measures[measure];
    if (!isLogarithmic) return range;
    if (this.result.parameters.includes(measure) && Math.max(range[0], least) > 0) {
      return range.map((end) => Math.log10(Math.max(end, least)));
    }
    const ends = this.steps.flatMap(({points}) => [points[0], points[points.length - 1]]);
    const extents = (this.showsCurves ? [] : this.result.data.shadings)
      .flatMap(({swaths}) => swaths.flat())
      .flatMap((end) => this.positions(end));
    return rangeAround([...ends, ...extents].map((position) => position[axis]));
  }

  reset() {
    this.axes.forEach((axis, number) => (axis.range = this.home[number]));
  }

  /** @param {number} axis */
  isMoved(axis) {
    return this.axes[axis].range.some((end, k) => end !== this.home[axis][k]);
  }

  /** Whether doubles can resolve a range. @param {number} axis @param {Pair} range */
  allows(axis, [low, high]) {
    const size = Math.max(-low, high);
    const most = this.axes[axis].isLogarithmic ? 300 : 1e200;
    return (
      high - low > 1e-12 * size + (this.axes[axis].isLogarithmic ? 1e-12 : 1e-200) && size < most
    );
  }

  /** @param {number} axis @param {Pair} range */
  setRange(axis, range) {
    if (this.allows(axis, range)) this.axes[axis].range = range;
  }

  /** Keeps the place at `shares` of the frame where it is.
   * @param {number} factor @param {Pair} shares @param {number[]} axes */
  zoom(factor, shares, axes) {
    for (const axis of axes) {
      const [low, high] = this.axes[axis].range;
      const fixed = low + shares[axis] * (high - low);
      this.setRange(axis, [fixed + (low - fixed) / factor, fixed + (high - fixed) / factor]);
    }
  }

  /** @param {Pair} shares */
  pan(shares) {
    this.axes.forEach(({range: [low, high]}, axis) => {
      const shift = shares[axis] * (high - low);
      this.setRange(axis, [low + shift, high + shift]);
    });
  }

  /** @param {Pair} position */
  sharesOf(position) {
    return this.axes.map(({range: [low, high]}, axis) => (position[axis] - low) / (high - low));
  }

  /** Pans to a solution that is out of view. @param {Solution} solution */
  reveal(solution) {
    if (this.positions(solution).some((position) => this.isInView(position))) return;
    const shares = this.sharesOf(this.position(solution));
    if (!shares.every(Number.isFinite)) return;
    this.pan(shares.map((share) => (Math.abs(share - 0.5) > 0.5 ? share - 0.5 : 0)));
  }
}
