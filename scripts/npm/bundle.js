// Joins src/web/app, the engine and the shipped models into one page.
// usage, from the project's folder: node build/npm/bundle.js FOLDER_OF_THE_ENGINE

import {readFileSync, readdirSync, writeFileSync} from "node:fs";
import {gzipSync} from "node:zlib";
import {buildSync} from "esbuild";

const folder = process.argv[2];
const largestPage = 8e6;

const read = (path) => readFileSync(path, "utf8");

/** No `<` is left, so nothing in it can end its element. */
const inert = (value) => JSON.stringify(value).replaceAll("<", "\\u003c");

function bundled(entry) {
  const options = {bundle: true, minify: true, write: false, target: "es2023"};
  const {outputFiles} = buildSync({
    ...options,
    entryPoints: [entry],
    nodePaths: ["build/npm/node_modules"],
  });
  return outputFiles[0].text;
}

const parts = {
  style: read("src/web/viewer.css") + read("src/web/app/page.css"),
  gallery: inert(
    readdirSync("models")
      .sort()
      .filter((name) => name.endsWith(".yaml"))
      .map((name) => [name, read(`models/${name}`)]),
  ),
  worker: inert(`${read(`${folder}/engine.js`)}\n${bundled("src/web/app/worker.js")}`),
  engine: gzipSync(readFileSync(`${folder}/engine.wasm`), {level: 9}).toString("base64"),
  script: bundled("src/web/app/main.js"),
};
if (/<\/script|<!--/i.test(parts.script)) throw new Error("the script would end its element");
const page = Buffer.from(
  read("src/web/app/page.html").replace(/{{(\w+)}}/g, (_, name) => parts[name]),
);
if (page.length > largestPage) throw new Error(`the page has ${page.length} bytes`);
writeFileSync(`${folder}/furca.html`, page);
