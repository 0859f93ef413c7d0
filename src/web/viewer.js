// The viewer's one entry. It needs viewer.css, and a page has one viewer at a time.

/** @import {Host, Pair, ResultData} from "./types.js" */
import {bookmarkOf, restore} from "./bookmark.js";
import {button} from "./controls.js";
import {DiagramPanel} from "./diagram_panel.js";
import {html} from "./dom.js";
import {actOnKey} from "./keys.js";
import {Result} from "./result.js";
import {SolutionPanel} from "./solution_panel.js";
import {State} from "./state.js";
import {Tables} from "./tables.js";

/** None or one. @param {State} state @param {Host} host @param {() => void} afterFraming */
function warningsOf(state, host, afterFraming) {
  const warnings = state.result.data.doubts.filter(({isWarning}) => isWarning);
  if (warnings.length === 0) return [];
  const summary = html(
    "summary",
    {},
    warnings.length > 1 ? `${warnings.length} warnings` : "A warning",
  );
  const items = warnings.map(({message, where}) => {
    const show = () => {
      state.frame(where);
      afterFraming();
    };
    const links = where[0].length > 0 ? [" ", button("Show where", show, {class: "link"})] : [];
    return html("li", {}, html("span", {}, message), ...links);
  });
  const remedies = host.remedies ? [host.remedies] : [];
  return [
    html("details", {id: "warnings", open: ""}, summary, html("ul", {}, ...items), ...remedies),
  ];
}

/** The elements, which outlive a result, so that the focus and a drag do too.
 * @param {() => State} current @param {AbortSignal} signal @param {Host} host */
function partsOf(current, signal, host) {
  const top = html("div");
  const diagram = new DiagramPanel(current, signal, host);
  const solution = new SolutionPanel(current, signal);
  const tables = new Tables((choose, origin) => {
    choose(current());
    solution.bringIntoSight(origin);
  });
  const columns = html(
    "div",
    {class: "columns"},
    diagram.element,
    html("div", {class: "side"}, ...(host.beside ? [host.beside] : []), solution.element),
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
 * @param {Host} [host]
 */
export function mountViewer(element, host = {}) {
  /** @type {Pair} */
  let cursor = [];
  const lifetime = new AbortController();
  /** @type {State} */
  let state;
  /** @type {ReturnType<typeof partsOf> | undefined} */
  let parts;

  const draw = () => {
    state.cursor = cursor;
    // The solution comes first, since the diagram takes its room where there is none.
    parts?.solution.show();
    parts?.diagram.show();
    parts?.tables.show(state);
  };
  const changed = () => {
    draw();
    host.onChange?.(bookmarkOf(state));
  };

  return {
    /**
     * Shows a result in place of any earlier one. The axes, the zoom and the choice stay as far as
     * they fit, unless `bookmark` gives others; "" gives those with which a report opens.
     * @param {ResultData} data
     */
    show(data, bookmark = parts ? bookmarkOf(state) : "") {
      state = new State(new Result(data), changed, host.onChoice);
      restore(state, bookmark);
      parts ??= partsOf(() => state, lifetime.signal, host);
      if (!element.contains(parts.root)) element.append(parts.root);
      const {top, tables, diagram} = parts;
      const title = html("h1", {id: "name"}, data.name);
      top.replaceChildren(
        html("header", {}, title, html("p", {id: "description"}, data.description)),
      );
      tables.fill(state.result);
      const warnings = warningsOf(state, host, () => diagram.picture.focus());
      // Where results follow each other, warnings above the diagram would make it jump.
      if (host.beside) tables.element.prepend(...warnings);
      else top.append(...warnings);
      draw();
    },

    /** Marks values of the parameters. It tells no listener.
     * @param {Pair} place @param {boolean} choosesAttractor whether to show what attracts there */
    pointAt(place, choosesAttractor) {
      cursor = place;
      if (!parts) return;
      const found =
        choosesAttractor && !state.scene.showsCurves && state.result.attractorAt(place[0]);
      if (found) [state.chosen, state.row] = [found, undefined];
      draw();
    },

    /** The view, as `show` takes it. */
    bookmark: () => (parts ? bookmarkOf(state) : ""),

    /** Takes it off the page for good. */
    unmount() {
      lifetime.abort();
      parts?.root.remove();
    },
  };
}
