// The data that figures/report_data.cpp writes. A solution has a `max`, and perhaps a `min`, with
// one number or null for each of the measures.

const result = JSON.parse(byId("data").textContent);
const measures = result.measures;
const measuresOfKind = (kind) => [...measures.keys()].filter((i) => measures[i].kind === kind);
const quantities = measuresOfKind("quantity");
const [secondMeasure] = measuresOfKind("second");

for (const [number, {solutions, pens, isCurve}] of result.branches.entries()) {
  for (const [row, solution] of solutions.entries()) {
    // The step that leaves a solution is drawn in its style, unless that is undecided.
    let words = result.pens[pens[row] ?? pens[row - 1]]?.name ?? "solution";
    if (solution.isUndecided && !isCurve) {
      words = words.replace(/^(un)?stable (.*)/, "$2, stability undecided");
    }
    Object.assign(solution, {branch: number, row, words});
  }
}

for (const {name, regions} of result.regionShadings) {
  for (const region of regions) {
    region.name = name;
    for (const solution of region.solutions) solution.region = region;
  }
}

/** What stands for a region is shown with the curves, and has no branch. */
const isOnCurve = (solution) => result.branches[solution.branch]?.isCurve ?? true;
const valueOf = (solution, measure, side = "max") =>
    (solution[side] ?? solution.max)[measure] ?? NaN;

/** The special point that a row stands for, which has its name and a finer orbit; or the row. */
function preferringPoint(row) {
  const isSame = (point) => point.max.every((value, i) => value === row.max[i]);
  return result.points.find(isSame) ?? row;
}

/** The row of its branch that is nearest to a special point. */
function rowOf(solution) {
  if (solution.row !== undefined || solution.region) return solution.row;
  const subject = isOnCurve(solution) ? "curves" : "branches";
  const distance = (row) => measures.reduce(
      (sum, {[subject]: [low, high]}, i) =>
          sum + (Math.abs(valueOf(row, i) - valueOf(solution, i)) / (high - low) || 0),
      0);
  const rows = result.branches[solution.branch].solutions;
  return rows.reduce((best, row) => distance(row) < distance(best) ? row : best).row;
}

function describe(solution, measure) {
  // Only special points are solved to the tolerance.
  const isParameter = measure === 0 || measure === secondMeasure;
  const digits = isParameter ? 8 : solution.label ? 6 : 4;
  const ends = ["min", "max"].map((side) => valueOf(solution, measure, side));
  // As in the table, only a cycle that keeps its sign has a tiny end that is more than rounding.
  const [bottom, top] = measures[measure][isOnCurve(solution) ? "curves" : "branches"];
  const noise =
      solution.multipliers && !isParameter && ends[0] * ends[1] > 0 ? 0 : 1e-14 * (top - bottom);
  const [low, high] = ends.map((end) => formatted(Math.abs(end) <= noise ? 0 : end, digits));
  return `${measures[measure].name} = ${low === high ? low : `${low} to ${high}`}`;
}

function titleOf(solution) {
  if (solution.region) return `Region with ${solution.region.name}: ${solution.words}`;
  if (solution.label) return `${solution.label}: ${solution.words}`;
  return `${isOnCurve(solution) ? "Curve" : "Branch"} ${solution.branch + 1}: ${solution.words}`;
}

/** Numbers from 0 to 1, each from three digits of base 64. */
function sharesIn(text) {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  return text.match(/.../g).map(
      (code) => [...code].reduce((sum, digit) => 64 * sum + digits.indexOf(digit), 0) /
          (64 ** 3 - 1));
}

/** The iterates of a map, as solutions. */
const iterates = result.iterates.flatMap(({parameter, points}) => {
  const shares = sharesIn(points);
  return Array.from({length: shares.length / quantities.length}, (_, k) => {
    const max = measures.map(({branches: [low, high]}, i) => {
      const column = quantities.indexOf(i);
      return column < 0 ? null : low + shares[k * quantities.length + column] * (high - low);
    });
    return {max: max.with(0, parameter)};
  });
});

/** An angle's values without leaps of a turn, and the shifts that put each back in its place. */
function unwrapped(values, turn) {
  const shifts = new Set([0]);
  const smooth = [...values];
  for (let k = 1; k < values.length && turn > 0; ++k) {
    const shift = turn * Math.round((values[k] - smooth[k - 1]) / turn) || 0;
    smooth[k] -= shift;
    shifts.add(shift);
  }
  return [...shifts].map((shift) => smooth.map((value) => value + shift));
}

/** The times of a solution's orbit, and a function that gives a quantity's values along it. */
function orbitOf(solution) {
  const shares = sharesIn(solution.orbit);
  const column = (number) => shares.filter((_, k) => k % (quantities.length + 1) === number);
  const values = (measure) => {
    const [low, high] = ["min", "max"].map((side) => valueOf(solution, measure, side));
    return column(1 + quantities.indexOf(measure)).map((share) => low + share * (high - low));
  };
  return {times: column(0).map((share) => share * solution.duration), values};
}
