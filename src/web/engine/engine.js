// The WebAssembly engine, for a worker or for Node. session.hpp lists its questions.

/** @import {EngineFactory, News} from "../app/types.js" */

/** A mistake in the model or the options, or a run that found nothing. The engine is still sound. */
export class Refusal extends Error {}

/** @param {EngineFactory} factory @param {WebAssembly.Module} code @param {(news: News) => void} tell */
export async function openEngine(factory, code, tell) {
  /** @type {{output: string[], messages: string[]}} */
  let printed = {output: [], messages: []};
  const core = await factory({
    instantiateWasm: (imports, receive) => WebAssembly.instantiate(code, imports).then(receive),
    print: (line) => printed.output.push(line),
    printErr: (line) => printed.messages.push(line),
    tell: (text) => tell(JSON.parse(text)),
  });
  const {FS} = core;
  FS.mkdir("/work");
  FS.chdir("/work");

  /** @param {string} folder @returns {[string, Uint8Array<ArrayBuffer>][]} */
  const takeFrom = (folder) =>
    FS.readdir(folder)
      .filter((name) => name !== "." && name !== "..")
      .flatMap((name) => {
        const path = folder === "." ? name : `${folder}/${name}`;
        const isFolder = FS.isDir(FS.stat(path).mode);
        /** @type {[string, Uint8Array<ArrayBuffer>][]} */
        const files = isFolder ? takeFrom(path) : [[path, FS.readFile(path)]];
        if (isFolder) FS.rmdir(path);
        else FS.unlink(path);
        return files;
      });

  return {
    /** @param {string} name @param {string} text */
    write: (name, text) => FS.writeFile(name, text),

    /** @param {string[]} words @returns {unknown} */
    ask(words) {
      const question = core.stringToNewUTF8(JSON.stringify(words));
      const answer = JSON.parse(core.UTF8ToString(core._furca_answer(question)));
      core._free(question);
      if ("error" in answer) throw new Refusal(answer.error);
      return answer.value;
    },

    /** Takes all that was printed and written since the last call. */
    collect() {
      const taken = {...printed, files: Object.fromEntries(takeFrom("."))};
      printed = {output: [], messages: []};
      return taken;
    },
  };
}
