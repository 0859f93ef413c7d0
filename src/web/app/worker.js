// Runs jobs on the engine. A new job takes the place of a run between two of its steps.

/** @import {EngineFactory, FromWorker, Job, ToWorker} from "./types.js" */
import {Refusal, openEngine} from "../engine/engine.js";

/** @type {ReturnType<typeof openEngine>} */
let opening;
let latest = 0;
let working = 0;

const post = (/** @type {FromWorker} */ message) => postMessage(message);

// Unlike a timer, a message is not slowed down when it repeats.
const letMessagesIn = () =>
  new Promise((resume) => {
    const {port1, port2} = new MessageChannel();
    port1.onmessage = () => resume(port1.close());
    port2.postMessage(0);
  });

/** @param {number} id @param {Job} job */
async function work(id, {file, text, questions}) {
  const engine = await opening;
  await letMessagesIn();
  if (id !== latest) return;
  post({id: (working = id)});
  try {
    engine.collect();
    engine.write(file, text);
    let value;
    for (const words of questions) {
      while ((value = engine.ask(words)) === false) {
        await letMessagesIn();
        if (id !== latest) return;
      }
    }
    post({id, outcome: {value, ...engine.collect()}});
  } catch (error) {
    const isRefusal = error instanceof Refusal;
    const message = isRefusal ? error.message : `The engine has failed: ${error}`;
    post({
      id,
      outcome: {error: message, hasCrashed: !isRefusal, output: [], messages: [], files: {}},
    });
  }
}

addEventListener("message", (/** @type {MessageEvent<ToWorker>} */ {data}) => {
  if ("job" in data) return work((latest = data.id), data.job);
  /** @type {EngineFactory} The bundle puts Emscripten's script before this one. */
  const factory = Reflect.get(globalThis, "Module");
  return (opening = openEngine(factory, data.code, (news) => post({id: working, news})));
});
