// The diagram on the page, with its toolbar, its tooltip and its legend.

/** @import {Drawing} from "./drawing.js" */
/** @import {State} from "./state.js" */
/** @import {Host, Pair, Solution} from "./types.js" */
import {fill, html, onWidthChange, svg} from "./dom.js";
import {drawScene} from "./drawing.js";
import {Gestures} from "./gestures.js";
import {swatchOf} from "./ink.js";
import {actOnKey, help} from "./keys.js";
import {clamp} from "./numbers.js";
import {pick} from "./picking.js";
import {Toolbar} from "./toolbar.js";
import {describe, titleOf} from "./words.js";

export class DiagramPanel {
  /** @param {() => State} current @param {AbortSignal} signal @param {Host} host */
  constructor(current, signal, host) {
    this.current = current;
    this.drawsBoxes = false;
    /** @type {Drawing | undefined} */
    this.drawing = undefined;
    this.toolbar = new Toolbar(current, signal, host, () => this.setDrawsBoxes(!this.drawsBoxes));
    const role = {
      role: "application",
      "aria-label": "Bifurcation diagram",
      "aria-describedby": "help",
    };
    this.picture = svg("svg", {id: "diagram", tabindex: 0, ...role});
    this.box = svg("path", {class: "zoom-box"});
    this.tooltip = html("div", {id: "tooltip", hidden: ""});
    this.stage = html("div", {class: "stage"}, this.picture, this.tooltip);
    this.legend = html("ul", {id: "legend", "aria-label": "Legend"});
    const parts = [this.toolbar.element, this.stage, this.legend, help()];
    this.element = html("section", {class: "diagram card", "aria-label": "Diagram"}, ...parts);

    const gestures = new Gestures(this.picture, {
      chart: () => this.drawn().chart,
      drawsBoxes: () => this.drawsBoxes,
      holdsFingers: () => this.holdsFingers(),
      changeView: (change) => current().changeView(change),
      hover: (pixel) => this.hover(pixel),
      tap: (pixel, isFinger) => this.tap(pixel, isFinger),
      showBox: (box) => this.showBox(box),
      afterBox: () => this.setDrawsBoxes(false),
    });
    this.picture.addEventListener("keydown", (event) => {
      if (actOnKey(event, current(), true)) event.stopPropagation();
      if (event.key !== "Escape") return;
      gestures.cancel();
      this.setDrawsBoxes(false);
    });
    this.picture.addEventListener("blur", () => this.hover());
    onWidthChange(this.stage, signal, () => this.show());
  }

  drawn() {
    return this.drawing ?? this.show();
  }

  /** A finger scrolls the page, until there is something above or below to pan to. */
  holdsFingers() {
    return this.drawsBoxes || this.current().scene.isMoved(1);
  }

  /** @param {boolean} drawsBoxes */
  setDrawsBoxes(drawsBoxes) {
    this.drawsBoxes = drawsBoxes;
    this.show();
  }

  show() {
    const state = this.current();
    const {scene, chosen} = state;
    this.toolbar.show(state, this.drawsBoxes);
    this.tooltip.hidden = true;
    // A viewer that is out of the page has no width, and is drawn again once it has one.
    const width = this.stage.clientWidth || 600;
    const height = Math.round(clamp(Math.min(0.62 * width, innerHeight - 120), 310, 600));
    // With room for most labels, the frame does not shift under the hand as they change.
    const drawing = drawScene(this.picture, scene, {width, height, left: 68});
    this.drawing = drawing;
    if (chosen && scene.shows(chosen)) {
      const look = {class: chosen.isEstimate ? "chosen estimate" : "chosen", r: 8};
      for (const position of scene.positions(chosen)) drawing.chart.dot(position, look);
      const samples = scene.isPlane && chosen.isEstimate ? chosen.region?.solutions : undefined;
      for (const sample of samples ?? [])
        drawing.chart.dot(scene.position(sample), {class: "sample", r: 3});
    }
    this.drawCursor(drawing, state.cursor);
    this.picture.classList.toggle("holds-fingers", this.holdsFingers());
    this.legend.replaceChildren(
      ...drawing.legend.map((entry) =>
        html(
          "li",
          {},
          svg("svg", {viewBox: "0 0 28 10", "aria-hidden": true}, swatchOf(entry)),
          entry.name,
        ),
      ),
    );
    return drawing;
  }

  /** A line across each axis of a parameter. @param {Drawing} drawing @param {Pair} cursor */
  drawCursor({scene, chart}, cursor) {
    const max = scene.result.measures.map(
      (_, k) => cursor[scene.result.parameters.indexOf(k)] ?? null,
    );
    const [x, y] = chart.pixel(scene.position({max}));
    const {left, right, top, bottom} = chart;
    if (left <= x && x <= right) chart.add("path", {class: "cursor", d: `M${x} ${top}V${bottom}`});
    if (top <= y && y <= bottom) chart.add("path", {class: "cursor", d: `M${left} ${y}H${right}`});
  }

  /** @param {Pair[]} [box] */
  showBox(box) {
    if (!box) return this.box.remove();
    const [[left, right], [top, bottom]] = box;
    this.picture.append(fill(this.box, {d: `M${left} ${top}H${right}V${bottom}H${left}Z`}));
  }

  /** @param {Pair} [pixel] */
  hover(pixel) {
    this.tooltip.hidden = true;
    if (!pixel) return;
    const drawing = this.drawn();
    const found = pick(drawing, pixel, false);
    const axes = drawing.chart.axesAt(pixel);
    const usual = found.some(({label}) => label) ? "pointer" : "crosshair";
    this.picture.style.cursor = axes.length === 1 ? ["ew-resize", "ns-resize"][axes[0]] : usual;
    this.explain(found, pixel);
  }

  /** A finger has no hover, and on a phone the solution is further down, so it gets the tooltip.
   * @param {Pair} pixel @param {boolean} isFinger */
  tap(pixel, isFinger) {
    const found = pick(this.drawn(), pixel, isFinger);
    this.tooltip.hidden = true;
    const {scene, chart} = this.drawn();
    const along = scene.axes.findIndex(({measure}) => measure === 0);
    if (found.length === 0 && !scene.showsCurves && along >= 0 && chart.contains(pixel)) {
      const at = chart.point(pixel)[along];
      this.current().chooseAt(
        Number((scene.axes[along].isLogarithmic ? 10 ** at : at).toPrecision(6)),
      );
    } else this.current().chooseAmong(found);
    if (isFinger && found.length === 1) this.explain(found, pixel);
  }

  /** @param {Solution[]} found @param {Pair} pixel */
  explain(found, [x, y]) {
    if (found.length === 0) return;
    const {result, scene} = this.current();
    const shown = [0, ...scene.axes.map(({measure}) => measure), result.period];
    const [title, ...lines] =
      found.length > 1
        ? [`${found.length} special points`, "Click to zoom in on them."]
        : [titleOf(result, found[0]), ...describe(result, found[0], shown)];
    const {tooltip, stage} = this;
    tooltip.replaceChildren(html("strong", {}, title), ...lines.map((line) => `\n${line}`));
    tooltip.hidden = false;
    const isLow = y + 18 + tooltip.offsetHeight > stage.clientHeight;
    tooltip.style.left = `${clamp(x + 14, 0, stage.clientWidth - tooltip.offsetWidth)}px`;
    tooltip.style.top = `${isLow ? y - 18 - tooltip.offsetHeight : y + 18}px`;
  }
}
