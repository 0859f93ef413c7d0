// The work on a model that has been read: what is varied, and the options that say so.

/** @import {Description, Job, Variation, Work} from "./types.js" */

export class Setup {
  /** Drops from `work` what the model no longer has, and the values that its text now changes.
   * @param {Work} work @param {Description} model */
  constructor(work, model) {
    this.work = work;
    this.model = model;
    this.source = {file: work.file, text: work.text};
    work.values = work.values.filter(([name, , replaced]) => this.ownValue(name) === replaced);
    const isKnown = (/** @type {Variation | undefined} */ one) =>
      one && this.ownValue(one.name) !== undefined;
    if (!isKnown(work.first)) work.first = undefined;
    const isFit = isKnown(work.second) && work.second?.name !== this.first()?.name;
    if (!isFit && work.second?.name !== "") work.second = undefined;
  }

  /** What an edit changes in the text wins over what the menus had said. @param {Description} edited */
  giveWayTo(edited) {
    const {work, model} = this;
    const differ = (/** @type {unknown} */ a, /** @type {unknown} */ b) =>
      JSON.stringify(a) !== JSON.stringify(b);
    const before = this.varied().map(({name}) => [name, this.ownValue(name)]);
    if (differ([model.usual, model.first], [edited.usual, edited.first])) work.first = undefined;
    if (differ(model.second, edited.second)) work.second = undefined;
    const isAnother =
      edited.variables.every(({name}) => this.ownValue(name) === undefined) ||
      edited.parameters.filter(({name}) => this.ownValue(name) === undefined).length > 1;
    if (isAnother)
      Object.assign(work, {values: [], first: undefined, second: undefined, place: []});
    const next = new Setup(work, edited);
    if (
      differ(
        before,
        next.varied().map(({name}) => [name, next.ownValue(name)]),
      )
    )
      work.place = [];
  }

  /** @param {string} name */
  ownValue(name) {
    const {parameters, variables} = this.model;
    const found = [...parameters, ...variables].find((one) => one.name === name);
    return found && (found.value ?? 0);
  }

  /** @param {string} name */
  valueOf(name) {
    return this.work.values.find(([own]) => own === name)?.[1] ?? this.ownValue(name) ?? 0;
  }

  /** @param {string} name @param {number} value */
  set(name, value) {
    const own = this.ownValue(name) ?? 0;
    this.work.values = this.work.values.filter(([other]) => other !== name);
    if (value !== own) this.work.values.push([name, value, own]);
  }

  /** With the range that the program takes if none is given. @param {string} name */
  variationOf(name) {
    const given = [this.model.first, this.model.second].find((one) => one?.name === name);
    const value = this.valueOf(name);
    const ends = value === 0 ? [-1, 1] : [value / 5, 5 * value];
    const range = ends.map((end) => Number(end.toPrecision(12))).sort((a, b) => a - b);
    return given ?? {name, range};
  }

  /** @returns {Variation | undefined} */
  first() {
    const name = this.model.usual ?? this.model.parameters.at(0)?.name;
    return this.work.first ?? (name === undefined ? undefined : this.variationOf(name));
  }

  varied() {
    const first = this.first();
    const own = this.model.second?.name === first?.name ? undefined : this.model.second;
    return [first, this.work.second ?? own].flatMap((one) => (one?.name ? [one] : []));
  }

  /** The values of the varied parameters at which the state space is shown. */
  place() {
    return this.varied().map(({name}, k) => this.work.place[k] ?? this.valueOf(name));
  }

  valueWords() {
    return this.work.values.flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  }

  /** The options of `furca run`. */
  runWords() {
    const [first, second] = this.varied();
    const words = this.valueWords();
    if (first && first !== this.model.first)
      words.push("--parameter", first.name, "--range", first.range.join(":"));
    if (second) words.push("--second", `${second.name}=${second.range.join(":")}`);
    return words;
  }

  /** Those of a question at the place. */
  placeWords() {
    const place = this.place();
    return [
      ...this.valueWords(),
      ...this.varied().flatMap(({name}, k) => [
        ...(this.model.variables.some((one) => one.name === name) ? ["--freeze", name] : []),
        ...["--set", `${name}=${place[k]}`],
      ]),
    ];
  }

  /** The variables that are not varied. */
  variables() {
    const varied = this.varied().map(({name}) => name);
    return this.model.variables.map(({name}) => name).filter((name) => !varied.includes(name));
  }

  /** @param {string} command @param {string[]} words @param {string[][]} further @returns {Job} */
  job(command, words, ...further) {
    return {...this.source, questions: [[command, this.source.file, ...words], ...further]};
  }

  /** A whole run, and then `last`. @param {string[]} words @param {string[]} last */
  run(words, last) {
    const effort = ["--effort", `${this.work.effort}`];
    const second = this.model.second && this.varied().length < 2 ? ["--no-second"] : [];
    return this.job("start", [...this.runWords(), ...second, ...effort, ...words], ["step"], last);
  }
}
