// The diagram as a file: what is in view, at one size and on white, whatever the screen and theme.

/** @import {Scene} from "./scene.js" */
/** @import {LegendEntry} from "./types.js" */
import {fill, svg} from "./dom.js";
import {drawScene} from "./drawing.js";
import {colours, squeezed, swatchOf, textWidth, titleSize} from "./ink.js";
import {printable} from "./words.js";

const plot = {width: 740, height: 480};
const margin = 10;
const titleHeight = 28;
const lineHeight = 20;
/** As wide as the PNG of `furca plot`. */
const pngScale = 2.5;

/** @param {LegendEntry[]} entries @param {number} left */
function legendOf(entries, left) {
  const group = svg("g", {class: "legend"});
  let [x, y] = [left, plot.height + 6];
  for (const entry of entries) {
    const width = 34 + textWidth(entry.name);
    if (x > left && x + width > plot.width) [x, y] = [left, y + lineHeight];
    const name = svg(
      "text",
      {x: 34, y: 9.5, ...squeezed(entry.name, plot.width - left - 34)},
      entry.name,
    );
    group.append(svg("g", {transform: `translate(${x} ${y})`}, swatchOf(entry), name));
    x += width + 20;
  }
  return {group, bottom: y + lineHeight};
}

/** @param {Scene} scene */
function figureOf(scene) {
  const root = svg("svg");
  const {chart, legend} = drawScene(root, scene, plot);
  const {group, bottom} = legendOf(legend, chart.left);
  const {name} = scene.result.data;
  const fit = squeezed(name, chart.right - chart.left, titleSize);
  const title = svg(
    "text",
    {x: chart.left, y: -6, "font-size": titleSize, "font-weight": "bold", ...fit},
    name,
  );
  const content = svg(
    "g",
    {transform: `translate(${margin} ${titleHeight})`},
    title,
    ...root.children,
    group,
  );
  const size = {width: plot.width + 2 * margin, height: titleHeight + bottom};
  const paper = svg("rect", {...size, fill: colours.paper});
  fill(root, {...size, viewBox: `0 0 ${size.width} ${size.height}`}, [
    svg("title", {}, name),
    paper,
    content,
  ]);
  return {...size, text: printable(new XMLSerializer().serializeToString(root))};
}

/** @param {Scene} scene */
export function figureSvg(scene) {
  const declaration = '<?xml version="1.0" encoding="UTF-8"?>\n';
  return new Blob([declaration, figureOf(scene).text, "\n"], {type: "image/svg+xml"});
}

/** @param {Scene} scene @returns {Promise<Blob>} */
export async function figurePng(scene) {
  const {width, height, text} = figureOf(scene);
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(pngScale * width, pngScale * height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({type: "image/png"});
}
