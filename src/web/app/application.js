// Ties the parts together: a change of the work starts a run, and a run fills the viewer.

/** @import {Export, Pair, ResultData, Solution} from "../types.js" */
/** @import {loadEngine} from "./runner.js" */
/** @import {Description, Work} from "./types.js" */
import {zipSync} from "fflate";
import {button} from "../controls.js";
import {html} from "../dom.js";
import {formatted} from "../numbers.js";
import {mountViewer} from "../viewer.js";
import {Address, fileNameFor, fileNameWith} from "./address.js";
import {Editor} from "./editor.js";
import {Parameters} from "./parameters.js";
import {Questions} from "./questions.js";
import {Runner} from "./runner.js";
import {Setup} from "./setup.js";
import {TopBar} from "./top_bar.js";

/** In milliseconds: a pause in typing, and how long a run or a question that is no longer wanted may go on. */
const typingPause = 300;
const patience = {run: 150, question: 500};
const effortFactor = 4;
const mostEffort = 1000;

/** @typedef {"running" | "done" | "stopped" | "failed"} Phase */

export class Application {
  /** @param {HTMLElement} root @param {Awaited<ReturnType<typeof loadEngine>>} engine @param {Work} work */
  constructor(root, engine, work) {
    this.work = work;
    this.setup = new Setup({...work}, {variables: [], parameters: []});
    /** @type {ResultData | undefined} What the viewer shows. */
    this.data = undefined;
    /** @type {Phase} */
    this.phase = "running";
    /** @type {number | undefined} */
    this.timer = undefined;
    /** Whether the user has chosen the very solution, and not only its place. */
    this.isPicked = false;
    this.runner = new Runner(engine, patience.run);
    this.address = new Address(() => this.work);

    const current = () => this.setup;
    this.topBar = new TopBar(
      () => this.work,
      () => this.data?.name,
      (other) => {
        this.address.write();
        this.open(other);
        this.address.write("pushState");
      },
    );
    this.editor = new Editor((text) => this.edit(text));
    this.parameters = new Parameters(current, (movesOnlyPlace) => this.change(movesOnlyPlace));
    this.questions = new Questions(
      current,
      new Runner(engine, patience.question),
      new Runner(engine, patience.question),
    );
    this.status = html("p", {id: "status", role: "status"});
    this.activity = html("span", {class: "aside", "aria-hidden": true});
    this.stopButton = button("Stop", () => (this.phase === "running" ? this.stop() : this.read()), {
      id: "stop",
    });
    this.effortButtons = ["effort", "effort-for-doubts"].map((id) =>
      button("More effort", () => this.setEffort(effortFactor * this.work.effort), {id}),
    );
    this.usualEffort = button("Usual effort", () => this.setEffort(1), {id: "usual-effort"});
    this.stage = html("div", {id: "stage"});
    this.viewer = mountViewer(this.stage, {
      onChange: (view) => {
        this.work.view = view;
        // Branches lie at the value that the second parameter had in the run.
        if (new URLSearchParams(view).get("show") === "branches") this.leavePlane();
        this.address.keep();
      },
      onChoice: (place, solution) => this.choose(place, solution),
      beside: this.questions.element,
      remedies: this.effortButtons[1],
      exports: () => this.exports(),
    });
    const bar = html(
      "div",
      {id: "run"},
      this.status,
      this.activity,
      this.usualEffort,
      this.effortButtons[0],
      this.stopButton,
    );
    const model = html(
      "section",
      {class: "card", "aria-label": "The model's text"},
      this.editor.element,
    );
    root.replaceChildren(
      this.topBar.element,
      html(
        "div",
        {id: "bench"},
        html("div", {id: "inputs"}, model, this.parameters.element),
        html("div", {id: "outputs"}, bar, this.stage),
      ),
    );
    this.open(work);
  }

  /** @param {Work} work */
  open(work) {
    this.work = work;
    this.editor.setText(work.text);
    this.isPicked = work.view !== "";
    this.questions.forget();
    this.read();
  }

