// The viewer's one entry. It needs viewer.css, and a page has one viewer at a time.

/** @import {ResultData} from "./types.js" */
import {bookmarkOf, restore} from "./bookmark.js";
import {DiagramPanel} from "./diagram_panel.js";
import {html} from "./dom.js";
import {actOnKey} from "./keys.js";
import {Result} from "./result.js";
import {SolutionPanel} from "./solution_panel.js";
import {State} from "./state.js";
import {Tables} from "./tables.js";

/** @param {ResultData} data */
function headerOf({name, description, warnings}) {
  const parts = [
    html("header", {}, html("h1", {id: "name"}, name), html("p", {id: "description"}, description)),
  ];
  if (warnings.length === 0) return parts;
  const summary = html(
    "summary",
    {},
    warnings.length > 1 ? `${warnings.length} warnings` : "A warning",
  );
  const list = html("ul", {}, ...warnings.map((warning) => html("li", {}, warning)));
  return [...parts, html("details", {id: "warnings", open: ""}, summary, list)];
}

/** The elements, which outlive a result, so that the focus and a drag do too.
 * @param {() => State} current @param {AbortSignal} signal */
function partsOf(current, signal) {
  const top = html("div");
  const diagram = new DiagramPanel(current, signal);
  const solution = new SolutionPanel(current, signal);
  const tables = new Tables((point, origin) => {
    current().choose(point);
    solution.bringIntoSight(origin);
  });
  const columns = html(
    "div",
    {class: "columns"},
    diagram.element,
    solution.element,
    tables.element,
  );
  const root = html("div", {class: "furca-viewer"}, top, columns);
  root.addEventListener("keydown", (event) => {
    const origin = event.target;
    if (!actOnKey(event, current(), false) || !(origin instanceof HTMLElement)) return;
    if (tables.element.contains(origin)) solution.bringIntoSight(origin);
  });
  return {root, top, diagram, solution, tables};
}

/**
 * Makes a viewer, which appears within `element` with its first result.
 * @param {Element} element
 * @param {(bookmark: string) => void} [onChange] is told whenever the user changes the view
 */
export function mountViewer(element, onChange) {
  const lifetime = new AbortController();
  /** @type {State} */
  let state;
  /** @type {ReturnType<typeof partsOf> | undefined} */
  let parts;

  const draw = () => {
    // The solution comes first, since the diagram takes its room where there is none.
    parts?.solution.show();
    parts?.diagram.show();
    parts?.tables.show(state);
  };
  const changed = () => {
    draw();
    onChange?.(bookmarkOf(state));
  };

  return {
    /**
     * Shows a result in place of any earlier one. The axes, the zoom and the choice stay as far as
     * they fit, unless `bookmark` gives others; "" gives those with which a report opens.
     * @param {ResultData} data
     */
    show(data, bookmark = parts ? bookmarkOf(state) : "") {
      state = new State(new Result(data), changed);
      restore(state, bookmark);
      parts ??= partsOf(() => state, lifetime.signal);
      if (!element.contains(parts.root)) element.append(parts.root);
      parts.top.replaceChildren(...headerOf(data));
      parts.tables.fill(state.result);
      draw();
    },

    /** Takes it off the page for good. */
    unmount() {
      lifetime.abort();
      parts?.root.remove();
    },
  };
}
