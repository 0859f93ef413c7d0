// Columns of numbers from the engine, and their charts.

/** @import {Pair} from "../types.js" */
/** @import {Columns} from "./types.js" */
import {Chart, roomForLabels} from "../chart.js";
import {svg} from "../dom.js";
import {colours} from "../ink.js";
import {rangeAround} from "../numbers.js";

const stripHeight = 56;
export const pen = {colour: colours.blue, width: 1.2};

/** @param {string[]} lines of CSV @returns {Columns} */
export function columnsIn([heading = "", ...lines]) {
  const names = (heading.match(/"[^"]*"|[^,]+/g) ?? []).map((name) => name.replaceAll('"', ""));
  const rows = lines.map((line) => line.split(",").map(parseFloat));
  return new Map(names.map((name, k) => [name, rows.map((row) => row[k])]));
}

/** @param {string} text */
const titled = (text) => [{text, is_italic: !text.includes(" ")}];

/** One above the other, each on its own scale.
 * @param {[string, number[]]} across @param {[string, number[]][]} ups @param {number} width */
export function strips([acrossName, xs], ups, width) {
  const across = {title: titled(acrossName), range: rangeAround(xs, 0)};
  const axes = ups.map(([name, ys]) => ({title: titled(name), range: rangeAround(ys)}));
  const left = Math.max(...axes.map((axis) => roomForLabels(axis, stripHeight)));
  return ups.map(([name, ys], k) => {
    const element = svg("svg", {role: "img", "aria-label": `${name} against ${acrossName}`});
    const isBare = k < ups.length - 1;
    const height = stripHeight + (isBare ? 28 : 64);
    new Chart(element, [across, axes[k]], {width, height, left, isStrip: true, isBare}).line(
      xs.map((x, row) => [x, ys[row]]),
      pen,
    );
    return element;
  });
}

/** Cooley and Tukey's. @param {Pair[]} values complex, and a power of two of them @returns {Pair[]} */
function fourier(values) {
  if (values.length === 1) return values;
  const [even, odd] = [0, 1].map((side) => fourier(values.filter((_, k) => k % 2 === side)));
  return values.map((_, k) => {
    const angle = (-2 * Math.PI * k) / values.length;
    const [[a, b], [c, d]] = [even[k % even.length], odd[k % odd.length]];
    return [
      a + c * Math.cos(angle) - d * Math.sin(angle),
      b + c * Math.sin(angle) + d * Math.cos(angle),
    ];
  });
}

/** The power of the later half of a series with even steps, under Hann's window. None if it is coming
 * to rest. @param {string} name @param {number[]} times @param {number[]} values @param {number} width */
export function powerSpectrum(name, times, values, width) {
  const count = 2 ** Math.floor(Math.log2(values.length / 2));
  const later = values.slice(-count);
  const widthOf = (/** @type {number[]} */ some) => Math.max(...some) - Math.min(...some);
  const [before, after] = [later.slice(0, count / 2), later.slice(count / 2)].map(widthOf);
  if (count < 16 || !(after > Math.max(before / 2, 1e-6 * widthOf(values)))) return [];
  const mean = later.reduce((sum, value) => sum + value) / count;
  const windowed = later.map((value, k) => [
    (value - mean) * Math.sin((Math.PI * k) / count) ** 2,
    0,
  ]);
  const power = fourier(windowed)
    .slice(1, count / 2)
    .map(([re, im]) => Math.log10(re ** 2 + im ** 2));
  const top = Math.max(...power);
  const decades = 8;
  const shown = power.slice(
    0,
    Math.max(8, 1.3 * power.findLastIndex((one) => one > top - decades / 2)),
  );
  const points = shown.map((one, k) => [(k + 1) / (count * (times[1] - times[0])), one - top]);
  const element = svg("svg", {
    id: "power",
    role: "img",
    "aria-label": `The power spectrum of ${name}`,
  });
  const axes = [
    {title: [{text: "frequency"}], range: [0, points[points.length - 1][0]]},
    {title: [{text: `relative power of ${name}`}], range: [-decades, 0.3], isLogarithmic: true},
  ];
  new Chart(element, axes, {width, height: 2 * stripHeight + 50, isStrip: true}).line(points, pen);
  return [element];
}
