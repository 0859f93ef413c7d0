/** @import {Pair} from "./types.js" */

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The first item of least cost, of those whose cost is finite.
 * @template T @param {Iterable<T>} items @param {(item: T) => number} costOf */
export function cheapest(items, costOf) {
  let best;
  let least = Infinity;
  for (const item of items) {
    const cost = costOf(item);
    if (cost < least) [best, least] = [item, cost];
  }
  return best;
}

/** @param {number[]} values @returns {Pair} */
export function rangeAround(values, margin = 0.08) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values.filter(Number.isFinite)) {
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [-1, 1];
  const size = Math.max(-low, high);
  const room = high - low > 1e-12 * size ? margin * (high - low) : size / 2 || 1;
  return [low - room, high + room];
}

/** Drops the digits that are finer than `resolution`.
 * @param {number} value @param {number} resolution */
export function roundedTo(value, resolution) {
  const unit = 10 ** Math.floor(Math.log10(resolution));
  const rounded = Number((Math.round(value / unit) * unit).toPrecision(15));
  return Number.isFinite(rounded) ? rounded : value;
}

/** @param {number} value */
export function formatted(value, digits = 6) {
  if (!Number.isFinite(value)) return "no value";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const text = size !== 0 && (size < 1e-4 || size >= 1e6) ? rounded.toExponential() : `${rounded}`;
  return text.replace("e+", "e").replaceAll("-", "\u2212");
}

/** An angle's values without leaps of a turn, and the shifts that put each back in its place.
 * @param {number[]} values @param {number} turn */
export function unwrapped(values, turn) {
  const shifts = new Set([0]);
  const smooth = [...values];
  for (let k = 1; k < values.length && turn > 0; ++k) {
    const shift = turn * Math.round((values[k] - smooth[k - 1]) / turn) || 0;
    smooth[k] -= shift;
    shifts.add(shift);
  }
  return [...shifts].map((shift) => smooth.map((value) => value + shift));
}

/** Numbers from 0 to 1, each from three digits of base 64. @param {string} text */
export function sharesIn(text) {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  return (text.match(/.../g) ?? []).map(
    (code) => [...code].reduce((sum, digit) => 64 * sum + digits.indexOf(digit), 0) / (64 ** 3 - 1),
  );
}