  /** @param {string} text */
  edit(text) {
    this.work.text = text;
    this.work.file = fileNameWith(this.work.file, text);
    this.address.keep();
    this.runner.stop();
    this.showPhase("running", "Working\u2026");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.read(), typingPause);
  }

  async read() {
    clearTimeout(this.timer);
    const {work} = this;
    const {file, text} = work;
    this.showPhase("running", "Working\u2026");
    const outcome = await this.runner.submit({file, text, questions: [["describe", file]]});
    if (!outcome) return;
    if (outcome.error) return this.fail(outcome.error);
    const model = /** @type {Description} */ (outcome.value);
    if (this.setup.work === work) this.setup.giveWayTo(model);
    this.setup = new Setup(work, model);
    this.parameters.show();
    return this.run();
  }

  async run() {
    const {setup} = this;
    const began = performance.now();
    this.showPhase("running", "Working\u2026");
    this.stage.classList.add("stale");
    const outcome = await this.runner.submit(setup.run([], ["result"]), ({activity, data}) => {
      this.activity.textContent = activity;
      if (data) this.show(data);
    });
    if (!outcome) return;
    if (outcome.error) return this.fail(outcome.error);
    const data = /** @type {ResultData} */ (outcome.value);
    this.show(data);
    const warnings = data.doubts.filter(({isWarning}) => isWarning).length;
    const doubts =
      warnings === 0 ? "" : `, with ${warnings === 1 ? "a warning" : `${warnings} warnings`}`;
    const effort =
      this.work.effort === 1 ? "" : ` at ${formatted(this.work.effort)} times the usual effort`;
    this.showPhase(
      "done",
      `Done in ${formatted((performance.now() - began) / 1000, 2)} s${effort}${doubts}.`,
    );
    this.status.classList.toggle("warns", warnings > 0);
    this.questions.data = data;
    return this.questions.ask();
  }

  /** @param {ResultData} data */
  show(data) {
    this.data = data;
    this.editor.mark("", "");
    this.stage.classList.remove("stale");
    this.viewer.show(data, this.work.view);
    this.viewer.pointAt(
      this.setup.place(),
      !new URLSearchParams(this.work.view).has("point") && !this.isPicked,
    );
  }

  /** @param {Phase} phase @param {string} words */
  showPhase(phase, words) {
    this.phase = phase;
    if (this.status.textContent !== words) this.status.textContent = words;
    this.status.dataset.phase = phase;
    this.status.classList.toggle("warns", phase === "stopped" || phase === "failed");
    if (phase !== "running") this.activity.textContent = "";
    this.questions.element.classList.toggle("stale", phase !== "done");
    this.stopButton.textContent = phase === "stopped" ? "Run again" : "Stop";
    this.stopButton.disabled = phase === "done" || phase === "failed";
    for (const one of this.effortButtons)
      one.hidden = phase !== "done" || effortFactor * this.work.effort > mostEffort;
    this.usualEffort.hidden = this.work.effort === 1;
  }

  /** @param {string} error */
  fail(error) {
    this.editor.mark(error, this.work.file);
    this.stage.classList.add("stale");
    const old = this.data ? " The diagram is an earlier one." : "";
    this.showPhase("failed", `Nothing was computed; see the message under the model.${old}`);
  }

  stop() {
    clearTimeout(this.timer);
    this.runner.stop();
    this.questions.stop();
    const isOwn = this.data?.isComplete === false && !this.stage.classList.contains("stale");
    this.stage.classList.toggle("stale", !isOwn);
    this.showPhase(
      "stopped",
      `Stopped. The diagram is ${isOwn ? "incomplete" : "an earlier one"}.`,
    );
  }

  isRead() {
    return this.setup.work === this.work && this.setup.source.text === this.work.text;
  }

  /** After a control has changed the work. @param {boolean} movesOnlyPlace */
  change(movesOnlyPlace) {
    this.parameters.show();
    this.isPicked = false;
    if (movesOnlyPlace) {
      this.viewer.pointAt(this.setup.place(), true);
      this.work.view &&= this.viewer.bookmark();
      this.questions.ask();
    } else if (this.isRead()) this.run();
    else this.read();
    this.address.keep();
  }

  leavePlane() {
    const {setup, work} = this;
    const [first, second] = setup.place();
    if (second === undefined || second === setup.valueOf(setup.varied()[1].name)) return;
    work.place = [first];
    this.change(true);
  }

  /** @param {number} effort */
  setEffort(effort) {
    this.work.effort = effort;
    this.change(false);
  }

  /** @param {Pair} place @param {Solution | undefined} solution */
  choose(place, solution) {
    const {setup, questions} = this;
    this.isPicked = true;
    const own = setup.varied().map(({name}) => setup.valueOf(name));
    this.work.place = own.map((value, k) => (Number.isFinite(place[k]) ? place[k] : value));
    this.viewer.pointAt(setup.place(), false);
    this.parameters.show();
    this.address.keep();
    // No orbit is stored for a torus, for chaos, or for a mere place.
    const start = (solution?.start ?? []).flatMap((value, k) =>
      value === null ? [] : [/** @type {const} */ ([this.data?.measures[k].key ?? "", value])],
    );
    const needsOrbit = !solution || solution.start || (solution.region && solution.isEstimate);
    questions.follow(needsOrbit ? new Map(start) : undefined);
    questions.ask();
  }

  /** @returns {Export[]} */
  exports() {
    if (this.phase !== "done") return [];
    const {setup} = this;
    const folder = fileNameFor(`${this.data?.name}.yaml`).replace(/yaml$/, "out");
    /** @param {string[]} question */
    const answer = async (question) => {
      const outcome = await this.runner.submit({...setup.source, questions: [question]});
      if (!outcome || outcome.error) throw new Error(outcome?.error ?? "the model has changed");
      delete outcome.files[setup.source.file];
      return outcome;
    };
    const model = async () => {
      const {output} = await answer([
        "convert",
        setup.source.file,
        ...setup.runWords(),
        ...setup.placeWords(),
      ]);
      return new Blob([output.join("\n"), "\n"]);
    };
    const zip = async () =>
      new Blob([new Uint8Array(zipSync((await answer(["store", folder])).files))]);
    return [
      ...this.questions.exports(),
      {name: "Model, as set", file: "model.yaml", make: model},
      {name: "Result folder", file: "result.zip", make: zip},
    ];
  }
}
