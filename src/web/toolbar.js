// The menus and buttons above the diagram.

/** @import {State} from "./state.js" */
/** @import {Host} from "./types.js" */
import {button, iconButton, menu, offer} from "./controls.js";
import {html} from "./dom.js";
import {exportPopUp} from "./export_menu.js";
import {limitsPopUp} from "./limits.js";
import {describe} from "./words.js";

export class Toolbar {
  /** @param {() => State} current @param {AbortSignal} signal @param {Host} host
   * @param {() => void} toggleBoxes */
  constructor(current, signal, host, toggleBoxes) {
    this.subject = menu("subject", (value) => current().setSubject(value === 1));
    this.subjectChoice = html("label", {class: "subject"}, "Show", this.subject);
    this.axes = ["Across", "Up"].map((word, axis) => {
      const name = "xy"[axis];
      const measure = menu(`${name}-measure`, (value) => current().setMeasure(axis, value));
      const log = html("input", {id: `${name}-log`, type: "checkbox", autocomplete: "off"});
      log.ariaLabel = `logarithmic ${word.toLowerCase()}`;
      log.addEventListener("change", () => {
        current().setAxis(axis, {measure: Number(measure.value), isLogarithmic: log.checked});
      });
      const labels = [html("label", {}, word, measure), html("label", {}, log, "log")];
      return {measure, log, element: html("div", {class: "axis"}, ...labels)};
    });
    this.boxButton = iconButton("box", "zoom-box", "Zoom to a box", toggleBoxes);
    const zooms = html(
      "div",
      {class: "joined"},
      iconButton("plus", "zoom-in", "Zoom in", () => current().zoom(2)),
      iconButton("minus", "zoom-out", "Zoom out", () => current().zoom(0.5)),
      this.boxButton,
      button("Reset", () => current().changeView((scene) => scene.reset()), {id: "reset"}),
    );
    this.element = html(
      "div",
      {class: "toolbar"},
      html(
        "div",
        {class: "controls"},
        this.subjectChoice,
        ...this.axes.map(({element}) => element),
      ),
      html(
        "div",
        {class: "controls tools"},
        zooms,
        limitsPopUp(current, signal),
        exportPopUp(current, signal, host),
      ),
    );
  }

  /** @param {State} state @param {boolean} drawsBoxes */
  show({result, scene}, drawsBoxes) {
    this.subjectChoice.hidden = result.second === undefined;
    const first = result.branches.find(({isCurve}) => !isCurve)?.solutions[0];
    const slice = first ? describe(result, first, result.parameters.slice(1)) : [];
    offer(
      this.subject,
      [...[["branches", ...slice].join(" at "), "two-parameter curves"].entries()],
      Number(scene.showsCurves),
    );
    const choices = [...result.measures.map(({name}) => name).entries()];
    this.axes.forEach(({measure, log}, axis) => {
      offer(measure, choices, scene.axes[axis].measure);
      log.checked = scene.axes[axis].isLogarithmic;
    });
    this.boxButton.ariaPressed = `${drawsBoxes}`;
  }
}
