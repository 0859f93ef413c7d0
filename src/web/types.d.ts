// The data that figures/report_data.cpp writes, and the types that several modules share.

/** A point, or the two ends of a range. */
export type Pair = number[];

/** Which extreme of a cycle or a connection stands for it. */
export type Side = "min" | "max";

/** A part of a name that is set as a symbol. */
export interface Run {
  text: string;
  is_italic?: boolean;
  is_subscript?: boolean;
}

export interface Pen {
  colour: string;
  width: number;
  dashes?: string;
}

export interface Wash {
  name: string;
  colour: string;
  opacity: number;
}

/** Something of a solution that can be put on an axis. The parameter is first. */
export interface Measure {
  /** Its name in the model; `name` is the one to show. */
  key: string;
  name: string;
  symbol: Run[];
  kind: "parameter" | "second" | "quantity" | "period" | "measure";
  /** Of one of the result's arrays. */
  isElement: boolean;
  /** Of an angle; otherwise 0. */
  turn: number;
  isLogarithmic: boolean;
  least: number;
  /** The ranges that frame the branches, and the curves. */
  branches: Pair;
  curves: Pair;
}

/** One number or null for each measure. */
export interface Extremes {
  max: (number | null)[];
  min?: (number | null)[];
}

/** Quantities that are the values of one thing along an index or a coordinate. */
export interface ArrayData {
  name: string;
  symbol: Run[];
  /** The axis along which it lies. */
  coordinate: Run[];
  range: Pair;
  isDiscrete: boolean;
  places: number[];
}

/** An array at one solution. It has either lines or rows. */
export interface Profile {
  range: Pair;
  /** For each place, thousandths of the range. */
  lines?: (number | null)[][];
  /** From the bottom, with a sign for each stretch of time: ">" is the palette's first colour. */
  rows?: string[];
  times?: Pair;
}

export interface SolutionData extends Extremes {
  isUndecided?: boolean;
  /** Real and imaginary parts, by turns. */
  eigenvalues?: number[];
  /** Logarithms of moduli and arguments, by turns. */
  multipliers?: number[];
  duration?: number;
  orbit?: string;
  /** One for each of the result's arrays. */
  profiles?: Profile[];
}

export interface PointData extends SolutionData {
  label: string;
  words: string;
  type: string;
  error?: number;
  secondError?: number;
  isReport: boolean;
  isDiamond: boolean;
  branch: number;
}

export interface BranchData {
  isCurve: boolean;
  places: number[];
  /** For each step, an index into the result's pens. */
  pens: number[];
  solutions: SolutionData[];
}

export interface Column {
  heading: string;
  cells: string[];
}

export interface Doubt {
  isWarning: boolean;
  message: string;
  remedy: string;
  /** The stretches that it concerns: of the first parameter, and of the second. */
  where: Pair[][];
}

export interface ResultData {
  name: string;
  description: string;
  equations: string;
  notes: string;
  doubts: Doubt[];
  /** False while it grows, or if its run was stopped. */
  isComplete: boolean;
  isAbridged: boolean;
  isMap: boolean;
  usualMeasure: number;
  table: Column[];
  regimes: Column[];
  /** The stretch of each row of that table. */
  regimeRanges: Pair[];
  /** Every regime, with the branches that attract in it. */
  stretches: {range: Pair; branches: number[]}[];
  irregular: Solution[];
  regimesCsv: string;
  measures: Measure[];
  shadings: (Wash & {swaths: Extremes[][]})[];
  regionShadings: (Wash & {
    regions: {outline: Pair[]; solutions: (SolutionData & {words: string})[]}[];
  })[];
  iterates: {parameter: number; points: string}[];
  arrays: ArrayData[];
  palette: string[];
  pens: (Pen & {name: string})[];
  branches: BranchData[];
  points: PointData[];
}

/** What can be chosen: a row of a branch, a special point, a region's sample, or an estimate. */
export interface Solution extends SolutionData {
  words: string;
  label?: string;
  branch?: number;
  row?: number;
  region?: Region;
  /** Nothing was computed here: it lies between two rows, or is just a place in a region. */
  isEstimate?: boolean;
  /** Of a torus or chaos: its largest Lyapunov exponent with its error, and one of its points. */
  exponent?: Pair;
  start?: (number | null)[];
}

export interface Point extends PointData {
  row?: number;
}

export interface Branch extends BranchData {
  solutions: Solution[];
}

export interface Region {
  /** What attracts there. */
  name: string;
  outline: Pair[];
  solutions: Solution[];
}

/** On a logarithmic axis, coordinates are logarithms to base 10. */
export interface Axis {
  title: Run[];
  range: Pair;
  isLogarithmic?: boolean;
  /** Only whole numbers have a meaning. */
  isDiscrete?: boolean;
}

export interface AxisChoice {
  measure: number;
  isLogarithmic: boolean;
}

/** A label as it was drawn. Its box is a range of pixels across, and one down. */
export interface Label {
  box: Pair[];
  points: Point[];
}

export type LegendEntry = (Pen & {name: string}) | Wash;

/** What a page gives the viewer, and wants to hear from it. */
export interface Host {
  /** The user has changed the view. */
  onChange?: (bookmark: string) => void;
  /** The user has chosen a solution, or only values of the parameters. */
  onChoice?: (place: Pair, solution: Solution | undefined) => void;
  /** Stands above the chosen solution. */
  beside?: HTMLElement;
  /** Stands with the doubts. */
  remedies?: HTMLElement;
  /** Further things to save. */
  exports?: () => Export[];
}

export interface Export {
  name: string;
  file: string;
  make: () => Blob | Promise<Blob>;
}
