// A trajectory at the place, with its time course and its power spectrum.

/** @import {Chart} from "../chart.js" */
/** @import {ResultData} from "../types.js" */
/** @import {Setup} from "./setup.js" */
/** @import {Columns} from "./types.js" */
import {colours} from "../ink.js";
import {cheapest} from "../numbers.js";
import {pen, powerSpectrum, strips} from "./series.js";

const rows = 8192;
const revolutions = 60;

/** From the period of the nearest cycle, or else the rates of the nearest equilibrium.
 * @param {ResultData | undefined} data @param {number} value of the first parameter */
export function usualDuration(data, value) {
  if (data?.isMap) return 1024;
  const all = data?.branches.flatMap(({solutions, isCurve}) => (isCurve ? [] : solutions)) ?? [];
  const periods = all.flatMap(({duration}) => duration ?? []).sort((a, b) => a - b);
  const nearest = cheapest(all, ({max, eigenvalues}) =>
    eigenvalues?.length ? Math.abs((max[0] ?? NaN) - value) : Infinity,
  );
  const rates = nearest?.eigenvalues?.map(Math.abs).filter((rate) => rate > 0) ?? [];
  // Doubled cycles and those near a loop are long, and say little of the pace.
  const pace =
    periods.at(periods.length / 4) ?? (rates.length > 0 ? 1 / Math.min(...rates) / 10 : 1);
  return Number((revolutions * pace).toPrecision(1));
}

/** @param {Setup} setup @param {Map<string, number>} start @param {number} duration @param {boolean} isMap */
export function trajectoryJob(setup, start, duration, isMap) {
  return setup.job("simulate", [
    ...setup.placeWords(),
    ...[...start].flatMap(([name, value]) => ["--set", `${name}=${value}`]),
    ...["--time", `${isMap ? Math.ceil(duration) : duration}`],
    ...(isMap ? [] : ["--step", `${duration / rows}`]),
  ]);
}

/** Draws it into the portrait, and returns its own charts. @param {Columns} columns
 * @param {string[]} names on the axes @param {Chart | undefined} chart @param {boolean} isMap @param {number} width */
export function drawTrajectory(columns, names, chart, isMap, width) {
  const [time = ["t", []]] = columns;
  /** @type {[string, number[]][]} */
  const shown = names.map((name) => [name, columns.get(name) ?? []]);
  if (chart && shown.length === 2) {
    const points = shown[0][1].map((x, k) => [x, shown[1][1][k]]);
    const colour = colours.purple;
    if (isMap) chart.cloud(points, colour);
    else chart.line(points, {...pen, width: 0.8, colour});
    if (points.length > 0) chart.dot(points[0], {id: "start", r: 3.5, fill: colour});
  }
  return [...strips(time, shown, width), ...powerSpectrum(names[0], time[1], shown[0][1], width)];
}
