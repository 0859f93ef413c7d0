// What is at a pixel of the diagram. It is never something far from there: where no computed
// solution is within reach, it is an estimate at that very place.

/** @import {Drawing} from "./drawing.js" */
/** @import {Step} from "./scene.js" */
/** @import {Pair, Side, Solution} from "./types.js" */
import {between, distance, encloses, isInBox, shareNearest} from "./geometry.js";
import {cheapest, roundedTo, unwrapped} from "./numbers.js";
import {valueOf} from "./result.js";
import {cubicOver} from "./smooth.js";

/** In pixels, for a mouse. A finger reaches twice as far, but for the last. */
const reach = {label: 3, point: 7, line: 14, lineAmongRegions: 6, row: 20};

/** Puts the values at a pixel into `values`, with the digits that the picture resolves.
 * @param {Drawing} drawing @param {Pair} pixel @param {(number | null)[]} values */
function readAxes({scene, chart}, pixel, values) {
  const [here, beside] = [pixel, pixel.map((part) => part + 1)].map((one) => chart.point(one));
  scene.axes.forEach(({measure, isLogarithmic}, axis) => {
    const [value, next] = [here[axis], beside[axis]].map((at) => (isLogarithmic ? 10 ** at : at));
    values[measure] = roundedTo(value, Math.abs(next - value));
  });
  return values;
}

/** @param {Drawing} drawing @param {Step} step @param {number} share @param {Pair} pixel @returns {Solution} */
function estimateOn(drawing, {branch, row, side}, share, pixel) {
  const {result} = drawing.scene;
  const nearest = branch.solutions[row + Math.round(share)];
  /** @param {Side} end */
  const valuesAt = (end) =>
    result.measures.map(({turn}, measure) => {
      const given = branch.solutions.map((solution) => valueOf(solution, measure, end));
      const [smooth] = unwrapped(given, turn);
      // Pinned ends allow no overshoot, so a positive value stays positive.
      const value = cubicOver(branch.places, smooth, () => true, row)(share);
      const digits = result.parameters.includes(measure) ? 6 : 4;
      return Number((value + given[row] - smooth[row]).toPrecision(digits));
    });
  const shown = readAxes(drawing, pixel, valuesAt(side));
  const estimate = {
    words: result.data.pens[branch.pens[row]].name,
    branch: nearest.branch,
    row: nearest.row,
    isEstimate: true,
  };
  if (!branch.solutions[row].min && !branch.solutions[row + 1].min)
    return {...estimate, max: shown};
  const other = valuesAt(side === "max" ? "min" : "max").map((value, measure) =>
    result.quantities.includes(measure) ? value : shown[measure],
  );
  return side === "max"
    ? {...estimate, max: shown, min: other}
    : {...estimate, max: other, min: shown};
}

/** @param {Drawing} drawing @param {Pair} pixel @param {number} within */
function onLine(drawing, pixel, within) {
  const {scene, chart} = drawing;
  let best;
  for (const step of scene.steps) {
    const pixels = step.points.map((point) => chart.pixel(point));
    for (let k = 1; k < pixels.length; ++k) {
      const part = shareNearest(pixel, pixels[k - 1], pixels[k]);
      const foot = between(pixels[k - 1], pixels[k], part);
      const gap = distance(foot, pixel);
      if (gap < (best?.gap ?? within) && chart.contains(foot)) {
        best = {gap, foot, step, pixels, share: (k - 1 + part) / (pixels.length - 1)};
      }
    }
  }
  if (!best) return undefined;
  const {foot, step, pixels, share} = best;
  const end = Math.round(share);
  const there = pixels[end * (pixels.length - 1)];
  return distance(there, foot) < reach.row && chart.contains(there)
    ? scene.result.preferringPoint(step.branch.solutions[step.row + end])
    : estimateOn(drawing, step, share, foot);
}

/** @param {Drawing} drawing @param {Pair} pixel @param {Solution[]} solutions @param {number} within */
function nearestOf({scene, chart}, pixel, solutions, within) {
  return cheapest(solutions, (solution) => {
    const gaps = scene.positions(solution).map((at) => distance(chart.pixel(at), pixel));
    return Math.min(...gaps.filter((gap) => gap < within));
  });
}

/** @param {Drawing} drawing @param {Pair} pixel @returns {Solution | undefined} */
function inRegion(drawing, pixel) {
  const {scene, chart} = drawing;
  const point = chart.point(pixel);
  const region = scene.result.regions.find((one) => encloses(scene.cornersOf(one), point));
  if (!region) return undefined;
  const place = {max: readAxes(drawing, pixel, []), words: "", region, isEstimate: true};
  return nearestOf(drawing, pixel, region.solutions, reach.point) ?? place;
}

/** One solution or none; or several, at the label of a crowd.
 * @param {Drawing} drawing @param {Pair} pixel @param {boolean} isFinger @returns {Solution[]} */
export function pick(drawing, pixel, isFinger) {
  const {scene, chart, labels} = drawing;
  if (!chart.contains(pixel)) return [];
  const scale = isFinger ? 2 : 1;
  const labelWithin = (/** @type {number} */ margin) =>
    labels.find(({box}) => isInBox(pixel, box, margin));
  const point = nearestOf(drawing, pixel, scene.points, scale * reach.point);
  const label = labelWithin(0) ?? (point ? undefined : labelWithin(scale * reach.label));
  if (label) return label.points;
  const hasRegions = scene.isPlane && scene.result.regions.length > 0;
  const found =
    point ??
    onLine(drawing, pixel, scale * (hasRegions ? reach.lineAmongRegions : reach.line)) ??
    (hasRegions ? inRegion(drawing, pixel) : undefined);
  return found ? [found] : [];
}
