// The arrays of a solution: a profile over the index, or for a cycle the index against time.

/** @import {Result} from "./result.js" */
/** @import {ArrayData, Pair, Profile, Solution} from "./types.js" */
import {Chart} from "./chart.js";
import {svg} from "./dom.js";
import {colours} from "./ink.js";
import {cheapest} from "./numbers.js";
import {ticksOf} from "./ticks.js";

const chartHeight = 170;
/** Below a chart, for the colour bar and its numbers. */
const barRoom = 34;
const barHeight = 10;
const barTicks = 4;
/** More dots than these would touch each other. */
const mostDots = 40;
const firstLevel = ">".charCodeAt(0);
const lineSteps = 1000;

/** The solution itself, or the nearest one of its branch that has kept its arrays.
 * @param {Result} result @param {Solution} computed @returns {Solution | undefined} */
export function profileSource(result, computed) {
  if (computed.profiles) return computed;
  const stored = result.branchOf(computed)?.solutions.filter((other) => other.profiles) ?? [];
  if (stored.length === 0) return undefined;
  const row = result.rowOf(computed) ?? NaN;
  return cheapest(stored, (other) => Math.abs((other.row ?? NaN) - row));
}

/** @param {ArrayData} array */
const axisAlong = ({coordinate, range, isDiscrete}) => ({title: coordinate, range, isDiscrete});

/** Fills a box of pixels with rows of levels, the first at the bottom.
 * @param {Chart} chart @param {number[][]} rows @param {string[]} palette @param {Pair[]} box */
function fillCells(chart, rows, palette, [[left, right], [top, bottom]]) {
  const paths = palette.map(() => "");
  const y = (/** @type {number} */ row) => bottom - ((bottom - top) * row) / rows.length;
  rows.forEach((levels, row) => {
    const x = (/** @type {number} */ column) => left + ((right - left) * column) / levels.length;
    levels.forEach((level, column) => {
      if (level < 0) return;
      paths[level] += `M${x(column)} ${y(row)}H${x(column + 1)}V${y(row + 1)}H${x(column)}z`;
    });
  });
  const cells = paths.flatMap((d, level) => (d ? svg("path", {d, fill: palette[level]}) : []));
  chart.add("g", {class: "cells", "shape-rendering": "crispEdges"}, ...cells);
}

/** @param {Chart} chart @param {Pair} range @param {string[]} palette */
function drawBar(chart, range, palette) {
  const {left, right} = chart;
  const bottom = chartHeight + barHeight;
  const box = [
    [left, right],
    [chartHeight, bottom],
  ];
  fillCells(chart, [[...palette.keys()]], palette, box);
  for (const {at, label} of ticksOf({title: [], range}, barTicks)) {
    const x = left + ((right - left) * (at - range[0])) / (range[1] - range[0]);
    const place = {x, y: bottom + 15, "text-anchor": "middle"};
    chart.add("text", {class: "tick scale", ...place, fill: colours.faint}, label);
  }
}

/** @param {Result} result @param {ArrayData} array @param {Profile} profile @param {number} width */
function pictureOf({data}, array, {range, rows = [], times = []}, width) {
  const element = svg("svg", {role: "img", "aria-label": `${array.name} against place and time`});
  const time = {title: [{text: "t", is_italic: true}], range: times, isDiscrete: data.isMap};
  const title = [...array.symbol, {text: " by\u00a0"}, ...array.coordinate];
  const layout = {width, height: chartHeight, isStrip: true};
  const chart = new Chart(element, [time, {...axisAlong(array), title}], layout);
  const levels = rows.map((row) => [...row].map((sign) => sign.charCodeAt(0) - firstLevel));
  fillCells(chart, levels, data.palette, chart.box);
  drawBar(chart, range, data.palette);
  element.setAttribute("viewBox", `0 0 ${width} ${chartHeight + barRoom}`);
  element.setAttribute("height", `${chartHeight + barRoom}`);
  return element;
}

/** @param {ArrayData} array @param {Profile} profile @param {number} width */
function linesOf(array, {range, lines = []}, width) {
  const element = svg("svg", {role: "img", "aria-label": `The profile of ${array.name}`});
  const axes = [axisAlong(array), {title: array.symbol, range}];
  const chart = new Chart(element, axes, {width, height: chartHeight, isStrip: true});
  const colour = lines.length > 1 ? colours.blue : colours.black;
  for (const steps of lines) {
    const points = steps.map((step, k) => [
      array.places[k],
      range[0] + ((range[1] - range[0]) * (step ?? NaN)) / lineSteps,
    ]);
    chart.line(points, {colour, width: 1.6});
    if (!array.isDiscrete || points.length > mostDots) continue;
    for (const point of points) chart.dot(point, {r: 2, fill: colour});
  }
  return element;
}

/** One for each array. @param {Result} result @param {Solution} solution @param {number} width */
export function profileCharts(result, solution, width) {
  return (solution.profiles ?? []).map((profile, k) => {
    const array = result.data.arrays[k];
    return profile.rows ? pictureOf(result, array, profile, width) : linesOf(array, profile, width);
  });
}
