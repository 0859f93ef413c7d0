// What the viewer says of a solution.

/** @import {Result} from "./result.js" */
/** @import {Solution} from "./types.js" */
import {formatted} from "./numbers.js";
import {valueOf} from "./result.js";

/** @param {Result} result @param {Solution} solution */
export function titleOf(result, solution) {
  const {region, label, words, branch = 0} = solution;
  if (region) return `Region with ${region.name}${words ? `: ${words}` : ""}`;
  if (solution.exponent) return words === "torus" ? "A torus" : "Chaos";
  if (label) return `${label}: ${words}`;
  return `${result.isOnCurve(solution) ? "Curve" : "Branch"} ${branch + 1}: ${words}`;
}

/** Such as "x = 0.1 to 0.4", for each of the measures that the solution has.
 * @param {Result} result @param {Solution} solution @param {Iterable<number>} measures */
export function describe(result, solution, measures) {
  return [...new Set(measures)]
    .filter((measure) => Number.isFinite(valueOf(solution, measure)))
    .map((measure) => {
      // Only special points are solved to the tolerance. An estimate has been rounded already.
      const usual = result.parameters.includes(measure) ? 8 : solution.label ? 6 : 4;
      const digits = solution.isEstimate ? 14 : usual;
      const noise = result.noiseOf(solution, measure);
      const [low, high] = [valueOf(solution, measure, "min"), valueOf(solution, measure)].map(
        (end) => formatted(Math.abs(end) <= noise ? 0 : end, digits),
      );
      const sign = solution.isEstimate ? "\u2248" : "=";
      return `${result.measures[measure].name} ${sign} ${low === high ? low : `${low} to ${high}`}`;
    });
}

/** The values of its parameters. @param {Result} result @param {Solution} solution */
export const placeOf = (result, solution) =>
  describe(result, solution, result.parameters).join(", ");

/** On one line, and without what XML refuses. @param {string} text */
export const printable = (text) => text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/gu, " ");
