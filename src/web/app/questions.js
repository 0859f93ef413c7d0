// Beside the diagram: the phase portrait at the place, and the other questions.

/** @import {Chart} from "../chart.js" */
/** @import {Export, ResultData} from "../types.js" */
/** @import {Runner} from "./runner.js" */
/** @import {Setup} from "./setup.js" */
/** @import {Columns, Effects, Figure, Outcome} from "./types.js" */
import {strFromU8} from "fflate";
import {button, menu, offer} from "../controls.js";
import {aside, html, onWidthChange, pixelOf, svg} from "../dom.js";
import {clamp, formatted} from "../numbers.js";
import {effectBars} from "./effects.js";
import {drawFigure} from "./figure.js";
import {columnsIn, strips} from "./series.js";
import {drawTrajectory, trajectoryJob, usualDuration} from "./trajectory.js";

const topics = ["Portrait", "Basins", "Response", "Sensitivities"];
const mostStrips = 6;

/** Without the advice that only the command line can follow. @param {Outcome | undefined} outcome */
const remarksOn = (outcome) =>
  [outcome?.error ?? [], outcome?.messages.filter((line) => line.startsWith("warning: ")) ?? []]
    .flat()
    .map((line) =>
      html("p", {class: "remark"}, line.replace(/^(warning|\S+\.(yaml|ode)): |; [^;]*--\w.*/g, "")),
    );

export class Questions {
  /** @param {() => Setup} current @param {Runner} runner @param {Runner} simulator */
  constructor(current, runner, simulator) {
    this.current = current;
    this.runner = runner;
    this.simulator = simulator;
    this.topic = topics[0];
    /** @type {ResultData | undefined} */
    this.data = undefined;
    /** @type {{topic: string, outcome: Outcome} | undefined} */
    this.answer = undefined;
    this.asked = "";
    /** @type {string[]} On the axes. */
    this.names = [];
    /** @type {Chart | undefined} */
    this.chart = undefined;
    /** @type {Map<string, number> | undefined} Of the trajectory; other variables have their initial values. */
    this.start = undefined;
    /** @type {{columns: Columns, outcome: Outcome} | undefined} */
    this.trajectory = undefined;

    this.tabs = topics.map((topic) => button(topic, () => this.turnTo(topic)));
    this.title = html("h2", {id: "place"});
    this.picture = svg("svg", {id: "portrait", role: "img", "aria-labelledby": "place"});
    this.picture.addEventListener("click", (event) => this.startAt(event));
    this.menus = ["across", "up"].map((way, axis) =>
      menu(`portrait-${way}`, (choice) => this.setAxis(axis, this.current().variables()[choice])),
    );
    this.axes = html(
      "div",
      {class: "controls"},
      ...["Across", "Up"].map((word, axis) => html("label", {}, word, this.menus[axis])),
    );
    this.body = html("div", {id: "answer"});
    this.duration = html("input", {id: "duration", type: "number", min: 0, step: "any"});
    this.duration.addEventListener("change", () => this.simulate());
    this.abandon = button("Stop simulating", () => this.follow(undefined), {
      id: "abandon",
      hidden: "",
    });
    this.course = html("div", {id: "course"});
    this.simulation = html(
      "div",
      {},
      html(
        "div",
        {class: "controls"},
        button("Simulate", () => this.follow(this.start ?? new Map()), {id: "simulate"}),
        html("label", {}, "for the time", this.duration),
        this.abandon,
      ),
      this.course,
    );
    this.element = html(
      "section",
      {id: "questions", class: "card", "aria-label": "Questions"},
      html("div", {class: "joined tabs"}, ...this.tabs),
      this.title,
      this.body,
      this.axes,
      this.simulation,
    );
    onWidthChange(this.element, new AbortController().signal, () => this.draw());
  }

  /** For another model. */
  forget() {
    [this.names, this.asked, this.duration.value] = [[], "", ""];
    this.data = this.answer = this.start = this.trajectory = undefined;
  }

  /** @param {string} topic */
  turnTo(topic) {
    this.topic = topic;
    this.ask();
  }

