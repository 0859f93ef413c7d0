// The chosen solution: its values, its orbit and its spectrum.

/** @import {Result} from "./result.js" */
/** @import {State} from "./state.js" */
/** @import {Solution} from "./types.js" */
import {button, iconButton, menu, offer} from "./controls.js";
import {html, onWidthChange, svg} from "./dom.js";
import {clamp, formatted} from "./numbers.js";
import {orbitSource} from "./orbit.js";
import {drawPhasePlane, timeStrips} from "./orbit_charts.js";
import {profileCharts, profileSource} from "./profile_charts.js";
import {valueOf} from "./result.js";
import {drawEigenvalues, drawMultipliers, rootText, rootsOf} from "./spectrum.js";
import {describe, placeOf, titleOf} from "./words.js";

/** Says so, wherever the charts are not those of the chosen place. @param {Result} result @param {Solution} chosen */
function noteOn(result, chosen) {
  const [computed, source] = [result.computedNear(chosen), orbitSource(result, chosen)];
  if (!computed) {
    const hasSamples = Boolean(chosen.region?.solutions.length);
    return `No solution was computed at this place.${hasSamples ? " These were, at the green dots:" : ""}`;
  }
  if (chosen.exponent) {
    const [value, error] = chosen.exponent;
    return `The largest Lyapunov exponent is ${formatted(value, 3)} \u00b1 ${formatted(error, 1)}.`;
  }
  const notes = [];
  if (computed !== chosen) {
    notes.push(
      `These values are interpolated. The charts show the nearest computed solution, at ${placeOf(result, computed)}.`,
    );
  }
  if (!source) notes.push("No orbit is stored for this solution.");
  else if (source !== computed)
    notes.push(`The orbit is the nearest that is stored, at ${placeOf(result, source)}.`);
  return notes.join(" ");
}

/** @param {Node | string} caption @param {Node[]} parts */
const figure = (caption, ...parts) => html("figure", {}, html("figcaption", {}, caption), ...parts);

/** @param {Element} element */
function layoutIn({clientWidth}) {
  const width = clientWidth || 260;
  return {width, height: Math.round(clamp(0.85 * width, 190, 240))};
}

export class SolutionPanel {
  /** @param {() => State} current @param {AbortSignal} signal */
  constructor(current, signal) {
    this.current = current;
    /** @type {unknown[]} What the panel shows, so that a pan need not draw it again. */
    this.shown = [];
    this.title = html("h2", {id: "solution-title", tabindex: -1});
    this.values = html("ul", {id: "solution-values"});
    this.note = html("p", {id: "solution-note", class: "aside"});
    this.samples = html("div", {id: "region-solutions"});
    this.steps = html(
      "div",
      {class: "joined"},
      iconButton("previous", "previous-point", "Previous special point", () =>
        current().goToPoint(-1),
      ),
      iconButton("next", "next-point", "Next special point", () => current().goToPoint(1)),
    );
    /** @type {HTMLElement | undefined} */
    this.origin = undefined;
    this.back = button("Back to the table", () => this.goBack(), {
      id: "back",
      class: "link",
      hidden: "",
    });

    this.menus = ["first", "second"].map((name, axis) =>
      menu(`${name}-quantity`, (measure) => current().setPhaseAxis(axis, measure)),
    );
    this.phase = svg("svg", {
      id: "phase",
      role: "img",
      "aria-label": "The orbit in the phase plane",
    });
    const menus = ["Across", "Up"].map((word, axis) => html("label", {}, word, this.menus[axis]));
    this.phaseFigure = figure(
      "Phase plane",
      this.phase,
      html("div", {class: "controls"}, ...menus),
    );
    this.spectrumTitle = html("span", {id: "spectrum-title"});
    this.spectrum = svg("svg", {id: "spectrum", role: "img", "aria-labelledby": "spectrum-title"});
    this.roots = html("ul", {id: "spectrum-values"});
    this.spectrumFigure = figure(this.spectrumTitle, this.spectrum, this.roots);
    this.time = html("div", {id: "time"});
    this.timeFigure = figure("Against time", this.time);
    this.profileTitle = html("span", {id: "profiles-title"});
    this.profiles = html("div", {id: "profiles"});
    this.profileFigure = figure(this.profileTitle, this.profiles);
    this.profileFigure.classList.add("wide");
    this.charts = html(
      "div",
      {class: "charts"},
      this.profileFigure,
      this.phaseFigure,
      this.spectrumFigure,
      this.timeFigure,
    );

    const summary = html(
      "div",
      {"aria-live": "polite", "aria-atomic": true},
      this.title,
      this.values,
    );
    const parts = [
      this.back,
      html("div", {class: "summary"}, summary, this.steps),
      this.note,
      this.samples,
      this.charts,
    ];
    this.element = html(
      "section",
      {id: "solution", class: "card", "aria-label": "The chosen solution"},
      ...parts,
    );
    onWidthChange(this.element, signal, () => this.show());
  }

