#!/usr/bin/env node
// `furca run MODEL ... --out FOLDER`, by the WebAssembly engine in the folder FURCA_ENGINE.
// It prints the seconds that the run took, without those for starting Node and the engine.

import {mkdirSync, readFileSync, writeFileSync} from "node:fs";
import {basename, dirname, join} from "node:path";
import {runInThisContext} from "node:vm";
import {openEngine} from "../../src/web/engine/engine.js";

const built = (name) => readFileSync(join(process.env.FURCA_ENGINE, name));
const [, model, ...words] = process.argv.slice(2);
const folder = words[words.indexOf("--out") + 1];

// The engine expects to be in a worker.
globalThis.self = {location: {href: ""}};
const factory = runInThisContext(`${built("engine.js")}; Module`);
const engine = await openEngine(factory, new WebAssembly.Module(built("engine.wasm")), () => {});

// As in the page, later runs find the code optimised.
for (let left = Number(process.env.FURCA_RUNS ?? 1); left > 0; --left) {
  engine.collect();
  engine.write(basename(model), readFileSync(model, "utf8"));
  const began = performance.now();
  engine.ask(["start", basename(model), ...words]);
  while (!engine.ask(["step"]));
  engine.ask(["store", "out"]);
  console.log((performance.now() - began) / 1000);
}
for (const [name, content] of Object.entries(engine.collect().files)) {
  if (!name.startsWith("out/")) continue;
  const path = join(folder, name.slice("out/".length));
  mkdirSync(dirname(path), {recursive: true});
  writeFileSync(path, content);
}
