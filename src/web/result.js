// A result as the viewer uses it: each solution knows its branch or its region, and its name.

/** @import {Branch, Extremes, Measure, Point, Region, ResultData, Side, Solution} from "./types.js" */
import {cheapest, sharesIn} from "./numbers.js";

/** NaN where there is none. @param {Extremes} solution @param {number} measure @param {Side} side */
export const valueOf = (solution, measure, side = "max") =>
  (solution[side] ?? solution.max)[measure] ?? NaN;

/** @param {ResultData} data @returns {Branch[]} */
function branchesOf(data) {
  return data.branches.map((given, branch) => {
    const solutions = given.solutions.map((solution, row) => {
      // The step that leaves a solution is drawn in its style, unless that is undecided.
      let words = data.pens[given.pens[row] ?? given.pens[row - 1]]?.name ?? "solution";
      if (solution.isUndecided && !given.isCurve) {
        words = words.replace(/^(un)?stable (.*)/, "$2, stability undecided");
      }
      return {...solution, branch, row, words};
    });
    return {...given, solutions};
  });
}

/** @param {ResultData} data */
function regionShadingsOf(data) {
  return data.regionShadings.map((shading) => {
    const regions = shading.regions.map(({outline, solutions}) => {
      /** @type {Region} */
      const region = {name: shading.name, outline, solutions: []};
      region.solutions = solutions.map((solution) => ({...solution, region}));
      return region;
    });
    return {...shading, regions};
  });
}

export class Result {
  /** It leaves `data` as it is. @param {ResultData} data */
  constructor(data) {
    this.data = data;
    this.measures = data.measures;
    /** @param {Measure["kind"]} kind */
    const ofKind = (kind) => data.measures.flatMap((one, i) => (one.kind === kind ? [i] : []));
    this.quantities = ofKind("quantity");
    this.second = ofKind("second").at(0);
    this.parameters = [0, ...ofKind("second")];
    this.period = ofKind("period")[0];
    /** Those that the model defines. */
    this.ownMeasures = ofKind("measure");
    this.branches = branchesOf(data);
    /** @type {Point[]} By increasing parameter. */
    this.points = data.points;
    this.regionShadings = regionShadingsOf(data);
    this.regions = this.regionShadings.flatMap(({regions}) => regions);
    this.iterates = data.iterates.flatMap(({parameter, points}) =>
      this.iteratesIn(parameter, points),
    );
  }

  /** @param {number} parameter @param {string} text @returns {Extremes[]} */
  iteratesIn(parameter, text) {
    const shares = sharesIn(text);
    const count = this.quantities.length;
    return Array.from({length: shares.length / count}, (_, k) => {
      const max = this.measures.map(({branches: [low, high]}, i) => {
        const column = this.quantities.indexOf(i);
        return column < 0 ? null : low + shares[k * count + column] * (high - low);
      });
      return {max: max.with(0, parameter)};
    });
  }

  /** @param {Solution | undefined} solution */
  branchOf(solution) {
    return solution?.branch === undefined ? undefined : this.branches[solution.branch];
  }

  /** What lies in a region is shown with the curves. @param {Solution} solution */
  isOnCurve(solution) {
    return this.branchOf(solution)?.isCurve ?? !solution.exponent;
  }

  /** The width of a measure's axis, as it is at first. @param {number} measure @param {Solution} solution */
  spanOf(measure, solution) {
    const [low, high] = this.measures[measure][this.isOnCurve(solution) ? "curves" : "branches"];
    return high - low;
  }

  /** In all the measures that both have. @param {Solution} solution @param {Extremes} other */
  distance(solution, other) {
    return this.measures.reduce((sum, _, i) => {
      const gap = Math.abs(valueOf(solution, i) - valueOf(other, i));
      return sum + (gap / this.spanOf(i, solution) || 0);
    }, 0);
  }

  /** The special point that a row stands for, which has its name and a finer orbit; or the row.
   * @param {Solution} row @returns {Solution} */
  preferringPoint(row) {
    return this.points.find((point) => point.max.every((value, i) => value === row.max[i])) ?? row;
  }

  /** Its own row of its branch, or the nearest. @param {Solution} solution */
  rowOf(solution) {
    const rows = this.branchOf(solution)?.solutions ?? [];
    return solution.row ?? cheapest(rows, (row) => this.distance(row, solution))?.row;
  }

  /** Of what attracts at a value of the first parameter, the liveliest solution near it.
   * @param {number} value @returns {Solution | undefined} */
  attractorAt(value) {
    const holds = (/** @type {number[]} */ [low, high], at = value) => low <= at && at <= high;
    const stretch = this.data.stretches.find(({range}) => holds(range));
    if (!stretch) return undefined;
    const nearest = (/** @type {Solution[]} */ some) =>
      cheapest(some, (one) => Math.abs(valueOf(one, 0) - value));
    const rows = stretch.branches.flatMap((branch) => {
      const stable = this.branches[branch].solutions.filter(({words}) => /^stable/.test(words));
      const row = nearest(stable);
      return row ? this.preferringPoint(row) : [];
    });
    return (
      nearest(this.data.irregular.filter((one) => holds(stretch.range, valueOf(one, 0)))) ??
      rows.find(({min}) => min) ??
      rows.at(0)
    );
  }

  /** The solution itself, unless it is an estimate. A place in a region has none.
   * @param {Solution} solution */
  computedNear(solution) {
    return solution.isEstimate ? this.branchOf(solution)?.solutions[solution.row ?? 0] : solution;
  }

  /** How large a measure's rounding noise is. As in the table, only a cycle that keeps its sign has
   * a tiny end that is more than that. @param {Solution} solution @param {number} measure */
  noiseOf(solution, measure) {
    const keepsSign = valueOf(solution, measure, "min") * valueOf(solution, measure) > 0;
    const isReal = solution.multipliers && keepsSign && !this.parameters.includes(measure);
    return isReal ? 0 : 1e-14 * this.spanOf(measure, solution);
  }
}
