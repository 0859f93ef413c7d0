// The panels that show one solution: its orbit and its spectrum.

const blue = "#0072b2";
const vermilion = "#d55e00";

/** The solution itself, or the nearest one of its branch that has an orbit. */
function orbitSource(solution) {
  const isPoint =
      quantities.every((i) => Object.is(valueOf(solution, i, "min"), valueOf(solution, i)));
  if (solution.orbit || isPoint) return solution;
  if (solution.region) return undefined;
  const row = rowOf(solution);
  const gap = (other) => Math.abs(other.row - row);
  const stored = result.branches[solution.branch].solutions.filter((other) => other.orbit);
  return stored.sort((a, b) => gap(a) - gap(b))[0];
}

function drawOrbit(source) {
  const chosen = ["first-quantity", "second-quantity"].map((id) => Number(byId(id).value));
  const still = {times: [0, 1], values: (measure) => [0, 1].map(() => valueOf(source, measure))};
  const {times, values} = source.orbit ? orbitOf(source) : still;
  const [xs, ys] = chosen.map(values);
  const [x, y] = chosen.map(
      (measure) => ({
        title: measures[measure].symbol,
        range: rangeAround(
            source.orbit ? values(measure) : [...values(measure), ...measures[measure].branches]),
      }));

  const phase = new Chart(byId("phase"), x, y);
  const copies = [xs, ys].map((series, k) => unwrapped(series, measures[chosen[k]].turn));
  const draw = (chart, across, up, colour) => {
    if (!result.isMap) return chart.line(smoothSteps(times, across, up, 4).flat(), {colour, width: 1.6});
    across.forEach((value, k) => chart.dot([value, up[k]], {r: 2.5, fill: colour}));
  };
  for (const across of source.orbit ? copies[0] : []) {
    for (const up of copies[1]) draw(phase, across, up, blue);
  }
  phase.dot([xs[0], ys[0]], {r: source.orbit ? 2.5 : 4});

  const both = {title: "", range: rangeAround([...xs, ...ys])};
  const time = new Chart(
      byId("time"), {title: [{text: "t", is_italic: true}], range: [0, times.at(-1)]}, both);
  const key = addSvg(
      time.svg, "text",
      {"class": "title", "x": -104, "y": 13, "transform": "rotate(-90)", "text-anchor": "middle"});
  for (const [series, axis, colour] of [[copies[0], x, blue], [copies[1], y, vermilion]]) {
    for (const copy of series) draw(time, times, copy, colour);
    addTitle(addSvg(key, "tspan", {fill: colour, dx: 6}), axis.title);
  }
}

const pairsOf = (parts) => parts.flatMap((part, k) => k % 2 === 0 ? [[part, parts[k + 1]]] : []);

function complexText(real, imaginary) {
  if (Math.abs(imaginary) <= 1e-14 * Math.abs(real)) return formatted(real);
  if (Math.abs(real) <= 1e-11 * Math.abs(imaginary)) real = 0;
  return `${formatted(real)} ${imaginary < 0 ? "\u2212" : "+"} ${formatted(Math.abs(imaginary))}i`;
}

/** Returns a line of text for each. */
function drawEigenvalues(eigenvalues) {
  const height = 1.2 * Math.max(...eigenvalues.map(([, imaginary]) => imaginary), 0) || 1;
  const chart = new Chart(
      byId("spectrum"),
      {title: "Re", range: rangeAround([0, ...eigenvalues.map(([real]) => real)], 0.15)},
      {title: "Im", range: [-height, height]});
  chart.line([[0, -height], [0, height]], {colour: "#777", width: 1});
  for (const point of eigenvalues)
    chart.dot(point, {class: "root", fill: point[0] > 0 ? vermilion : blue});
  return eigenvalues.map((parts) => complexText(...parts));
}

/** They come as the logarithm of the modulus, and the argument. Large ones are drawn as rings. */
function drawMultipliers(multipliers) {
  const reach = 1.5;
  const polar = (modulus, angle) => [modulus * Math.cos(angle), modulus * Math.sin(angle)];
  const chart = new Chart(
      byId("spectrum"), {title: "Re", range: [-1.79, 1.79]}, {title: "Im", range: [-1.6, 1.6]});
  chart.line(
      Array.from({length: 73}, (_, k) => polar(1, k * Math.PI / 36)), {colour: "#777", width: 1});
  return multipliers.map(([logarithm, angle]) => {
    const modulus = Math.exp(logarithm);
    const colour = logarithm > 0 ? vermilion : blue;
    const isBeyond = modulus > reach;
    chart.dot(
        polar(Math.min(modulus, reach), angle),
        {class: "root", fill: isBeyond ? "#fff" : colour, stroke: colour});
    const text = Math.abs(logarithm) < 700 ? complexText(...polar(modulus, angle)) :
                                             `modulus exp(${formatted(logarithm)})`;
    return isBeyond ? `${text} (off the scale)` : text;
  });
}

function showSolution(solution) {
  byId("solution-title").textContent = titleOf(solution);
  const known = [...measures.keys()].filter((i) => solution.max[i] !== null);
  byId("solution-values").textContent = known.map((i) => describe(solution, i)).join(", ");

  const source = orbitSource(solution);
  for (const id of ["phase", "time"]) byId(id).replaceChildren();
  if (source) drawOrbit(source);
  let note = source ? "" : "No orbit is stored for this solution.";
  if (source && source !== solution) {
    note = `The orbit is that of the nearest stored solution, at ${describe(source, 0)}.`;
  }
  byId("solution-note").textContent = note;

  const {multipliers, eigenvalues} = solution;
  byId("spectrum-title").textContent =
      !multipliers ? "Eigenvalues" : result.isMap ? "Multipliers" : "Multipliers, without the trivial one";
  const lines =
      multipliers ? drawMultipliers(pairsOf(multipliers)) : drawEigenvalues(pairsOf(eigenvalues));
  byId("spectrum-values").replaceChildren();
  for (const line of lines.length > 0 ? lines : ["There are none here."])
    addHtml(byId("spectrum-values"), "li", {}, line);
}
