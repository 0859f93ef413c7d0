// Making elements. Text only ever enters the page as text nodes, never as markup.

/** @typedef {Record<string, string | number | boolean>} Attributes */

/**
 * @template {Element} T
 * @param {T} node @param {Attributes} attributes @param {(Node | string)[]} children
 */
export function fill(node, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} text */
export const aside = (text) => html("p", {class: "aside"}, text);

/** Where an event is, in the units of a picture.
 * @param {SVGSVGElement} element @param {MouseEvent} event */
export function pixelOf(element, {clientX, clientY}) {
  const {x, y} = new DOMPoint(clientX, clientY).matrixTransform(element.getScreenCTM()?.inverse());
  return [x, y];
}

/** Calls `redraw` when the element's width changes. Its height may follow from the drawing.
 * @param {Element} element @param {AbortSignal} signal @param {() => void} redraw */
export function onWidthChange(element, signal, redraw) {
  let width = 0;
  let frame = 0;
  const observer = new ResizeObserver(() => {
    if (element.clientWidth === width) return;
    width = element.clientWidth;
    // To change sizes from within the observer would make it loop.
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(redraw);
  });
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}
