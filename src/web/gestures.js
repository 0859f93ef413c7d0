// The mouse, the pen and the fingers on the diagram.

/** @import {Chart} from "./chart.js" */
/** @import {Scene} from "./scene.js" */
/** @import {Pair} from "./types.js" */
import {pixelOf} from "./dom.js";
import {between, distance} from "./geometry.js";
import {clamp} from "./numbers.js";

/**
 * @typedef {object} Surface
 * @property {() => Chart} chart
 * @property {() => boolean} drawsBoxes whether a plain drag draws a box, and does not pan
 * @property {() => boolean} holdsFingers whether a finger pans up and down, and does not scroll
 * @property {(change: (scene: Scene) => void) => void} changeView
 * @property {(pixel?: Pair) => void} hover
 * @property {(pixel: Pair, isFinger: boolean) => void} tap
 * @property {(box?: Pair[]) => void} showBox
 * @property {() => void} afterBox
 */

/** In pixels: a hand that moves less has clicked, and a box that is thinner is a line. */
const tremor = {mouse: 4, finger: 10};
const thinnestBox = 12;

export class Gestures {
  /** @param {SVGSVGElement} element @param {Surface} surface */
  constructor(element, surface) {
    this.element = element;
    this.surface = surface;
    /** @type {Map<number, Pair>} Where each pointer that is down was last acted on. */
    this.pointers = new Map();
    /** @type {{start: Pair, axes: number[], isBox: boolean, hasMoved: boolean} | undefined} */
    this.drag = undefined;
    element.addEventListener("pointerdown", (event) => this.press(event));
    element.addEventListener("pointermove", (event) => this.move(event));
    element.addEventListener("pointerup", (event) => this.release(event));
    element.addEventListener("pointercancel", () => this.cancel());
    element.addEventListener("pointerleave", ({pointerType}) => {
      // A finger leaves with every tap, whose tooltip is to stay.
      if (pointerType !== "touch") surface.hover();
    });
    element.addEventListener("wheel", (event) => this.turnWheel(event), {passive: false});
    // One finger may scroll the page. Two are a pinch, which the browser must not take over.
    const keepPinch = (/** @type {TouchEvent} */ event) => {
      if (event.targetTouches.length > 1 && event.cancelable) event.preventDefault();
    };
    element.addEventListener("touchstart", keepPinch, {passive: false});
    element.addEventListener("touchmove", keepPinch, {passive: false});
  }

  cancel() {
    this.pointers.clear();
    this.drag = undefined;
    this.surface.showBox();
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0) return;
    if (event.isPrimary) this.cancel();
    const start = pixelOf(this.element, event);
    const axes = this.surface.chart().axesAt(start);
    this.element.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, start);
    if (this.drag) {
      // A second finger makes a pinch: along one axis, if both are on that.
      const isSame = `${axes}` === `${this.drag.axes}` && axes.length > 0;
      this.drag = {start, axes: isSame ? axes : [0, 1], isBox: false, hasMoved: true};
      this.surface.showBox();
    } else {
      const isBox = axes.length === 1 || event.shiftKey || this.surface.drawsBoxes();
      const isLevel = event.pointerType === "touch" && !isBox && !this.surface.holdsFingers();
      this.drag = {start, axes: isLevel ? [0] : axes, isBox, hasMoved: false};
    }
  }

  /** @param {PointerEvent} event */
  move(event) {
    const {drag, pointers, surface} = this;
    const [last, pixel] = [pointers.get(event.pointerId), pixelOf(this.element, event)];
    const isFinger = event.pointerType === "touch";
    if (!drag || !last) return isFinger ? undefined : surface.hover(pixel);
    drag.hasMoved ||= distance(pixel, drag.start) >= (isFinger ? tremor.finger : tremor.mouse);
    if (!drag.hasMoved) return;
    surface.hover();
    const [other] = [...pointers].filter(([id]) => id !== event.pointerId).map(([, at]) => at);
    pointers.set(event.pointerId, pixel);
    if (drag.isBox) return surface.showBox(this.boxTo(pixel).box);
    if (!other) return this.carry(last, pixel, 1, drag.axes);
    const factor = Math.max(distance(pixel, other), 1) / Math.max(distance(last, other), 1);
    this.carry(between(last, other, 0.5), between(pixel, other, 0.5), factor, drag.axes);
  }

  /** Moves what is at one pixel to another, and enlarges it.
   * @param {Pair} from @param {Pair} to @param {number} factor @param {number[]} axes */
  carry(from, to, factor, axes) {
    const [before, after] = [from, to].map((pixel) => this.surface.chart().shares(pixel));
    this.surface.changeView((scene) => {
      scene.pan(before.map((share, axis) => (axes.includes(axis) ? share - after[axis] : 0)));
      if (factor !== 1) scene.zoom(factor, after, axes);
    });
  }

  /** The box of the drag, and the axes that it narrows. Along the others it spans the frame.
   * @param {Pair} pixel */
  boxTo(pixel) {
    const {start = pixel, axes: allowed = []} = this.drag ?? {};
    const frame = this.surface.chart().box;
    const drawn = frame.map(([low, high], axis) =>
      [start[axis], pixel[axis]].map((at) => clamp(at, low, high)).sort((a, b) => a - b),
    );
    const axes = allowed.filter((axis) => drawn[axis][1] - drawn[axis][0] >= thinnestBox);
    const box = frame.map((whole, axis) => (axes.includes(axis) ? drawn[axis] : whole));
    return {axes, box: axes.length > 0 ? box : undefined};
  }

  /** @param {PointerEvent} event */
  release(event) {
    const {drag, pointers, surface} = this;
    if (!pointers.delete(event.pointerId) || !drag || pointers.size > 0) return;
    const pixel = pixelOf(this.element, event);
    const {axes, box} = this.boxTo(pixel);
    this.cancel();
    if (!drag.hasMoved) return surface.tap(pixel, event.pointerType === "touch");
    if (!drag.isBox || !box) return;
    const [low, high] = [0, 1].map((end) => surface.chart().point([box[0][end], box[1][1 - end]]));
    surface.afterBox();
    surface.changeView((scene) =>
      axes.forEach((axis) => scene.setRange(axis, [low[axis], high[axis]])),
    );
  }

  /** @param {WheelEvent} event */
  turnWheel(event) {
    const pixel = pixelOf(this.element, event);
    const axes = this.surface.chart().axesAt(pixel);
    if (axes.length === 0) return;
    event.preventDefault();
    const way = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as small turns of the wheel, with Control.
    const exponent = event.ctrlKey ? clamp(-way / 100, -0.4, 0.4) : -way / 300;
    this.carry(pixel, pixel, Math.exp(exponent), axes);
  }
}