  show() {
    const {result, scene, chosen, phaseAxes, cursor} = this.current();
    this.element.hidden = !chosen;
    this.steps.hidden = scene.points.length === 0;
    /** @type {[number, string][]} */
    const choices = result.quantities.map((measure) => [measure, result.measures[measure].name]);
    this.menus.forEach((select, axis) => offer(select, choices, phaseAxes[axis]));
    const now = [result, chosen, ...phaseAxes, this.element.clientWidth, cursor[0]];
    if (!chosen || now.every((part, k) => part === this.shown[k])) return;
    if (result !== this.shown[0]) this.back.hidden = true;
    this.shown = now;

    this.title.textContent = titleOf(result, chosen);
    // The other elements are in the charts, which a long list would push out of sight.
    const listed = [...result.measures.keys()].filter(
      (i) => !result.measures[i].isElement || phaseAxes.includes(i),
    );
    const values = describe(result, chosen, listed);
    this.values.replaceChildren(...values.map((text) => html("li", {}, text)));
    const isAside =
      cursor.length > 0 &&
      Math.abs(cursor[0] - valueOf(chosen, 0)) > 1e-6 * result.spanOf(0, chosen);
    const aside = isAside
      ? `This was computed at ${placeOf(result, chosen)}, and not at the green line. `
      : "";
    this.note.textContent = aside + noteOn(result, chosen);
    this.offerSamples(result, chosen);
    const computed = result.computedNear(chosen);
    this.charts.hidden = !computed || Boolean(chosen.exponent);
    this.showProfiles(result, computed);
    this.showOrbit(result, orbitSource(result, chosen), phaseAxes);
    if (computed) this.showSpectrum(result, computed);
  }

  /** @param {Result} result @param {Solution} chosen */
  offerSamples(result, chosen) {
    const focused = [...this.samples.children].findIndex((one) => one === document.activeElement);
    const buttons = (chosen.region?.solutions ?? []).map((sample) => {
      const element = button(sample.words, () => this.current().choose(sample), {
        "aria-pressed": sample === chosen,
      });
      const values = describe(result, sample, [...result.parameters, result.data.usualMeasure]);
      if (chosen.isEstimate)
        element.append(html("span", {class: "aside"}, ` ${values.join(", ")}`));
      return element;
    });
    this.samples.replaceChildren(...buttons);
    buttons[focused]?.focus();
  }

  /** @param {Result} result @param {Solution | undefined} computed */
  showProfiles(result, computed) {
    const source = computed && profileSource(result, computed);
    this.profileFigure.hidden = !source;
    const place = source && source !== computed ? `, nearby at ${placeOf(result, source)}` : "";
    this.profileTitle.textContent = `Arrays${place}`;
    const {width} = layoutIn(this.profileFigure);
    this.profiles.replaceChildren(...(source ? profileCharts(result, source, width) : []));
  }

  /** @param {Result} result @param {Solution | undefined} source @param {number[]} pair */
  showOrbit(result, source, pair) {
    this.phaseFigure.hidden = !source || result.quantities.length < 2;
    this.timeFigure.hidden = !source?.orbit;
    if (source) drawPhasePlane(this.phase, result, source, pair, layoutIn(this.phaseFigure));
    const {width} = layoutIn(this.timeFigure);
    this.time.replaceChildren(...(source?.orbit ? timeStrips(result, source, pair, width) : []));
  }

  /** @param {Result} result @param {Solution} solution */
  showSpectrum(result, solution) {
    const roots = rootsOf(solution);
    const multipliers = result.data.isMap ? "Multipliers" : "Nontrivial multipliers";
    this.spectrumTitle.textContent = solution.multipliers ? multipliers : "Eigenvalues";
    const draw = solution.multipliers ? drawMultipliers : drawEigenvalues;
    draw(this.spectrum, roots, layoutIn(this.spectrumFigure));
    this.roots.replaceChildren(...roots.map((root) => html("li", {class: "root"}, rootText(root))));
    if (roots.length === 0) this.roots.append(html("li", {}, "There are none here."));
  }

  /** After a choice elsewhere. On a wide page the panel stays in sight, so that nothing moves.
   * @param {HTMLElement} origin where the choice was made */
  bringIntoSight(origin) {
    const side = this.element.parentElement ?? this.element;
    const isSticky = getComputedStyle(side).position === "sticky";
    side.scrollTop = 0;
    const {top, bottom} = (isSticky ? side : this.element).getBoundingClientRect();
    const slack = 16;
    if (top >= -slack && bottom <= innerHeight + slack) return;
    if (isSticky) {
      side.scrollIntoView({block: "nearest"});
      return;
    }
    this.origin = origin;
    this.back.hidden = false;
    this.element.scrollIntoView();
    this.title.focus({preventScroll: true});
  }

  goBack() {
    this.back.hidden = true;
    this.origin?.scrollIntoView({block: "center"});
    this.origin?.focus();
  }
}
