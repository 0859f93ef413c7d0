// A slider and a field for each parameter, and the menus of what is varied.

/** @import {Pair} from "../types.js" */
/** @import {Setup} from "./setup.js" */
import {button, menu, offer} from "../controls.js";
import {html} from "../dom.js";
import {roundedTo} from "../numbers.js";

const sliderSteps = 400;

/** It takes a number with Enter, or when it is left.
 * @param {string} name @param {(value: number) => void} take */
function numberField(name, take) {
  const field = html("input", {
    type: "text",
    "aria-label": name,
    autocomplete: "off",
    spellcheck: false,
  });
  field.addEventListener("change", () => {
    const text = field.value.replace("\u2212", "-").replace(",", ".");
    const parts = text.split("/").map((part) => Number(part.trim() || NaN));
    const value = parts.reduce((above, below) => above / below);
    field.ariaInvalid = `${!Number.isFinite(value)}`;
    field.setCustomValidity(
      Number.isFinite(value) ? "" : "Write a number, such as 0.25, 1/4 or 2e-3.",
    );
    if (field.reportValidity()) take(value);
  });
  return field;
}

/** @param {HTMLInputElement} field @param {number} value */
function showNumber(field, value) {
  field.value = `${Number(value.toPrecision(10))}`;
  field.ariaInvalid = "false";
  field.setCustomValidity("");
}

class ParameterRow {
  /** @param {string} name @param {(value: number) => void} onChange @param {() => void} onReset */
  constructor(name, onChange, onReset) {
    this.name = name;
    /** @type {Pair} */
    this.range = [NaN, NaN];
    this.isVaried = false;
    this.slider = html("input", {
      type: "range",
      max: sliderSteps,
      "aria-label": name,
      autocomplete: "off",
    });
    this.slider.addEventListener("input", () => onChange(this.valueAt(this.slider.valueAsNumber)));
    this.field = numberField(`value of ${name}`, onChange);
    const words = `Back to the text's value of ${name}`;
    const reset = () => {
      onReset();
      this.slider.focus();
    };
    this.reset = button("\u21ba", reset, {class: "link", "aria-label": words, title: words});
    const label = html("span", {title: name}, name);
    this.element = html("div", {class: "parameter"}, label, this.slider, this.field, this.reset);
  }

  /** As for the diagram's axis, three decades make it logarithmic. */
  isLogarithmic() {
    return this.range[0] > 0 && this.range[1] >= 1e3 * this.range[0];
  }

  /** @param {number} step */
  valueAt(step) {
    const [low, high] = this.range;
    const at = (/** @type {number} */ k) =>
      this.isLogarithmic()
        ? low * (high / low) ** (k / sliderSteps)
        : low + ((high - low) * k) / sliderSteps;
    return roundedTo(at(step), at(step + 1) - at(step));
  }

  /** @param {number} value @param {number} own @param {Pair | undefined} varied its range */
  show(value, own, varied) {
    const holds = this.range[0] <= value && value <= this.range[1];
    if (varied) this.range = varied;
    else if (this.isVaried || !holds)
      this.range = value === 0 ? [-1, 1] : [Math.min(0, 2 * value), Math.max(0, 2 * value)];
    this.isVaried = Boolean(varied);
    const [low, high, at] = [...this.range, value].map(this.isLogarithmic() ? Math.log : Number);
    if (this.valueAt(this.slider.valueAsNumber) !== value)
      this.slider.value = `${(sliderSteps * (at - low)) / (high - low) || 0}`;
    this.slider.ariaValueText = `${value}`;
    showNumber(this.field, value);
    this.reset.style.visibility = value === own ? "hidden" : "";
    this.element.classList.toggle("varied", this.isVaried);
  }
}

