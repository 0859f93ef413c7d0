// The orbits that a result holds. Each sample is its time, then its quantities, as shares.

/** @import {Result} from "./result.js" */
/** @import {Solution} from "./types.js" */
import {cheapest, sharesIn} from "./numbers.js";
import {valueOf} from "./result.js";

/** What shows a solution's orbit: itself, or the nearest one of its branch that has kept its own.
 * @param {Result} result @param {Solution} solution @returns {Solution | undefined} */
export function orbitSource(result, solution) {
  const computed = result.computedNear(solution);
  if (!computed || computed.orbit) return computed;
  const isStill = (/** @type {number} */ i) =>
    Object.is(valueOf(computed, i, "min"), valueOf(computed, i));
  if (result.quantities.every(isStill)) return computed;
  const row = result.rowOf(computed) ?? NaN;
  const stored = result.branchOf(computed)?.solutions.filter((other) => other.orbit) ?? [];
  return cheapest(stored, (other) => Math.abs((other.row ?? NaN) - row));
}

/** The times, and a function that gives a quantity's values at them. A point has one of each.
 * @param {Result} result @param {Solution} solution
 * @returns {{times: number[], values: (measure: number) => number[]}} */
export function orbitOf(result, solution) {
  const {orbit, duration = 0} = solution;
  const shares = orbit ? sharesIn(orbit) : [0, ...result.quantities.map(() => 0)];
  /** @param {number} number */
  const column = (number) => shares.filter((_, k) => k % (result.quantities.length + 1) === number);
  /** @param {number} measure */
  const values = (measure) => {
    const noise = result.noiseOf(solution, measure);
    const ends = [valueOf(solution, measure, "min"), valueOf(solution, measure)];
    // On a scale of its own, noise about 0 would look like an oscillation.
    const [low, high] = ends.every((end) => Math.abs(end) <= noise) ? [0, 0] : ends;
    return column(1 + result.quantities.indexOf(measure)).map(
      (share) => low + share * (high - low),
    );
  };
  // A map counts its steps.
  const timeAt = (/** @type {number} */ share) =>
    result.data.isMap ? Math.round(share * duration) : share * duration;
  return {times: column(0).map(timeAt), values};
}
