// All that the user has chosen. Menus, charts and tables only show it, so they cannot disagree.

/** @import {Result} from "./result.js" */
/** @import {AxisChoice, Host, Pair, Solution} from "./types.js" */
import {rangeAround} from "./numbers.js";
import {valueOf} from "./result.js";
import {Scene} from "./scene.js";
import {mostTelling, nextPoint, nextRow, onNextBranch} from "./walking.js";

/** A parameter that was searched in its logarithm is drawn so at first.
 * @param {Result} result @param {number} measure @returns {AxisChoice} */
const usualAxis = (result, measure) => ({
  measure,
  isLogarithmic: result.measures[measure].isLogarithmic,
});

/** @param {Result} result @param {boolean} showsCurves */
function usualScene(result, showsCurves) {
  const up = (showsCurves ? result.second : undefined) ?? result.data.usualMeasure;
  return new Scene(result, showsCurves, [usualAxis(result, 0), usualAxis(result, up)]);
}

/** The variable of the diagram, and another that is not constant. @param {Result} result */
function usualPhaseAxes({data, quantities, branches}) {
  /** @param {number} i */
  const varies = (i) =>
    branches.some(({solutions}) =>
      solutions.some((one) => Math.abs(valueOf(one, i) - valueOf(solutions[0], i, "min")) > 0),
    );
  const others = quantities.filter((measure) => measure !== data.usualMeasure);
  return [data.usualMeasure, others.find(varies) ?? others[0] ?? data.usualMeasure];
}

export class State {
  /** @param {Result} result @param {() => void} onChange @param {Host["onChoice"]} onChoice */
  constructor(result, onChange, onChoice) {
    this.onChoice = onChoice;
    /** @type {Pair} Values of the parameters that the page points at. */
    this.cursor = [];
    this.result = result;
    this.onChange = onChange;
    const hasPlane = result.regions.length > 0 || result.branches.some(({isCurve}) => isCurve);
    this.scene = usualScene(result, hasPlane);
    this.phaseAxes = usualPhaseAxes(result);
    this.chosen = mostTelling(this.scene);
    /** @type {number | undefined} Several rows may stand for one special point. */
    this.row = undefined;
  }

  /** @param {Solution | undefined} solution @param {number} [row] @param {Pair} [place] */
  choose(solution, row, place) {
    if (!solution) return;
    this.onChoice?.(place ?? this.result.parameters.map((k) => valueOf(solution, k)), solution);
    [this.chosen, this.row] = [solution, row];
    if (!this.scene.shows(solution)) {
      this.scene = usualScene(this.result, this.result.isOnCurve(solution));
    }
    this.changeView((scene) => scene.reveal(solution));
  }

  /** Chooses what attracts at a value of the first parameter. @param {number} value */
  chooseAt(value) {
    const solution = this.result.attractorAt(value);
    // A torus or chaos may be gone a little beside its sample.
    if (solution) this.choose(solution, undefined, solution.exponent ? undefined : [value]);
    else this.onChoice?.([value], undefined);
  }

  /** Frames the stretches of a doubt. @param {Pair[][]} where */
  frame(where) {
    const scene = usualScene(this.result, where[1].length > 0);
    where.forEach((ranges, axis) => {
      if (ranges.length === 0) return;
      const ends = ranges.flat().map(scene.axes[axis].isLogarithmic ? Math.log10 : Number);
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      const room = Math.max(high - low, (scene.home[axis][1] - scene.home[axis][0]) / 100);
      scene.setRange(axis, [low - room, high + room]);
    });
    this.setScene(scene);
  }

  /** Zooms until a crowd parts. Points in one place never do, so they are chosen by turns.
   * @param {Solution[]} crowd */
  chooseAmong(crowd) {
    const {scene} = this;
    const positions = crowd.flatMap((point) =>
      scene
        .positions(point)
        .filter((at) => scene.isInView(at))
        .slice(0, 1),
    );
    for (const axis of crowd.length > 1 ? [0, 1] : []) {
      const [low, high] = rangeAround(
        positions.map((position) => position[axis]),
        0.3,
      );
      const [from, to] = scene.axes[axis].range;
      const room = Math.max(0, (to - from) / 1000 - (high - low)) / 2;
      if (high - low < to - from) scene.setRange(axis, [low - room, high + room]);
    }
    this.choose(crowd[(crowd.findIndex((point) => point === this.chosen) + 1) % crowd.length]);
  }

  /** @param {Solution | undefined} row */
  chooseRow(row) {
    if (!row) return;
    const named = this.result.preferringPoint(row);
    // A point that lies on two branches must not lead the keys onto the other one.
    this.choose(named.branch === row.branch ? named : row, row.row);
  }

  /** @param {number} direction */
  goAlongBranch(direction) {
    const row = this.chosen && (this.row ?? this.result.rowOf(this.chosen));
    if (this.chosen && row !== undefined)
      this.chooseRow(nextRow(this.scene, this.chosen, row, direction));
  }

  /** @param {number} direction */
  goToBranch(direction) {
    this.chooseRow(onNextBranch(this.scene, this.chosen, direction));
  }

  /** @param {number} direction */
  goToPoint(direction) {
    this.choose(nextPoint(this.scene, this.chosen, direction));
  }

  /** @param {(scene: Scene) => void} change */
  changeView(change) {
    change(this.scene);
    this.onChange();
  }

  /** About the chosen solution, if that is in view. @param {number} factor */
  zoom(factor, axes = [0, 1]) {
    this.changeView((scene) => {
      const positions = this.chosen && scene.shows(this.chosen) ? scene.positions(this.chosen) : [];
      const fixed = positions.find((position) => scene.isInView(position));
      scene.zoom(factor, fixed ? scene.sharesOf(fixed) : [0.5, 0.5], axes);
    });
  }

  /** @param {boolean} showsCurves */
  setSubject(showsCurves) {
    this.setScene(usualScene(this.result, showsCurves));
  }

  /** @param {number} axis @param {number} measure */
  setMeasure(axis, measure) {
    this.setAxis(axis, usualAxis(this.result, measure));
  }

  /** The other axis keeps its zoom. @param {number} axis @param {AxisChoice} choice */
  setAxis(axis, choice) {
    const old = this.scene;
    const showsCurves = old.showsCurves || choice.measure === this.result.second;
    const choices = old.axes.map((kept, k) => (k === axis ? choice : kept));
    const scene = new Scene(this.result, showsCurves, choices);
    if (old.isMoved(1 - axis)) scene.setRange(1 - axis, old.axes[1 - axis].range);
    this.setScene(scene);
  }

  /** The panels must not go on showing what the diagram does not. @param {Scene} scene */
  setScene(scene) {
    this.scene = scene;
    if (!this.chosen || !scene.shows(this.chosen))
      [this.chosen, this.row] = [mostTelling(scene), undefined];
    this.onChange();
  }

  /** @param {number} axis @param {number} measure */
  setPhaseAxis(axis, measure) {
    this.phaseAxes = this.phaseAxes.with(axis, measure);
    this.onChange();
  }
}
