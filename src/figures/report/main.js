// Fills the page, and ties the pointer, the keys and the controls to the diagram.

const stage = byId("diagram");
let view;
let chosen;
let chosenRow;  // several rows may stand for one special point

function choose(solution, row = undefined) {
  if (!solution) return;
  [chosen, chosenRow] = [solution, row ?? rowOf(solution)];
  if (!view.shows(chosen)) showSubject(isOnCurve(chosen));
  const shares = view.chart.shares(view.chart.pixel(view.position(chosen, "max")));
  const isOutside = (share) => Number.isFinite(share) && Math.abs(share - 0.5) > 0.5001;
  const isInView = view.sidesOf(chosen).some(
      (side) => view.chart.contains(view.chart.pixel(view.position(chosen, side))));
  if (!isInView) view.pan(shares.map((share) => isOutside(share) ? share - 0.5 : 0));
  view.draw(chosen);
  showSolution(chosen);
  offerSolutionsOf(chosen.region);
  byId("points")
      .querySelectorAll("tbody tr")
      .forEach((line, k) => line.setAttribute("aria-current", result.points[k] === chosen));
}

function offerSolutionsOf(region) {
  byId("region-solutions").replaceChildren();
  for (const solution of region?.solutions ?? []) {
    addHtml(byId("region-solutions"), "button", {"aria-pressed": solution === chosen}, solution.words)
        .addEventListener("click", () => choose(solution));
  }
}

/** A parameter that was searched in its logarithm is drawn so at first. */
function setMeasure(name, measure) {
  const wasUsual = measures[view?.axes[name === "x" ? 0 : 1].measure]?.isLogarithmic;
  byId(`${name}-measure`).value = measure;
  if (wasUsual || measures[measure].isLogarithmic) byId(`${name}-log`).checked = measures[measure].isLogarithmic;
}

function readAxes() {
  const axes = ["x", "y"].map((name) => ({
                                measure: Number(byId(`${name}-measure`).value),
                                isLogarithmic: byId(`${name}-log`).checked,
                              }));
  if (axes.some(({measure}) => measure === secondMeasure)) byId("subject").value = "curves";
  view = new DiagramView(byId("subject").value === "curves", axes);
  view.draw(chosen);
}

function showSubject(showsCurves) {
  byId("subject").value = showsCurves ? "curves" : "branches";
  setMeasure("x", 0);
  setMeasure("y", showsCurves ? secondMeasure : result.usualMeasure);
  readAxes();
}

function changeView(change) {
  change();
  view.draw(chosen);
}

function zoomAboutChosen(factor) {
  const pixel = chosen && view.shows(chosen) && view.chart.pixel(view.position(chosen, "max"));
  changeView(
      () => view.zoom(
          factor, pixel && view.chart.contains(pixel) ? view.chart.shares(pixel) : undefined));
}

function chooseRow(branch, row) {
  const solution = branch?.solutions[row];
  if (!solution) return;
  const named = preferringPoint(solution);
  // A point that lies on two branches must not lead the keys onto the other one.
  choose(named.branch === solution.branch ? named : solution, row);
}

/** The item `step` places on from `item`, going round. */
const onFrom = (items, item, step) =>
    items.at((Math.max(items.indexOf(item), -Math.max(step, 0)) + step) % items.length);

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const branch = result.branches[chosen?.branch];
  const arrow = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [
                   0, 1
                 ]}[event.key];
  if (arrow && event.shiftKey) {
    changeView(() => view.pan(arrow.map((step) => step / 10)));
  } else if (arrow?.[0]) {
    chooseRow(branch, chosenRow + arrow[0]);
  } else if (arrow) {
    const next = onFrom(view.branches, branch, arrow[1]);
    chooseRow(next, Math.floor(next?.solutions.length / 2));
  } else if (event.key === "n" || event.key === "p") {
    choose(onFrom(view.points, chosen, event.key === "n" ? 1 : -1));
  } else if (["+", "=", "-"].includes(event.key)) {
    zoomAboutChosen(event.key === "-" ? 0.5 : 2);
  } else if (event.key === "0") {
    changeView(() => view.reset());
  } else {
    return;
  }
  event.preventDefault();
}

function pixelOf({clientX, clientY}) {
  const {x, y} = new DOMPoint(clientX, clientY).matrixTransform(stage.getScreenCTM().inverse());
  return [x, y];
}

function showTooltip(event) {
  const tooltip = byId("tooltip");
  const solution = view.solutionAt(pixelOf(event));
  tooltip.hidden = !solution;
  if (!solution) return;
  const shown = new Set([0, ...view.axes.map(({measure}) => measure), measures.length - 1]);
  const values =
      [...shown].filter((i) => solution.max[i] !== null).map((i) => describe(solution, i));
  tooltip.textContent = [titleOf(solution), ...values].join("\n");
  const box = stage.getBoundingClientRect();
  tooltip.style.left =
      `${Math.min(event.clientX - box.left + 14, box.width - tooltip.offsetWidth)}px`;
  tooltip.style.top = `${event.clientY - box.top + 14}px`;
}

