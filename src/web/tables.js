// The tables of special points and of what attracts, the notes, and the model.

/** @import {Result} from "./result.js" */
/** @import {State} from "./state.js" */
/** @import {Column} from "./types.js" */
import {button} from "./controls.js";
import {aside, html} from "./dom.js";
import {roundedTo} from "./numbers.js";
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

export class Tables {
  /** @param {(choose: (state: State) => void, origin: HTMLElement) => void} onChoice */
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
      ...(equations ? [card("Equations", html("pre", {id: "equations"}, equations))] : []),
    );
  }

  /** One of its cells becomes a button.
   * @param {HTMLTableRowElement} row @param {number} cell @param {(state: State) => void} choose */
  makeChoosable(row, cell, choose) {
    const link = button(row.cells[cell].textContent, () => this.onChoice(choose, link), {
      class: "link",
    });
    row.cells[cell].replaceChildren(link);
    row.addEventListener("click", ({target}) => {
      // To select a number, in order to copy it, is no choice.
      if (target !== link && getSelection()?.type !== "Range") this.onChoice(choose, link);
    });
  }

  /** @param {Result} result */
  pointsCard({data, points}) {
    const {rows, element} = tableOf("points", "Special points", data.table);
    this.rows = rows;
    rows.forEach((row, k) => this.makeChoosable(row, 0, (state) => state.choose(points[k])));
    const abridged =
      "This page has the first 24 variables and observables; the result's CSV files have them all.";
    const remarks = data.isAbridged ? [aside(abridged)] : [];
    return card(
      "Special points",
      rows.length > 0 ? element : aside(`None were found${data.isComplete ? "" : " so far"}.`),
      ...remarks,
    );
  }

  /** None if the run was stopped. @param {Result} result */
  regimesCards(result) {
    const {rows, element} = tableOf("regimes", "What attracts", result.data.regimes);
    rows.forEach((row, k) => {
      const [low, high] = result.data.regimeRanges[k];
      const isWide = result.measures[0].isLogarithmic && low > 0;
      const middle = isWide ? Math.sqrt(low * high) : (low + high) / 2;
      this.makeChoosable(row, 2, (state) => state.chooseAt(roundedTo(middle, (high - low) / 100)));
    });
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
