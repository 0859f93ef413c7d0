// The state as a query string. It holds names and values, and no indices, so that it also fits
// another result of the same model. What does not fit is passed over.

/** @import {State} from "./state.js" */
/** @import {Solution} from "./types.js" */
import {encloses} from "./geometry.js";
import {cheapest} from "./numbers.js";
import {valueOf} from "./result.js";
import {Scene} from "./scene.js";
import {mostTelling} from "./walking.js";

const axisNames = ["x", "y"];

/** @param {State} state */
export function bookmarkOf({result, scene, phaseAxes, chosen}) {
  const mark = new URLSearchParams({show: scene.showsCurves ? "curves" : "branches"});
  scene.axes.forEach(({measure, isLogarithmic, range}, axis) => {
    const name = axisNames[axis];
    mark.set(name, result.measures[measure].key);
    if (isLogarithmic) mark.append("log", name);
    if (scene.isMoved(axis)) mark.set(`${name}-range`, range.join("_"));
    mark.set(`phase-${name}`, result.measures[phaseAxes[axis]].key);
  });
  if (!chosen) return `${mark}`;
  if (chosen.label) mark.set("point", chosen.label);
  else mark.set("kind", chosen.words);
  // The parameters alone would not tell coexisting solutions apart.
  for (const measure of [...result.parameters, ...phaseAxes, result.period]) {
    const value = valueOf(chosen, measure);
    if (Number.isFinite(value)) mark.set(`at.${result.measures[measure].key}`, `${value}`);
  }
  return `${mark}`;
}

/** @param {Scene} scene @param {URLSearchParams} mark @returns {Solution | undefined} */
function chosenIn(scene, mark) {
  const {result} = scene;
  const point = scene.points.find(({label}) => label === mark.get("point"));
  if (point) return point;
  const max = result.measures.map(({key}) => parseFloat(mark.get(`at.${key}`) ?? ""));
  if (!Number.isFinite(max[0])) return undefined;
  if (mark.get("kind") === "" && scene.showsCurves) {
    const region = result.regions.find(({outline}) => encloses(outline, max));
    return region && {max, words: "", region, isEstimate: true};
  }
  const all = [...scene.branches, ...(scene.showsCurves ? result.regions : [])].flatMap(
    ({solutions}) => solutions,
  );
  if (!scene.showsCurves) all.push(...result.data.irregular);
  const alike = all.filter(({words}) => words === mark.get("kind"));
  return cheapest(alike.length > 0 ? alike : all, (solution) => result.distance(solution, {max}));
}

/** It tells no listener. @param {State} state @param {string} bookmark */
export function restore(state, bookmark) {
  const {result} = state;
  const mark = new URLSearchParams(bookmark);
  /** @param {string} field */
  const measureIn = (field) => result.measures.findIndex(({key}) => key === mark.get(field));

  const showsCurves = mark.get("show") === "curves";
  const choices = axisNames.map((name) => {
    return {measure: measureIn(name), isLogarithmic: mark.getAll("log").includes(name)};
  });
  if (choices.some(({measure}) => measure < 0) || (showsCurves && !result.second)) return;
  const scene = new Scene(result, showsCurves, choices);
  axisNames.forEach((name, axis) => {
    const range = mark.get(`${name}-range`)?.split("_").map(parseFloat);
    if (range?.length === 2) scene.setRange(axis, range);
    const measure = measureIn(`phase-${name}`);
    if (result.quantities.includes(measure)) state.phaseAxes[axis] = measure;
  });
  state.scene = scene;
  state.chosen = chosenIn(scene, mark) ?? mostTelling(scene);
}