  /** @param {number} axis @param {string} name */
  setAxis(axis, name) {
    this.names = this.names.includes(name) ? this.names.toReversed() : this.names.with(axis, name);
    this.ask();
  }

  /** @param {Setup} setup */
  jobFor(setup) {
    if (this.topic === "Sensitivities")
      return setup.run(["--sensitivity", "--no-plots"], ["effects"]);
    const words = setup.placeWords();
    const start = [...(this.start ?? [])].flatMap(([name, value]) => ["--set", `${name}=${value}`]);
    if (this.topic === "Response") return setup.job("response", [...words, ...start]);
    words.push("--x", this.names[0], "--y", this.names[1], "--out", "figure.json");
    return this.topic === "Basins"
      ? setup.job("basins", [...words, "--starts", "80", "--json"])
      : setup.job("portrait", [...words, "--trajectories", "0"]);
  }

  /** Brings the answer up to date. */
  async ask() {
    const setup = this.current();
    const variables = setup.variables();
    this.names = [
      ...new Set([...this.names.filter((name) => variables.includes(name)), ...variables]),
    ].slice(0, 2);
    const needsPlane = this.topic === "Portrait" || this.topic === "Basins";
    const job = needsPlane && this.names.length < 2 ? undefined : this.jobFor(setup);
    const {topic} = this;
    const question = JSON.stringify([topic, job, setup.placeWords().filter(() => needsPlane)]);
    if (question === this.asked) return this.draw();
    this.asked = question;
    if (!job || this.answer?.topic !== topic) this.answer = undefined;
    this.element.ariaBusy = `${Boolean(job)}`;
    this.draw();
    if (this.start || (!job && topic === "Portrait")) this.simulate();
    if (!job) return this.runner.stop();
    const outcome = await this.runner.submit(job);
    if (!outcome) return;
    this.answer = {topic, outcome};
    this.element.ariaBusy = "false";
    this.draw();
  }

  stop() {
    this.runner.stop();
    if (!this.abandon.hidden) this.follow(undefined);
    if (this.element.ariaBusy === "true") [this.asked, this.answer] = ["", undefined];
    this.element.ariaBusy = "false";
    this.draw();
  }

  /** @param {MouseEvent} event */
  startAt(event) {
    const pixel = pixelOf(this.picture, event);
    if (!this.chart?.contains(pixel)) return;
    const point = this.chart.point(pixel);
    this.follow(
      new Map([...(this.start ?? []), ...new Map(this.names.map((name, k) => [name, point[k]]))]),
    );
  }

  /** @param {Map<string, number> | undefined} start none to show no trajectory */
  follow(start) {
    this.start = start;
    if (start) return this.simulate();
    this.simulator.stop();
    this.abandon.hidden = true;
    this.trajectory = undefined;
    return this.draw();
  }

  async simulate() {
    const setup = this.current();
    const variables = setup.variables();
    const start = new Map([...(this.start ?? [])].filter(([name]) => variables.includes(name)));
    this.start = start;
    const usual = usualDuration(this.data, setup.place()[0]);
    const duration = this.duration.valueAsNumber > 0 ? this.duration.valueAsNumber : usual;
    this.duration.reportValidity();
    this.abandon.hidden = false;
    const outcome = await this.simulator.submit(
      trajectoryJob(setup, start, duration, this.data?.isMap ?? false),
    );
    if (!outcome) return;
    this.abandon.hidden = true;
    this.trajectory = {columns: columnsIn(outcome.output), outcome};
    this.draw();
  }

