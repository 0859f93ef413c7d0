// An orbit in the phase plane, and against time.

/** @import {Layout} from "./chart.js" */
/** @import {Result} from "./result.js" */
/** @import {Solution} from "./types.js" */
import {Chart, roomForLabels} from "./chart.js";
import {svg} from "./dom.js";
import {colours} from "./ink.js";
import {rangeAround, unwrapped} from "./numbers.js";
import {orbitOf} from "./orbit.js";
import {smoothSteps} from "./smooth.js";

const mostStrips = 6;
/** Of a strip's frame, in pixels. */
const stripHeight = 56;

/** @param {Chart} chart @param {Result} result @param {number[]} times @param {number[]} xs @param {number[]} ys */
function trace(chart, result, times, xs, ys) {
  if (result.data.isMap) xs.forEach((x, k) => chart.dot([x, ys[k]], {r: 2.5, fill: colours.blue}));
  else chart.line(smoothSteps(times, xs, ys, 4).flat(), {colour: colours.blue, width: 1.6});
}

/** @param {SVGSVGElement} element @param {Result} result @param {Solution} solution
 * @param {number[]} pair the measures across and up @param {Layout} layout */
export function drawPhasePlane(element, result, solution, pair, layout) {
  const {times, values} = orbitOf(result, solution);
  const series = pair.map(values);
  const measures = pair.map((measure) => result.measures[measure]);
  // A point is shown within the span of all the branches.
  const axes = measures.map(({symbol, branches}, k) => {
    return {
      title: symbol,
      range: rangeAround(solution.orbit ? series[k] : [...series[k], ...branches]),
    };
  });
  const chart = new Chart(element, axes, layout);
  const [across, up] = measures.map(({turn}, k) => unwrapped(series[k], turn));
  for (const xs of solution.orbit ? across : []) {
    for (const ys of up) trace(chart, result, times, xs, ys);
  }
  chart.dot([series[0][0], series[1][0]], {r: solution.orbit ? 2.5 : 4});
}

/** One strip for each quantity, on its own scale: those of `pair`, and the first of the others.
 * @param {Result} result @param {Solution} solution @param {number[]} pair @param {number} width */
export function timeStrips(result, solution, pair, width) {
  const {times, values} = orbitOf(result, solution);
  const known = [...new Set([...pair, ...result.quantities])].filter((i) =>
    values(i).some(Number.isFinite),
  );
  const shown = known.slice(0, mostStrips).sort((a, b) => a - b);
  const time = {title: [{text: "t", is_italic: true}], range: [0, times[times.length - 1] || 1]};
  const axes = shown.map((i) => ({
    title: result.measures[i].symbol,
    range: rangeAround(values(i)),
  }));
  const left = Math.max(...axes.map((axis) => roomForLabels(axis, stripHeight)));
  return shown.map((measure, k) => {
    const {name, turn} = result.measures[measure];
    const element = svg("svg", {role: "img", "aria-label": `${name} against time`});
    const isBare = k < shown.length - 1;
    const height = stripHeight + (isBare ? 28 : 64);
    const chart = new Chart(element, [time, axes[k]], {width, height, left, isStrip: true, isBare});
    for (const copy of unwrapped(values(measure), turn)) trace(chart, result, times, times, copy);
    return element;
  });
}
