// The ends of the axes as numbers: a zoom to a box that is exact, and needs no pointer.

/** @import {State} from "./state.js" */
import {PopUp} from "./controls.js";
import {html} from "./dom.js";
import {roundedTo} from "./numbers.js";

/** @param {() => State} current @param {AbortSignal} signal */
export function limitsPopUp(current, signal) {
  const rows = ["x", "y"].map((name) => ({
    heading: html("span"),
    fields: ["from", "to"].map((end) => html("input", {id: `${name}-${end}`, autocomplete: "off"})),
  }));
  const apply = html("button", {id: "apply-limits"}, "Apply");
  const form = html(
    "form",
    {class: "limits"},
    ...rows.flatMap(({heading, fields}) => [heading, fields[0], "to", fields[1]]),
    apply,
  );
  const forgive = () => rows.forEach(({fields}) => fields[0].setCustomValidity(""));

  const popUp = new PopUp("limits", "Limits", form, signal, () => {
    const {result, scene} = current();
    forgive();
    scene.axes.forEach(({measure, isLogarithmic, range}, axis) => {
      const {name} = result.measures[measure];
      const ends = range.map((end) => (isLogarithmic ? 10 ** end : end));
      rows[axis].heading.textContent = name;
      rows[axis].fields.forEach((field, k) => {
        field.value = `${roundedTo(ends[k], Math.min(ends[1] - ends[0], isLogarithmic ? ends[k] : Infinity) / 1000)}`;
        field.ariaLabel = `${name} ${k === 0 ? "from" : "to"}`;
      });
    });
  });

  form.addEventListener("input", forgive);
  // Enter in a field clicks it too. A notebook's frame may forbid the form's own event.
  apply.addEventListener("click", (event) => {
    event.preventDefault();
    const {axes} = current().scene;
    const ranges = rows.map(({fields}, axis) =>
      fields
        .map(({value}) => Number(value.trim().replace("\u2212", "-") || NaN))
        .map((end) => (axes[axis].isLogarithmic ? Math.log10(end) : end)),
    );
    const wrong = ranges.findIndex((range, axis) => !current().scene.allows(axis, range));
    if (wrong >= 0) {
      const numbers = axes[wrong].isLogarithmic ? "positive numbers" : "numbers";
      rows[wrong].fields[0].setCustomValidity(`Give two ${numbers}, the smaller one first.`);
      form.reportValidity();
      return;
    }
    current().changeView((scene) => ranges.forEach((range, axis) => scene.setRange(axis, range)));
    popUp.close();
  });
  return popUp.element;
}
