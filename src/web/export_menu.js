// The menu of what can be saved.

/** @import {State} from "./state.js" */
/** @import {Export, Host} from "./types.js" */
import {PopUp, button} from "./controls.js";
import {html} from "./dom.js";
import {figurePng, figureSvg} from "./export_figure.js";
import {branchesCsv, orbitCsv, pointsCsv, spectrumCsv} from "./export_numbers.js";
import {orbitSource} from "./orbit.js";
import {rootsOf} from "./spectrum.js";

/** Only what there is. @param {State} state */
function exportsOf({result, scene, chosen}) {
  /** @type {Export[]} */
  const all = [
    {name: "Figure", file: "diagram.svg", make: () => figureSvg(scene)},
    {name: "Figure", file: "diagram.png", make: () => figurePng(scene)},
  ];
  /** @param {string} name @param {string} stem @param {() => string} textOf */
  const addCsv = (name, stem, textOf) =>
    all.push({name, file: `${stem}.csv`, make: () => new Blob([textOf()], {type: "text/csv"})});
  const subject = scene.showsCurves ? "Curves" : "Branches";
  if (scene.branches.length > 0) addCsv(subject, subject.toLowerCase(), () => branchesCsv(scene));
  if (result.points.length > 0) addCsv("Special points", "points", () => pointsCsv(result));
  if (result.data.regimes[0].cells.length > 0)
    addCsv("What attracts", "regimes", () => result.data.regimesCsv);

  const source = chosen && orbitSource(result, chosen);
  if (source?.orbit) addCsv("Orbit", "orbit", () => orbitCsv(result, source));
  const computed = chosen && result.computedNear(chosen);
  const roots = computed ? rootsOf(computed) : [];
  const spectrum = computed?.multipliers ? "Multipliers" : "Eigenvalues";
  if (roots.length > 0) addCsv(spectrum, spectrum.toLowerCase(), () => spectrumCsv(roots));
  return all;
}

/** @param {Blob} blob @param {string} model @param {string} file */
export function save(blob, model, file) {
  const stem = model.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "furca";
  const href = URL.createObjectURL(blob);
  html("a", {href, download: `${[...stem].slice(0, 50).join("")}-${file}`}).click();
  // The browser may ask where to put it before it reads it.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

/** @param {() => State} current @param {AbortSignal} signal @param {Host} host */
export function exportPopUp(current, signal, host) {
  const list = html("div", {id: "exports"});
  /** @param {Export} choice */
  const itemFor = ({name, file, make}) => {
    const item = button(`${name} `, async () => {
      try {
        save(await make(), current().result.data.name, file);
        popUp.close();
      } catch (error) {
        list.append(html("p", {role: "alert"}, `The browser could not make this file: ${error}`));
      }
    });
    item.append(html("span", {class: "aside"}, file.replace(/.*\./, "").toUpperCase()));
    return item;
  };
  const popUp = new PopUp("export", "Export", list, signal, () => {
    list.replaceChildren(...[...exportsOf(current()), ...(host.exports?.() ?? [])].map(itemFor));
  });
  return popUp.element;
}
