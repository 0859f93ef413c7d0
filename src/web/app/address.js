// The address holds the work, so that a link, Back and a reload all return to it.

/** @import {Variation, Work} from "./types.js" */
import {deflateSync, inflateSync, strFromU8, strToU8} from "fflate";

/** In bytes. A short link could otherwise fill the memory. */
export const largestText = 1 << 21;
/** Browsers refuse more than about three changes of address a second. In milliseconds. */
const pause = 350;
const storageKey = "furca-work";

/** Its ending chooses the reader, and its stem may name the model. @param {string} name */
export function fileNameFor(name) {
  const stem =
    name
      .replace(/\.[^.]*$/, "")
      .match(/[\p{L}\p{N}_]+/gu)
      ?.join("-") ?? "model";
  return [...stem].slice(0, 50).join("") + (/\.ode$/i.test(name) ? ".ode" : ".yaml");
}

/** With the ending that suits `text`, if that is plain. @param {string} file @param {string} text */
export function fileNameWith(file, text) {
  const isYaml = /^["']?(equations|map|parameters)["']?\s*:/m.test(text);
  const isOde = /^\s*(\w+'|d\w+\/dt|\w+\(t\+1\))\s*=/im.test(text);
  return isYaml === isOde ? file : file.replace(/\w+$/, isOde ? "ode" : "yaml");
}

/** @param {string} file @param {string} text @returns {Work} */
export const newWork = (file, text) => ({
  file: fileNameFor(file),
  text,
  values: [],
  effort: 1,
  place: [],
  view: "",
});

/** @param {unknown} value @returns {number[]} */
const numbersIn = (value) => (Array.isArray(value) && value.every(Number.isFinite) ? value : []);

/** @param {Partial<Variation> | undefined} given */
function variationIn(given) {
  const range = numbersIn(given?.range);
  return typeof given?.name === "string" && range.length === 2
    ? {name: given.name, range}
    : undefined;
}

/** Anybody may have written it, so only what has the right type is taken. @param {string} json */
function workIn(json) {
  /** @type {Partial<Work>} */
  const {file, text, values, first, second, effort, place, view} = JSON.parse(json);
  if (typeof file !== "string" || typeof text !== "string") throw new TypeError("it has no model");
  return {
    ...newWork(file, text),
    values: (Array.isArray(values) ? values : []).filter(
      (entry) => Array.isArray(entry) && numbersIn(entry.slice(1)).length === 2,
    ),
    first: variationIn(first),
    second: variationIn(second),
    effort: numbersIn([effort])[0] ?? 1,
    place: numbersIn(place),
    view: typeof view === "string" ? view : "",
  };
}

/** @param {Work} work */
export function linkTo(work) {
  const packed = strFromU8(deflateSync(strToU8(JSON.stringify(work))), true);
  const code = btoa(packed).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#work=${code}`, location.href).href;
}

/** What was done since the address last changed. A browser may refuse storage to a file.
 * @param {(storage: Storage) => string | null | void} use */
function withDraft(use) {
  try {
    return use(sessionStorage);
  } catch (error) {
    if (error instanceof DOMException) return null;
    throw error;
  }
}

/** Nothing if the address has none. Throws if it is damaged. @returns {Work | undefined} */
export function workAtAddress() {
  const draft = withDraft((storage) => storage.getItem(storageKey));
  if (draft?.startsWith(`${location.hash} `)) return workIn(draft.slice(location.hash.length));
  const code = /^#work=(.*)/.exec(location.hash)?.[1];
  if (code === undefined) return undefined;
  const packed = strToU8(atob(code.replaceAll("-", "+").replaceAll("_", "/")), true);
  return workIn(strFromU8(inflateSync(packed, {out: new Uint8Array(2 * largestText)})));
}

export class Address {
  /** @param {() => Work} current */
  constructor(current) {
    this.current = current;
    /** @type {number | undefined} */
    this.timer = undefined;
  }

  /** Soon. */
  keep() {
    const draft = `${location.hash} ${JSON.stringify(this.current())}`;
    withDraft((storage) => storage.setItem(storageKey, draft));
    this.timer ??= setTimeout(() => this.write(), pause);
  }

  /** @param {"replaceState" | "pushState"} method */
  write(method = "replaceState") {
    this.forget();
    history[method](null, "", linkTo(this.current()));
  }

  forget() {
    clearTimeout(this.timer);
    this.timer = undefined;
    withDraft((storage) => storage.removeItem(storageKey));
  }
}