function listenToPointer() {
  let drag;
  stage.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = {last: pixelOf(event), hasMoved: false};
    stage.setPointerCapture(event.pointerId);
  });
  stage.addEventListener("pointermove", (event) => {
    if (!drag) return showTooltip(event);
    const pixel = pixelOf(event);
    if (!drag.hasMoved && Math.hypot(pixel[0] - drag.last[0], pixel[1] - drag.last[1]) < 4) return;
    const [from, to] = [drag.last, pixel].map((one) => view.chart.shares(one));
    drag = {last: pixel, hasMoved: true};
    byId("tooltip").hidden = true;
    changeView(() => view.pan([from[0] - to[0], from[1] - to[1]]));
  });
  stage.addEventListener("pointerup", (event) => {
    if (drag && !drag.hasMoved) choose(view.solutionAt(pixelOf(event)));
    drag = undefined;
  });
  stage.addEventListener("pointercancel", () => {
    drag = undefined;
  });
  stage.addEventListener("pointerleave", () => {
    byId("tooltip").hidden = true;
  });
  stage.addEventListener("wheel", (event) => {
    if (!view.chart.contains(pixelOf(event))) return;
    event.preventDefault();
    const distance =
        event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    changeView(() => view.zoom(Math.exp(-distance / 300), view.chart.shares(pixelOf(event))));
  }, {passive: false});
}

/** Returns its body. */
function startTable(table, columns) {
  const headings = addHtml(addHtml(table, "thead"), "tr");
  for (const {heading} of columns) addHtml(headings, "th", {scope: "col"}, heading);
  return addHtml(table, "tbody");
}

function fillRegimes() {
  const body = startTable(byId("regimes"), result.regimes);
  for (const row of result.regimes[0].cells.keys()) {
    const line = addHtml(body, "tr");
    for (const {cells} of result.regimes) addHtml(line, "td", {}, cells[row]);
  }
  byId("attracting").hidden = body.rows.length === 0;
}

function fillText() {
  for (const id of ["name", "description", "equations", "notes"]) byId(id).textContent = result[id];
  for (const warning of result.warnings)
    addHtml(byId("warnings").querySelector("ul"), "li", {}, warning);
  byId("warnings").hidden = result.warnings.length === 0;
  byId("abridged").hidden = !result.isAbridged;

  const table = byId("points");
  if (result.points.length === 0) addHtml(table, "caption", {}, "None were found.");
  const body = startTable(table, result.table);
  result.points.forEach((point, k) => {
    const line = addHtml(body, "tr");
    addHtml(addHtml(line, "td"), "button", {}, point.label)
        .addEventListener("click", () => choose(point));
    for (const {cells} of result.table.slice(1)) addHtml(line, "td", {}, cells[k]);
  });
}

function fillControls() {
  const offer = (id, choices, first, onChange) => {
    for (const value of choices) addHtml(byId(id), "option", {value}, measures[value].name);
    byId(id).value = first;
    byId(id).addEventListener("change", onChange);
  };
  for (const name of ["x", "y"]) {
    offer(`${name}-measure`, measures.keys(), 0, ({target}) => {
      setMeasure(name, target.value);
      readAxes();
    });
    byId(`${name}-log`).addEventListener("change", readAxes);
  }
  const redrawSolution = () => chosen && showSolution(chosen);
  const first = result.usualMeasure;
  const varies = (measure) => result.branches.some(
      ({solutions}) => solutions.some(
          (solution) =>
              Math.abs(valueOf(solution, measure) - valueOf(solutions[0], measure, "min")) > 0));
  const others = quantities.filter((measure) => measure !== first);
  const second = others.find(varies) ?? others[0] ?? first;
  offer("first-quantity", quantities, first, redrawSolution);
  offer("second-quantity", quantities, second, redrawSolution);
  byId("subject-choice").hidden = secondMeasure === undefined;
  byId("subject").addEventListener("change", () => showSubject(byId("subject").value === "curves"));
  byId("zoom-in").addEventListener("click", () => zoomAboutChosen(2));
  byId("zoom-out").addEventListener("click", () => zoomAboutChosen(0.5));
  byId("reset").addEventListener("click", () => changeView(() => view.reset()));
  stage.addEventListener("keydown", onKey);
}

/** What to show first: something in view, and if possible an orbit, which fills every panel. */
function mostTelling() {
  const isInView = (solution) =>
      view.chart.contains(view.chart.pixel(view.position(solution, "max")));
  const bifurcations = view.points.filter((point) => !point.isReport && isInView(point));
  if (view.showsCurves && bifurcations.some((point) => point.isDiamond))
    return bifurcations.find((point) => point.isDiamond);
  const rows = view.branches.flatMap(({solutions}) => solutions).filter(isInView);
  const stable = rows.filter(({words}) => words.startsWith("stable"));
  const swing = (row) =>
      valueOf(row, result.usualMeasure) - valueOf(row, result.usualMeasure, "min");
  const [widestCycle] = stable.filter((row) => row.orbit).sort((a, b) => swing(b) - swing(a));
  const middleOf = (list) => list[Math.floor(list.length / 2)];
  return bifurcations.find((point) => point.orbit && point.multipliers) ?? widestCycle ??
      bifurcations[0] ?? middleOf(stable) ?? middleOf(rows) ?? view.regionShadings[0]?.regions[0].solutions[0];
}

fillText();
fillRegimes();
fillControls();
listenToPointer();
showSubject(result.regionShadings.length > 0 || result.branches.some((branch) => branch.isCurve));
byId("solution").hidden = result.branches.length === 0;
choose(mostTelling());
