// The keys, and the help that lists them with the gestures.

/** @import {State} from "./state.js" */
import {html} from "./dom.js";

/** @type {Record<string, number[] | undefined>} */
const arrows = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1]};

/** @type {Record<string, ((state: State) => void) | undefined>} */
const letters = {
  n: (state) => state.goToPoint(1),
  p: (state) => state.goToPoint(-1),
  "+": (state) => state.zoom(2),
  "=": (state) => state.zoom(2),
  "-": (state) => state.zoom(0.5),
  x: (state) => state.zoom(2, [0]),
  X: (state) => state.zoom(0.5, [0]),
  y: (state) => state.zoom(2, [1]),
  Y: (state) => state.zoom(0.5, [1]),
  0: (state) => state.changeView((scene) => scene.reset()),
};

/** Outside the diagram, only `n` and `p` act. Returns whether the key did.
 * @param {KeyboardEvent} event @param {State} state @param {boolean} isInDiagram */
export function actOnKey(event, state, isInDiagram) {
  const {key, target} = event;
  const isTyping = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
  if (event.ctrlKey || event.metaKey || event.altKey || isTyping) return false;
  if (!isInDiagram && key !== "n" && key !== "p") return false;
  const [arrow, letter] = [arrows[key], letters[key]];
  if (letter) letter(state);
  else if (!arrow) return false;
  else if (event.shiftKey) state.changeView((scene) => scene.pan(arrow.map((step) => step / 10)));
  else if (arrow[0] !== 0) state.goAlongBranch(arrow[0]);
  else state.goToBranch(arrow[1]);
  event.preventDefault();
  return true;
}

export function help() {
  const rows = [
    ["Choose", "Click or tap a branch, a label or a region.", ""],
    ["Along a branch", "", "\u2190 \u2192"],
    ["Another branch", "", "\u2191 \u2193"],
    ["Next or previous point", "", "n p"],
    ["Zoom", "Turn the wheel, or pinch.", "+ \u2212"],
    ["Zoom to a box", "Drag with Shift, or after the box button.", ""],
    ["Zoom one axis", "Drag, pinch or turn the wheel on its numbers.", "x X y Y"],
    ["Pan", "Drag, or press an arrow with", "Shift"],
    ["Reset", "", "0"],
  ].flatMap(([action, words, keys]) => [
    html("dt", {}, action),
    html(
      "dd",
      {},
      words,
      ...(keys.match(/\S+/g) ?? []).flatMap((key) => [" ", html("kbd", {}, key)]),
    ),
  ]);
  return html(
    "details",
    {class: "help"},
    html("summary", {}, "Gestures and keys"),
    html("dl", {id: "help"}, ...rows),
  );
}
