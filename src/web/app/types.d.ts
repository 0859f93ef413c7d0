// What the page and its engine tell each other.

import type {Pair, Pen, ResultData, Run, Wash} from "../types.js";

/** The function that Emscripten's engine.js defines. */
export type EngineFactory = (hooks: {
  instantiateWasm(
    imports: WebAssembly.Imports,
    receive: (made: WebAssembly.Instance) => void,
  ): void;
  print(line: string): void;
  printErr(line: string): void;
  tell(text: string): void;
}) => Promise<{
  FS: {
    mkdir(path: string): void;
    chdir(path: string): void;
    rmdir(path: string): void;
    unlink(path: string): void;
    readdir(path: string): string[];
    stat(path: string): {mode: number};
    isDir(mode: number): boolean;
    readFile(path: string): Uint8Array<ArrayBuffer>;
    writeFile(path: string, text: string): void;
  };
  stringToNewUTF8(text: string): number;
  UTF8ToString(address: number): string;
  _furca_answer(address: number): number;
  _free(address: number): void;
}>;

export interface News {
  activity: string;
  data?: ResultData;
}

/** Questions about one model, to be asked in turn. */
export interface Job {
  file: string;
  text: string;
  questions: string[][];
}

export interface Outcome {
  /** The answer to the last question. */
  value?: unknown;
  error?: string;
  /** Whether the engine is of no further use. */
  hasCrashed?: boolean;
  output: string[];
  messages: string[];
  files: Record<string, Uint8Array<ArrayBuffer>>;
}

export type ToWorker = {code: WebAssembly.Module} | {id: number; job: Job};
/** With neither of the two, the job has begun. */
export type FromWorker = {id: number; news?: News; outcome?: Outcome};

export interface Variation {
  name: string;
  range: Pair;
}

export interface Description {
  variables: {name: string; value: number | null}[];
  parameters: {name: string; value: number}[];
  /** What the model varies, also if it gives no range. */
  usual?: string;
  first?: Variation;
  second?: Variation;
}

/** All that the user has made. A link holds it. */
export interface Work {
  file: string;
  text: string;
  /** Each parameter that was set: its name, its value, and the value in the text that this replaces. */
  values: [string, number, number][];
  /** Those that win over the text. A second one without a name stands for none. */
  first?: Variation;
  second?: Variation;
  effort: number;
  /** The values of the varied parameters at which the state space is shown. */
  place: Pair;
  view: string;
}

/** What figures/figure_json.cpp writes, as far as the page draws it. */
export interface Figure {
  x: {title: Run[]; range: Pair};
  y: {title: Run[]; range: Pair};
  series: (Pen & {name: string; arrows: "none" | "along" | "at_end"; lines: Pair[][]})[];
  areas: (Wash & {polygons: Pair[][]})[];
  clouds: {name: string; colour: string; points: Pair[]}[];
  markers: {name: string; symbol: string; points: Pair[]}[];
}

export interface Effects {
  subject: string;
  isRelative: boolean;
  largest: {parameter: string; percent: number}[];
}

/** The columns of a CSV table, by their headings. */
export type Columns = Map<string, number[]>;
