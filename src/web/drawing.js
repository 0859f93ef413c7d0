// Draws a scene, for the page and for an exported figure.

/** @import {Layout} from "./chart.js" */
/** @import {Scene} from "./scene.js" */
/** @import {Label, LegendEntry, Pair} from "./types.js" */
import {Chart} from "./chart.js";
import {colours} from "./ink.js";
import {drawLabels} from "./labels.js";

/** @typedef {{scene: Scene, chart: Chart, labels: Label[], legend: LegendEntry[]}} Drawing */

/** Returns what is in view, for the legend. @param {Chart} chart @param {Scene} scene */
function drawAreas(chart, scene) {
  const {data, regionShadings} = scene.result;
  /** @type {LegendEntry[]} */
  const drawn = [];
  for (const shading of data.shadings) {
    const polygons = shading.swaths.flatMap((ends) => scene.polygonsOf(ends));
    if (chart.area(polygons, shading)) drawn.push(shading);
  }
  for (const shading of scene.isPlane ? regionShadings : []) {
    const polygons = shading.regions.map((region) => scene.cornersOf(region));
    if (chart.area(polygons, shading)) drawn.push(shading);
  }
  if (chart.cloud(scene.iterates, colours.vermilion)) {
    drawn.push({name: "iterates", colour: colours.vermilion, opacity: 0.6});
  }
  return drawn;
}

/** A band for each stretch that a warning concerns. @param {Chart} chart @param {Scene} scene */
function drawDoubts(chart, scene) {
  const {data, parameters} = scene.result;
  const wash = {name: "in doubt", colour: colours.red, opacity: 0.16};
  const leastPixels = 3;
  const boxes = data.doubts
    .filter(({isWarning, where}) => isWarning && where[1].length > 0 === scene.showsCurves)
    .flatMap(({where}) => {
      const sides = scene.axes.map(({measure, isLogarithmic, range}, axis) => {
        const room =
          (leastPixels * (range[1] - range[0])) / (chart.box[axis][1] - chart.box[axis][0]);
        return where[parameters.indexOf(measure)]?.map((ends) => {
          const [low, high] = ends.map((end) => (isLogarithmic ? Math.log10(end) : end));
          return [(Number.isFinite(low) ? low : range[0]) - room, high + room];
        });
      });
      if (sides.every((side) => !side)) return [];
      const [across, up] = sides.map((side, axis) => side ?? [scene.axes[axis].range]);
      return across.flatMap((x) => up.map((y) => cornersOf(x, y)));
    });
  return chart.area(boxes, wash) ? [wash] : [];
}

/** @param {Pair} across @param {Pair} up */
const cornersOf = ([left, right], [bottom, top]) => [
  [left, bottom],
  [right, bottom],
  [right, top],
  [left, top],
];

/** Steps with one pen are joined, so that their dashes run on. @param {Chart} chart @param {Scene} scene */
function drawLines(chart, scene) {
  const {pens} = scene.result.data;
  /** @type {{pen: number, points: Pair[]}[]} */
  const lines = [];
  scene.steps.forEach(({points, branch, row}, k) => {
    const [before, line] = [scene.steps[k - 1], lines[lines.length - 1]];
    const goesOn = before?.branch === branch && before.row + 1 === row;
    if (goesOn && line.pen === branch.pens[row]) line.points.push(...points.slice(1));
    else lines.push({pen: branch.pens[row], points: [...points]});
  });
  const drawn = lines.filter(({pen, points}) => chart.line(points, pens[pen]));
  return pens.filter((_, number) => drawn.some(({pen}) => pen === number));
}

/** @param {Chart} chart @param {Scene} scene */
function drawPoints(chart, scene) {
  const bifurcationsFirst = scene.points.toSorted(
    (a, b) => Number(a.isReport) - Number(b.isReport),
  );
  const dots = bifurcationsFirst.toReversed().flatMap((point) => {
    const style = point.isReport
      ? {r: 2.5, fill: colours.paper, stroke: colours.faint}
      : {r: 4, fill: point.isDiamond ? colours.black : colours.vermilion, stroke: colours.paper};
    for (const position of scene.positions(point)) chart.dot(position, style);
    return scene.positions(point).map((position) => chart.pixel(position));
  });
  const markers = bifurcationsFirst.flatMap((point) => {
    const pixels = scene.positions(point).map((position) => chart.pixel(position));
    const anchor = pixels.find((pixel) => chart.contains(pixel));
    return anchor ? [{point, anchor}] : [];
  });
  const ink = [...scene.steps.flatMap(({points}) => points), ...scene.iterates].map((point) =>
    chart.pixel(point),
  );
  return drawLabels(chart, markers, dots, ink);
}

/** @param {SVGSVGElement} element @param {Scene} scene @param {Layout} layout @returns {Drawing} */
export function drawScene(element, scene, layout) {
  const chart = new Chart(element, scene.axes, layout);
  const areas = [...drawAreas(chart, scene), ...drawDoubts(chart, scene)];
  const lines = drawLines(chart, scene);
  return {scene, chart, labels: drawPoints(chart, scene), legend: [...lines, ...areas]};
}
