// A worker that does one job at a time, and always the latest.

/** @import {FromWorker, Job, News, Outcome} from "./types.js" */

/** @param {string} id */
const embedded = (id) => document.getElementById(id)?.textContent ?? "";

/** The page holds the engine packed, and the worker's script as JSON. */
export async function loadEngine() {
  const text = atob(embedded("engine"));
  const packed = new Uint8Array(text.length);
  for (let k = 0; k < text.length; ++k) packed[k] = text.charCodeAt(k);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const script = new Blob([JSON.parse(embedded("worker"))], {type: "text/javascript"});
  return {
    code: await WebAssembly.compile(await new Response(stream).arrayBuffer()),
    script: URL.createObjectURL(script),
  };
}

export class Runner {
  /** @param {Awaited<ReturnType<typeof loadEngine>>} engine
   * @param {number} patience in milliseconds, with a job that is no longer wanted */
  constructor(engine, patience) {
    this.engine = engine;
    this.patience = patience;
    this.count = 0;
    /** @type {number | undefined} The job that the worker is at. */
    this.working = undefined;
    /** @type {number | undefined} */
    this.timer = undefined;
    /** @type {{id: number, job: Job, onNews?: (news: News) => void,
     *   settle: (outcome?: Outcome) => void} | undefined} */
    this.wanted = undefined;
    this.worker = this.hire();
  }

  hire() {
    const worker = new Worker(this.engine.script);
    worker.onmessage = ({data}) => this.receive(data);
    worker.onerror = ({message}) => {
      const error = `The engine has failed: ${message}`;
      this.wanted?.settle({error, output: [], messages: [], files: {}});
    };
    worker.postMessage({code: this.engine.code});
    return worker;
  }

  /** A page from a file shares no memory with its worker, so nothing else ends a long step. */
  replaceWorker() {
    this.worker.onmessage = null;
    this.worker.terminate();
    this.worker = this.hire();
    this.working = undefined;
    this.watch();
    if (this.wanted) this.worker.postMessage({id: this.wanted.id, job: this.wanted.job});
  }

  watch() {
    if (this.working === undefined || this.working === this.wanted?.id) {
      clearTimeout(this.timer);
      this.timer = undefined;
    } else this.timer ??= setTimeout(() => this.replaceWorker(), this.patience);
  }

  /** @param {FromWorker} message */
  receive({id, news, outcome}) {
    this.working = outcome ? undefined : id;
    const wanted = this.wanted?.id === id ? this.wanted : undefined;
    if (news) wanted?.onNews?.(news);
    if (outcome && wanted) {
      this.wanted = undefined;
      wanted.settle(outcome);
    }
    if (outcome?.hasCrashed) this.replaceWorker();
    this.watch();
  }

  /** Gives nothing if another job takes its place, or it is stopped.
   * @param {Job} job @param {(news: News) => void} [onNews] @returns {Promise<Outcome | undefined>} */
  submit(job, onNews) {
    this.wanted?.settle();
    return new Promise((settle) => {
      this.wanted = {id: ++this.count, job, onNews, settle};
      this.worker.postMessage({id: this.count, job});
      this.watch();
    });
  }

  stop() {
    this.wanted?.settle();
    this.wanted = undefined;
    this.watch();
  }
}
