// Sensitivities, as bars.

/** @import {Effects} from "./types.js" */
import {aside, html} from "../dom.js";
import {formatted} from "../numbers.js";

/** @param {Effects[]} all */
export function effectBars(all) {
  if (all.length === 0) return [aside("No point moves with another parameter.")];
  const groups = all.map(({subject, isRelative, largest}) => {
    const most = Math.abs(largest[0].percent);
    const rows = largest.flatMap(({parameter, percent}) => {
      const bar = html("span", {class: percent < 0 ? "bar falls" : "bar"});
      bar.style.width = `${(50 * Math.abs(percent)) / most}%`;
      const change = isRelative ? `${formatted(percent, 3)}%` : formatted(percent / 100, 3);
      return [
        html("dt", {}, parameter),
        html("dd", {}, html("span", {}, bar), `${percent > 0 ? "+" : ""}${change}`),
      ];
    });
    return html("div", {class: "effects"}, html("h3", {}, subject), html("dl", {}, ...rows));
  });
  return [aside("How far 1% more of a parameter moves each point."), ...groups];
}
