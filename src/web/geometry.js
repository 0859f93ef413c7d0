// Segments, polygons and boxes in the plane. A box is a range across and a range down.

/** @import {Pair} from "./types.js" */
import {clamp} from "./numbers.js";

/** @param {Pair} from @param {Pair} to */
export const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);

/** @param {Pair} from @param {Pair} to @param {number} share */
export const between = (from, to, share) =>
  from.map((start, axis) => start + share * (to[axis] - start));

/** @param {Pair} point @param {Pair[]} box */
export const isInBox = (point, box, margin = 0) =>
  box.every(([low, high], axis) => low - margin <= point[axis] && point[axis] <= high + margin);

/** How far along a segment it comes nearest to a point, from 0 to 1.
 * @param {Pair} point @param {Pair} from @param {Pair} to */
export function shareNearest([x, y], [a, b], [c, d]) {
  return clamp(((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2) || 0, 0, 1);
}

/** The part of a segment within a box, as two shares; the first is larger if there is none.
 * @param {Pair} from @param {Pair} to @param {Pair[]} box */
export function sharesWithin(from, to, box) {
  let [low, high] = [0, 1];
  for (const axis of [0, 1]) {
    const change = to[axis] - from[axis] || 1e-30;
    const shares = box[axis].map((side) => (side - from[axis]) / change);
    [low, high] = [Math.max(low, Math.min(...shares)), Math.min(high, Math.max(...shares))];
  }
  return [low, high];
}

/** The part of a polygon within a box, which is cut off at one side after another.
 * @param {Pair[]} corners @param {Pair[]} box */
export function clipPolygon(corners, box) {
  /** @param {Pair[]} kept @param {(at: Pair) => number} depthOf */
  const cut = (kept, depthOf) =>
    kept.flatMap((from, k) => {
      const to = kept[(k + 1) % kept.length];
      const [a, b] = [from, to].map(depthOf);
      const crossings = a >= 0 === b >= 0 ? [] : [between(from, to, a / (a - b))];
      return a >= 0 ? [from, ...crossings] : crossings;
    });
  return box.reduce((kept, [low, high], axis) => {
    const above = cut(kept, (at) => at[axis] - low);
    return cut(above, (at) => high - at[axis]);
  }, corners);
}

/** A ray from a point inside crosses the outline an odd number of times.
 * @param {Pair[]} outline @param {Pair} point */
export function encloses(outline, [x, y]) {
  const crossings = outline.filter(([a, b], k) => {
    const [c, d] = outline[(k + 1) % outline.length];
    return b > y !== d > y && x < a + ((y - b) / (d - b)) * (c - a);
  });
  return crossings.length % 2 === 1;
}
