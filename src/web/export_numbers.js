// Numbers as CSV, by the rules of the result folder's files and with their headings.

/** @import {Result} from "./result.js" */
/** @import {Scene} from "./scene.js" */
/** @import {Root} from "./spectrum.js" */
/** @import {Point, Solution} from "./types.js" */
import {roundedTo} from "./numbers.js";
import {orbitOf} from "./orbit.js";
import {valueOf} from "./result.js";
import {printable} from "./words.js";

/** @typedef {string | number | undefined} Cell */
/** A column is the model's if its heading is a name from there.
 * @template Row @typedef {{heading: string, isModels?: boolean, of: (row: Row) => Cell}} Field */

/** As in results/text.cpp, an apostrophe keeps a spreadsheet from taking text for a formula.
 * @param {Cell} value */
function cellOf(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? `${value}` : "";
  const text = printable(value).replace(/^(?=[' ]*[=+\-@])/, "'");
  return /[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A heading of furca's own gives way to a name of the model's.
 * @template Row @param {Field<Row>[]} fields @param {Row[]} rows */
function csvOf(fields, rows) {
  const taken = new Set(fields.filter(({isModels}) => isModels).map(({heading}) => heading));
  const headings = fields.map(({heading, isModels}) => {
    while (!isModels && taken.has(heading)) heading += "_";
    taken.add(heading);
    return heading;
  });
  const lines = [headings, ...rows.map((row) => fields.map((field) => field.of(row)))];
  return lines.map((cells) => `${cells.map(cellOf).join(",")}\n`).join("");
}

/** @param {Result} result @param {number} measure @returns {Field<Solution>} */
function valueField({measures, quantities}, measure) {
  const hasExtremes = quantities.includes(measure);
  return {
    heading: measures[measure].key,
    isModels: true,
    of: (solution) => (solution.min && hasExtremes ? NaN : valueOf(solution, measure)),
  };
}

/** @param {Result} result @returns {Field<Solution>[]} */
function solutionFields(result) {
  const {parameters, period, quantities, measures, ownMeasures} = result;
  const extremes = quantities.flatMap((measure) =>
    /** @type {const} */ (["min", "max"]).map((side) => ({
      heading: `${measures[measure].key}_${side}`,
      of: (/** @type {Solution} */ solution) =>
        solution.min ? valueOf(solution, measure, side) : NaN,
    })),
  );
  return [
    {heading: "branch", of: ({branch = NaN}) => branch + 1},
    {heading: "description", of: ({words}) => words},
    ...[...parameters, period, ...quantities].map((measure) => valueField(result, measure)),
    ...extremes,
    ...ownMeasures.map((measure) => valueField(result, measure)),
  ];
}

/** Every computed solution of the scene's branches or curves. @param {Scene} scene */
export function branchesCsv({result, branches}) {
  /** @type {Field<Solution>} */
  const label = {heading: "label", of: (row) => result.preferringPoint(row).label};
  return csvOf(
    [label, ...solutionFields(result)],
    branches.flatMap(({solutions}) => solutions),
  );
}

/** @param {Result} result */
export function pointsCsv(result) {
  /** @type {Field<Point>[]} */
  const fields = [
    {heading: "label", of: ({label}) => label},
    {heading: "type", of: ({type}) => type},
    ...solutionFields(result),
    {heading: "error", of: ({error}) => error},
  ];
  if (result.second) fields.push({heading: "second_error", of: ({secondError}) => secondError});
  return csvOf(fields, result.points);
}

/** The page holds an orbit to 18 bits of each span, so further digits would mean nothing.
 * @param {Result} result @param {Solution} solution */
export function orbitCsv(result, solution) {
  const {times, values} = orbitOf(result, solution);
  /** @param {number[]} column @returns {(row: number) => number} */
  const rounding = (column) => {
    const span = column.reduce((a, b) => Math.max(a, b)) - column.reduce((a, b) => Math.min(a, b));
    return (row) => roundedTo(column[row], span / 2 ** 18);
  };
  const fields = result.quantities.map((measure) => {
    return {heading: result.measures[measure].key, isModels: true, of: rounding(values(measure))};
  });
  return csvOf([{heading: "t", of: rounding(times)}, ...fields], [...times.keys()]);
}

/** @param {Root[]} roots */
export function spectrumCsv(roots) {
  /** @type {Field<Root>[]} */
  const fields = [
    {heading: "re", of: ({parts}) => parts[0]},
    {heading: "im", of: ({parts}) => parts[1]},
  ];
  if (roots.some(({logModulus}) => logModulus !== undefined)) {
    fields.push({heading: "log_modulus", of: ({logModulus}) => logModulus});
  }
  return csvOf(fields, roots);
}
