/** @import {Axis, Pair} from "./types.js" */
import {formatted} from "./numbers.js";

/** @param {Pair} range @param {number} most */
function roundValues([low, high], most, leastStep = 0) {
  const least = Math.max((high - low) / most, leastStep);
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= 0.999999 * least) ?? 10);
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({length: most + 1}, (_, k) => (first + k) * step).filter(
    (value) => value <= high + 1e-6 * step,
  );
}

/** @param {Pair} range @param {number} most */
function logarithmicValues([low, high], most) {
  if (high - low < 1)
    return roundValues([10 ** low, 10 ** high], most).filter((value) => value > 0);
  if (high - low >= 2) return roundValues([low, high], most, 1).map((power) => 10 ** power);
  return [0, 1, 2]
    .flatMap((k) => (most > 4 ? [1, 2, 5] : [1, 3]).map((m) => m * 10 ** (Math.floor(low) + k)))
    .filter((value) => low <= Math.log10(value) && Math.log10(value) <= high);
}

/** About `most` round values, and at least two, since one gives no scale.
 * @param {Axis} axis @param {number} most @returns {{at: number, label: string}[]} */
export function ticksOf(axis, most) {
  const values = axis.isLogarithmic
    ? logarithmicValues(axis.range, most)
    : roundValues(axis.range, most, axis.isDiscrete ? 1 : 0);
  if (values.length < 2 && most < 5) return ticksOf(axis, most + 1);
  return values.map((value) => ({
    at: axis.isLogarithmic ? Math.log10(value) : value,
    label: formatted(value, 13),
  }));
}
