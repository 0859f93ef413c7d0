// Eigenvalues and multipliers, in the complex plane and as text.

/** @import {Layout} from "./chart.js" */
/** @import {Pair, Solution} from "./types.js" */
import {Chart} from "./chart.js";
import {colours} from "./ink.js";
import {formatted, rangeAround} from "./numbers.js";

/** A multiplier also has its polar form, since its modulus may be beyond a double.
 * @typedef {{parts: Pair, logModulus?: number, angle?: number}} Root */

/** The largest modulus that is drawn in its place. */
const reach = 1.5;
const border = {colour: colours.grey, width: 1};

/** @param {number} modulus @param {number} angle */
const polar = (modulus, angle) => [modulus * Math.cos(angle), modulus * Math.sin(angle)];

/** @param {Solution} solution @returns {Root[]} */
export function rootsOf({multipliers, eigenvalues}) {
  const numbers = multipliers ?? eigenvalues ?? [];
  return Array.from({length: numbers.length / 2}, (_, k) => {
    const [first, second] = numbers.slice(2 * k);
    if (!multipliers) return {parts: [first, second]};
    // JSON has null for the logarithm of 0.
    const logModulus = first ?? -Infinity;
    const [real, imaginary] = polar(Math.exp(logModulus), second);
    return {parts: [real, second === Math.PI ? 0 : imaginary], logModulus, angle: second};
  });
}

/** @param {Root} root */
export function rootText({parts: [real, imaginary], logModulus = 0}) {
  const remark = logModulus > Math.log(reach) ? " (off the scale)" : "";
  if (Number.isFinite(logModulus) && Math.abs(logModulus) >= 700) {
    return `modulus exp(${formatted(logModulus)})${remark}`;
  }
  if (Math.abs(imaginary) <= 1e-14 * Math.abs(real)) return formatted(real) + remark;
  const first = formatted(Math.abs(real) <= 1e-11 * Math.abs(imaginary) ? 0 : real);
  return `${first} ${imaginary < 0 ? "\u2212" : "+"} ${formatted(Math.abs(imaginary))}i${remark}`;
}

/** @param {Pair[]} ranges */
const complexAxes = (ranges) =>
  ranges.map((range, k) => ({title: [{text: k ? "Im" : "Re"}], range}));

/** @param {SVGSVGElement} element @param {Root[]} roots @param {Layout} layout */
export function drawEigenvalues(element, roots, layout) {
  const height = 1.2 * Math.max(0, ...roots.map(({parts}) => parts[1])) || 1;
  const across = rangeAround([0, ...roots.map(({parts}) => parts[0])], 0.15);
  const chart = new Chart(element, complexAxes([across, [-height, height]]), layout);
  chart.line(
    [-height, height].map((y) => [0, y]),
    border,
  );
  for (const {parts} of roots) {
    chart.dot(parts, {class: "root", fill: parts[0] > 0 ? colours.vermilion : colours.blue});
  }
}

/** Large ones are drawn as rings.
 * @param {SVGSVGElement} element @param {Root[]} roots @param {Layout} layout */
export function drawMultipliers(element, roots, layout) {
  const square = [0, 1].map(() => [-1, 1]);
  // The unit circle is to be round, whatever shape the frame has.
  const sides = new Chart(element, complexAxes(square), layout).box.map(
    ([low, high]) => high - low,
  );
  const ends = sides.map((side) => (1.1 * reach * side) / Math.min(...sides));
  const chart = new Chart(element, complexAxes(ends.map((end) => [-end, end])), layout);
  chart.line(
    Array.from({length: 73}, (_, k) => polar(1, (k * Math.PI) / 36)),
    border,
  );
  for (const {logModulus = 0, angle = 0} of roots) {
    const modulus = Math.exp(logModulus);
    const colour = logModulus > 0 ? colours.vermilion : colours.blue;
    const look = {class: "root", fill: modulus > reach ? colours.paper : colour, stroke: colour};
    chart.dot(polar(Math.min(modulus, reach), angle), look);
  }
}
