// Where to start, and where the keys lead from there.

/** @import {Scene} from "./scene.js" */
/** @import {Solution} from "./types.js" */
import {cheapest} from "./numbers.js";
import {valueOf} from "./result.js";

/** What to show first: something in view, and if possible an orbit, which fills every panel.
 * @param {Scene} scene @returns {Solution | undefined} */
export function mostTelling(scene) {
  const isInView = (/** @type {Solution} */ solution) => scene.isInView(scene.position(solution));
  const bifurcations = scene.points.filter((point) => !point.isReport && isInView(point));
  const rows = scene.branches.flatMap(({solutions}) => solutions).filter(isInView);
  const stable = rows.filter(({words}) => words.startsWith("stable"));
  const usual = scene.result.data.usualMeasure;
  const cycles = stable.filter((row) => row.orbit);
  const middleOf = (/** @type {Solution[]} */ list) => list.at(list.length / 2);
  return (
    bifurcations.find((point) => point.isDiamond) ??
    bifurcations.find((point) => point.orbit && point.multipliers) ??
    cheapest(cycles, (row) => valueOf(row, usual, "min") - valueOf(row, usual)) ??
    bifurcations.at(0) ??
    middleOf(stable) ??
    middleOf(rows) ??
    (scene.isPlane ? scene.result.regions.at(0)?.solutions.at(0) : undefined)
  );
}

/** The next special point by the parameter, as in the table; after the last comes the first.
 * @param {Scene} scene @param {Solution | undefined} from @param {number} direction 1 or -1 */
export function nextPoint(scene, from, direction) {
  const points = direction > 0 ? scene.points : scene.points.toReversed();
  const index = points.findIndex((point) => point === from);
  if (index >= 0) return points[(index + 1) % points.length];
  const here = from ? valueOf(from, 0) : NaN;
  return points.find((point) => direction * (valueOf(point, 0) - here) > 0) ?? points.at(0);
}

/** The next row of the branch. An estimate lies on one side of its row, so that may be it.
 * @param {Scene} scene @param {Solution} from @param {number} row @param {number} direction */
export function nextRow({result}, from, row, direction) {
  const rows = result.branchOf(from)?.solutions ?? [];
  const [behind, own] = [rows[row - direction], rows[row]];
  const isAhead =
    from.isEstimate && behind && result.distance(behind, from) < result.distance(behind, own);
  return /** @type {Solution | undefined} */ (isAhead ? own : rows[row + direction]);
}

/** The row of the next branch that is nearest in the parameter.
 * @param {Scene} scene @param {Solution | undefined} from @param {number} direction */
export function onNextBranch({branches, result}, from, direction) {
  const index = branches.findIndex((branch) => branch === result.branchOf(from));
  const branch = branches.at(index < 0 ? 0 : (index + direction) % branches.length);
  const here = from ? valueOf(from, 0) : 0;
  return cheapest(branch?.solutions ?? [], (row) => Math.abs(valueOf(row, 0) - here));
}
