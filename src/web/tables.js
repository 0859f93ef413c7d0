// The tables of special points and of what attracts, the notes, and the model.

/** @import {Result} from "./result.js" */
/** @import {State} from "./state.js" */
/** @import {Column, Point} from "./types.js" */
import {button} from "./controls.js";
import {html} from "./dom.js";
import {describe} from "./words.js";

/** @param {string} id @param {string} name @param {Column[]} columns */
function tableOf(id, name, columns) {
  const headings = columns.map(({heading}) => html("th", {scope: "col"}, heading));
  const rows = (columns[0]?.cells ?? []).map((_, row) =>
    html("tr", {}, ...columns.map(({cells}) => html("td", {}, cells[row]))),
  );
  const parts = [html("thead", {}, html("tr", {}, ...headings)), html("tbody", {}, ...rows)];
  const table = html("table", {id, "aria-label": name}, ...parts);
  return {rows, element: html("div", {class: "scrolls"}, table)};
}

/** @param {string} heading @param {Node[]} parts */
const card = (heading, ...parts) =>
  html("section", {class: "card"}, html("h2", {}, heading), ...parts);

/** @param {string} text */
const aside = (text) => html("p", {class: "aside"}, text);

export class Tables {
  /** @param {(point: Point, origin: HTMLElement) => void} onChoice */
  constructor(onChoice) {
    this.onChoice = onChoice;
    this.element = html("div", {class: "tables"});
    /** @type {HTMLTableRowElement[]} */
    this.rows = [];
  }

  /** @param {Result} result */
  fill(result) {
    const {notes, equations} = result.data;
    const lines = notes
      .split("\n")
      .filter(Boolean)
      .map((line) => html("li", {}, line));
    this.element.replaceChildren(
      this.pointsCard(result),
      ...this.regimesCards(result),
      ...(lines.length > 0 ? [card("Notes", html("ul", {id: "notes"}, ...lines))] : []),
      card("Model", html("pre", {id: "equations"}, equations)),
    );
  }

  /** @param {Result} result */
  pointsCard({data, points}) {
    const {rows, element} = tableOf("points", "Special points", data.table);
    this.rows = rows;
    rows.forEach((row, k) => {
      const choose = () => this.onChoice(points[k], label);
      const label = button(points[k].label, choose, {class: "link"});
      row.cells[0].replaceChildren(label);
      row.addEventListener("click", ({target}) => {
        // To select a number, in order to copy it, is no choice.
        if (target !== label && getSelection()?.type !== "Range") choose();
      });
    });
    const abridged =
      "This page has the first 24 variables and observables; the result's CSV files have them all.";
    const remarks = data.isAbridged ? [aside(abridged)] : [];
    return card(
      "Special points",
      rows.length > 0 ? element : aside("None were found."),
      ...remarks,
    );
  }

  /** None if the run was stopped. @param {Result} result */
  regimesCards(result) {
    const {rows, element} = tableOf("regimes", "What attracts", result.data.regimes);
    const first = result.branches.find(({isCurve}) => !isCurve)?.solutions[0];
    const slice = first ? describe(result, first, result.parameters.slice(1)) : [];
    return rows.length > 0
      ? [card("What attracts", ...slice.map((place) => aside(`At ${place}.`)), element)]
      : [];
  }

  /** @param {State} state */
  show({result, chosen}) {
    this.rows.forEach((row, k) => (row.ariaCurrent = `${result.points[k] === chosen}`));
  }
}
