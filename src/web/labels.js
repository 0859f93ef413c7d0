// The labels of special points: never on each other or on a marker, and off the lines if possible.

/** @import {Chart} from "./chart.js" */
/** @import {Label, Pair, Point} from "./types.js" */
import {isInBox} from "./geometry.js";
import {colours, textWidth} from "./ink.js";

/** @typedef {{point: Point, anchor: Pair}} Marker */

const directions = [
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
];
const distances = [6, 16, 30, 46, 66, 90];

/** More than four in a chain of neighbours share a label, until a zoom parts them.
 * @param {Marker[]} markers */
function crowdsOf(markers) {
  const free = new Set(markers);
  return markers.flatMap((first) => {
    if (!free.delete(first)) return [];
    const crowd = [first];
    for (const {anchor} of crowd) {
      for (const other of free) {
        const isNear = anchor.every((part, axis) => Math.abs(other.anchor[axis] - part) < 18);
        const isAlike = other.point.isReport === first.point.isReport;
        if (isNear && isAlike && free.delete(other)) crowd.push(other);
      }
    }
    return crowd.length > 4 ? [crowd] : crowd.map((marker) => [marker]);
  });
}

/** @param {Pair} middle @param {Pair} halves */
const boxAround = (middle, halves) =>
  middle.map((at, axis) => [at - halves[axis], at + halves[axis]]);

/** @param {Pair[]} box @param {Pair[]} other */
const overlaps = (box, other) =>
  box.every(([low, high], axis) => low < other[axis][1] && other[axis][0] < high);

/** @param {Chart} chart @param {Pair} anchor @param {Pair} halves @param {Pair[][]} taken @param {Pair[]} ink */
function placeFor(chart, anchor, halves, taken, ink) {
  const surroundings = boxAround(anchor, [70, 50]);
  const nearbyInk = ink.filter((pixel) => isInBox(pixel, surroundings));
  let best;
  for (const distance of distances) {
    if (best && best.cost <= distance) break;
    for (const direction of directions) {
      const middle = anchor.map((at, axis) => at + direction[axis] * (distance + halves[axis]));
      const box = boxAround(middle, halves);
      const fits = [0, 1].every((end) => chart.contains([box[0][end], box[1][end]]));
      if (!fits || taken.some((other) => overlaps(box, other))) continue;
      const cost = distance + (nearbyInk.some((pixel) => isInBox(pixel, box, 2)) ? 20 : 0);
      if (!best || cost < best.cost) best = {cost, distance, direction, middle, box};
    }
  }
  return best;
}

/** Earlier markers get the better places. `dots` must stay free, and `ink` should.
 * @param {Chart} chart @param {Marker[]} markers @param {Pair[]} dots @param {Pair[]} ink
 * @returns {Label[]} */
export function drawLabels(chart, markers, dots, ink) {
  const taken = dots.map((dot) => boxAround(dot, [4, 4]));
  return crowdsOf(markers).flatMap((crowd) => {
    const [{point, anchor}] = crowd;
    const text = crowd.length > 1 ? `${point.label} and ${crowd.length - 1} more` : point.label;
    const place = placeFor(chart, anchor, [textWidth(text) / 2 + 2, 8], taken, ink);
    if (!place) return [];
    const {distance, direction, middle, box} = place;
    taken.push(box);
    if (distance > distances[0]) {
      const d = `M${anchor}l${direction.map((part) => part * distance)}`;
      chart.add("path", {d, stroke: colours.grey, "stroke-width": 0.6});
    }
    const [x, y] = middle;
    const fill = point.isReport ? colours.faint : colours.black;
    chart.add("text", {class: "label", x, y: y + 4.5, "text-anchor": "middle", fill}, text);
    return [{box, points: crowd.map((marker) => marker.point)}];
  });
}