export class Parameters {
  /** @param {() => Setup} current
   * @param {(movesOnlyPlace: boolean) => void} onChange is told after the work has changed */
  constructor(current, onChange) {
    this.current = current;
    this.onChange = onChange;
    /** @type {string[]} What the menus offer. */
    this.names = [];
    /** @type {Map<string, Pair>} Those that parameters had when they were last varied. */
    this.ranges = new Map();
    this.variations = ["Vary", "and"].map((word, k) => {
      const which = ["first", "second"][k];
      const select = menu(`${which}-parameter`, (choice) =>
        this.choose(k, this.names[choice] ?? ""),
      );
      select.ariaLabel = `${which} varied parameter`;
      const ends = ["from", "to"].map((end, side) =>
        numberField(`${which} range ${end}`, (value) => this.setEnd(k, side, value)),
      );
      const range = html("span", {class: "range"}, "from", ends[0], "to", ends[1]);
      return {
        select,
        ends,
        range,
        element: html("div", {class: "variation"}, html("span", {}, word), select, range),
      };
    });
    /** @type {ParameterRow[]} */
    this.rows = [];
    this.list = html("div", {id: "sliders"});
    const parts = [
      html("h2", {}, "Parameters"),
      ...this.variations.map(({element}) => element),
      this.list,
    ];
    this.element = html("section", {id: "parameters", class: "card", hidden: ""}, ...parts);
  }

  /** @param {number} k @param {string} name "" for none */
  choose(k, name) {
    const setup = this.current();
    const {work} = setup;
    const place = setup.place();
    setup.varied().forEach((one, j) => {
      setup.set(one.name, place[j]);
      this.ranges.set(`${work.file} ${one.name}`, one.range);
    });
    work[k === 0 ? "first" : "second"] = {
      name,
      range: this.ranges.get(`${work.file} ${name}`) ?? setup.variationOf(name).range,
    };
    if (work.second?.name === setup.first()?.name) work.second = undefined;
    [work.place, work.view] = [work.place.slice(0, k), ""];
    this.onChange(false);
  }

  /** @param {number} k @param {number} side @param {number} value */
  setEnd(k, side, value) {
    const setup = this.current();
    const {name, range} = setup.varied()[k];
    const ends = range.with(side, value);
    // The other end gives way, since it is about to be typed too.
    const width = Math.max(range[1] - range[0], Math.abs(value) / 10);
    if (ends[0] >= ends[1]) ends[1 - side] = side === 0 ? value + width : value - width;
    setup.work[k === 0 ? "first" : "second"] = {name, range: ends};
    this.onChange(false);
  }

  /** @param {string} name @param {number} value */
  setValue(name, value) {
    const setup = this.current();
    const k = setup.varied().findIndex((one) => one.name === name);
    if (k >= 0) setup.work.place = setup.place().with(k, value);
    if (k !== 0) setup.set(name, value);
    this.onChange(k === 0);
  }

  /** @param {Setup} setup */
  showVariations(setup) {
    const varied = setup.varied();
    const {parameters, variables} = setup.model;
    this.names = [...parameters, ...variables].map(({name}) => name);
    /** @type {[number, string][]} */
    const choices = this.names.map((name, k) => [
      k,
      k < parameters.length ? name : `${name} (held)`,
    ]);
    this.variations.forEach(({select, ends, range}, k) => {
      /** @type {[number, string][]} */
      const none = k === 0 ? [] : [[-1, "nothing else"]];
      const others = choices
        .slice(0, parameters.length)
        .filter(([, name]) => name !== varied[0]?.name);
      offer(select, k === 0 ? choices : [...none, ...others], this.names.indexOf(varied[k]?.name));
      range.hidden = !varied[k];
      varied[k]?.range.forEach((end, side) => showNumber(ends[side], end));
    });
  }

  show() {
    const setup = this.current();
    const [varied, place] = [setup.varied(), setup.place()];
    this.element.hidden = false;
    this.showVariations(setup);
    const names = [...new Set([...setup.model.parameters, ...varied].map(({name}) => name))];
    // A slider that is being moved must stay.
    if (`${names}` !== `${this.rows.map(({name}) => name)}`) {
      this.rows = names.map((name) => {
        const reset = () => this.setValue(name, this.current().ownValue(name) ?? 0);
        return new ParameterRow(name, (value) => this.setValue(name, value), reset);
      });
      const longest = Math.max(0, ...names.map((name) => name.length));
      this.list.style.setProperty("--name", `${Math.min(longest, 15) + 1}ch`);
      this.list.replaceChildren(...this.rows.map(({element}) => element));
    }
    for (const row of this.rows) {
      const k = varied.findIndex(({name}) => name === row.name);
      row.show(
        place[k] ?? setup.valueOf(row.name),
        setup.ownValue(row.name) ?? 0,
        varied[k]?.range,
      );
    }
  }
}