  /** @param {Outcome} outcome @param {number} width */
  partsOf({value, output, files, error}, width) {
    if (error) return [];
    if (this.topic === "Sensitivities") return effectBars(/** @type {Effects[]} */ (value));
    if (this.topic === "Response") {
      const [phase, ...others] = columnsIn(output);
      const responses = others
        .slice(others.length / 2)
        .filter(([, ys]) => ys.some(Number.isFinite));
      const charts = strips(
        phase,
        responses.slice(0, mostStrips).map(([name, ys]) => [name.replace("_", " to "), ys]),
        width,
      );
      return [aside("The time that the cycle gains from a unit kick, at each phase."), ...charts];
    }
    /** @type {Figure} */
    const figure = JSON.parse(strFromU8(files["figure.json"]));
    /** @type {{share: number, error: number}[]} */
    const basins = this.topic === "Basins" ? JSON.parse(output.join("")).attractors : [];
    basins.forEach((basin, k) => {
      const doubt = basin.error > 0 ? ` \u00b1 ${formatted(100 * basin.error, 1)}` : "";
      figure.areas[k].name = `${formatted(100 * basin.share, 3)}${doubt}%: ${figure.areas[k].name}`;
    });
    const {chart, legend} = drawFigure(this.picture, figure, {
      width,
      height: Math.round(clamp(0.7 * width, 240, 400)),
    });
    this.chart = chart;
    return [this.picture, legend];
  }

  /** What stands in for an answer. */
  excuse() {
    if (this.element.ariaBusy === "true") return aside("Working\u2026");
    if (this.asked === "") return button("Compute", () => this.ask());
    return aside(
      `With one variable there is no plane to draw. The diagram has all its states of rest${this.topic === "Basins" ? ", and the unstable ones part the basins" : ""}.`,
    );
  }

  draw() {
    if (!this.element.isConnected) return;
    const setup = this.current();
    const {topic, answer, trajectory} = this;
    const place = setup.place();
    const at = setup
      .varied()
      .map(({name}, k) => `${name} = ${formatted(place[k], 8)}`)
      .join(", ");
    this.title.textContent = topic === "Sensitivities" ? "Of every point" : `At ${at}`;
    this.tabs.forEach((tab, k) => (tab.ariaPressed = `${topics[k] === topic}`));
    const variables = setup.variables();
    this.menus.forEach((select, axis) =>
      offer(select, [...variables.entries()], variables.indexOf(this.names[axis])),
    );
    const hasPlane = topic === "Portrait" || topic === "Basins";
    this.axes.hidden = !hasPlane || variables.length < 3;
    this.simulation.hidden = !hasPlane;
    this.duration.placeholder = `${usualDuration(this.data, place[0])}`;

    const width = this.title.clientWidth || 300;
    this.chart = undefined;
    this.body.replaceChildren(
      ...(answer ? this.partsOf(answer.outcome, width) : [this.excuse()]),
      ...remarksOn(answer?.outcome),
    );
    const hasRows = hasPlane && trajectory && trajectory.columns.size > 0;
    this.course.replaceChildren(
      ...(hasRows
        ? drawTrajectory(
            trajectory.columns,
            this.names,
            this.chart,
            this.data?.isMap ?? false,
            width,
          )
        : []),
      ...(this.chart && !trajectory
        ? [aside("Click in the picture to start a trajectory there.")]
        : []),
      ...remarksOn(trajectory?.outcome),
    );
  }

  /** @returns {Export[]} */
  exports() {
    const {topic, answer, trajectory} = this;
    /** @type {Export[]} */
    const all = [];
    /** @param {string} name @param {string[]} lines */
    const addCsv = (name, lines) =>
      all.push({
        name,
        file: `${name.toLowerCase()}.csv`,
        make: () => new Blob([lines.join("\n"), "\n"], {type: "text/csv"}),
      });
    if (trajectory?.outcome.output.length) addCsv("Trajectory", trajectory.outcome.output);
    if (topic === "Response" && answer?.outcome.output.length) addCsv(topic, answer.outcome.output);
    if (this.chart) {
      const job = this.jobFor(this.current());
      job.questions[0].push("--out", "figure.svg");
      const make = async () => {
        const outcome = await this.runner.submit(job);
        if (!outcome || outcome.error) throw new Error(outcome?.error ?? "the model has changed");
        return new Blob([outcome.files["figure.svg"]], {type: "image/svg+xml"});
      };
      if (this.element.ariaBusy !== "true")
        all.push({name: topic, file: `${topic.toLowerCase()}.svg`, make});
    }
    return all;
  }
}
