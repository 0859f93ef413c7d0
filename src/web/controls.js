// Buttons, menus and pop-ups.

/** @import {Attributes} from "./dom.js" */
import {html, svg} from "./dom.js";

/** Paths in a square of 16. */
const icons = {
  plus: "M8 3V13M3 8H13",
  minus: "M3 8H13",
  box: "M2 5V2H5M11 2H14V5M14 11V14H11M5 14H2V11M8 5.5V10.5M5.5 8H10.5",
  previous: "M10 3L5 8L10 13",
  next: "M6 3L11 8L6 13",
  moon: "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5A5 5 0 0 0 13.5 9.5Z",
};

/** @param {string | Node} content @param {() => void} action @param {Attributes} attributes */
export function button(content, action, attributes = {}) {
  const element = html("button", {type: "button", ...attributes}, content);
  element.addEventListener("click", action);
  return element;
}

/** @param {keyof typeof icons} icon @param {string} id @param {string} name @param {() => void} action */
export function iconButton(icon, id, name, action) {
  const picture = svg(
    "svg",
    {viewBox: "0 0 16 16", "aria-hidden": true},
    svg("path", {d: icons[icon]}),
  );
  return button(picture, action, {id, class: "icon", "aria-label": name, title: name});
}

/** Without `autocomplete`, Back would put an earlier choice into it, and tell nobody.
 * @param {string} id @param {(value: number) => void} onChange */
export function menu(id, onChange) {
  const element = html("select", {id, autocomplete: "off"});
  element.addEventListener("change", () => onChange(Number(element.value)));
  return element;
}

/** A menu that is open stays so, if its choices are the same.
 * @param {HTMLSelectElement} select @param {[number, string][]} choices @param {number} chosen */
export function offer(select, choices, chosen) {
  const present = [...select.options].map((option) => [option.value, option.textContent]);
  if (present.join("\n") !== choices.join("\n")) {
    select.replaceChildren(...choices.map(([value, name]) => html("option", {value}, name)));
  }
  select.value = `${chosen}`;
}

/** A button that opens `content` below itself, until Escape or until attention moves elsewhere. */
export class PopUp {
  /** @param {string} id @param {string} name @param {HTMLElement} content
   * @param {AbortSignal} signal @param {() => void} beforeOpening */
  constructor(id, name, content, signal, beforeOpening) {
    this.sheet = html("div", {class: "sheet", hidden: ""}, content);
    const toggle = () => {
      if (this.sheet.hidden) beforeOpening();
      this.setOpen(this.sheet.hidden);
    };
    this.opener = button(name, toggle, {id, "aria-expanded": false});
    this.element = html("div", {class: "pop-up"}, this.opener, this.sheet);
    this.element.addEventListener("keydown", ({key}) => key === "Escape" && this.close());
    for (const type of ["pointerdown", "focusin"]) {
      const closeIfOutside = (/** @type {Event} */ event) => {
        if (!event.composedPath().includes(this.element)) this.setOpen(false);
      };
      document.addEventListener(type, closeIfOutside, {signal});
    }
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    this.sheet.hidden = !isOpen;
    this.opener.ariaExpanded = `${isOpen}`;
  }

  close() {
    this.setOpen(false);
    this.opener.focus();
  }
}
