// The interpolant of figures/smooth.cpp, for axes that are chosen in the browser.

import {clamp} from "./numbers.js";

/** One coordinate over a step, as a function of the share of that step.
 * @param {number[]} places @param {number[]} values @param {(row: number) => boolean} isPinned
 * @param {number} step @returns {(share: number) => number} */
export function cubicOver(places, values, isPinned, step) {
  const length = places[step + 1] - places[step];
  const rise = values[step + 1] - values[step];
  /** @param {number} knot @param {number} side */
  const neighbour = (knot, side) =>
    [1, 2, 3, 4]
      .map((k) => knot + side * k)
      .find((other) => Math.abs(places[other] - places[knot]) > 0.1 * length) ?? NaN;
  /** @param {number} a @param {number} b */
  const riseBetween = (a, b) => (length * (values[b] - values[a])) / (places[b] - places[a]);
  const [before, after] = [neighbour(step, -1), neighbour(step + 1, 1)];
  const [earlier, later] = [riseBetween(before, step), riseBetween(step + 1, after)];
  const [hasEarlier, hasLater] = [earlier, later].map(Number.isFinite);
  if (!hasEarlier && !hasLater) return (share) => values[step] + share * rise;

  let first = ((rise - earlier) * length) / (places[step + 1] - places[before]);
  let second = ((later - rise) * length) / (places[after] - places[step]);
  if (!hasEarlier) first = second;
  if (!hasLater) second = first;
  const sharpest = 3 * Math.min(Math.abs(first), Math.abs(second));
  first = clamp(first, -sharpest, sharpest);
  second = clamp(second, -sharpest, sharpest);

  const mayTurn = earlier * rise < 0 || later * rise < 0;
  const steady = (/** @type {number} */ slope) =>
    clamp(slope, Math.min(0, 3 * rise), Math.max(0, 3 * rise));
  if (!mayTurn || !hasEarlier || isPinned(step)) first = rise - steady(rise - first);
  if (!mayTurn || !hasLater || isPinned(step + 1)) second = steady(rise + second) - rise;
  return (share) =>
    values[step] + share * (rise - (1 - share) * ((1 - share) * first + share * second));
}

/** For each step, its points; none where an end has no value.
 * @param {number[]} places @param {number[]} xs @param {number[]} ys @param {number} pieces
 * @param {(row: number) => boolean} isPinned */
export function smoothSteps(places, xs, ys, pieces, isPinned = () => false) {
  return places.slice(1).map((_, step) => {
    if (![xs[step], ys[step], xs[step + 1], ys[step + 1]].every(Number.isFinite)) return [];
    const [x, y] = [xs, ys].map((values) => cubicOver(places, values, isPinned, step));
    return [...Array(pieces + 1).keys()].map((k) => [x(k / pieces), y(k / pieces)]);
  });
}
