// What the page asks of the Rust module, and what it answers. `src/lib.rs` is the other end.

export type Language = "rpn" | "infix" | "assembly" | "image" | "wasm";
export type Mode = "plain" | "optimised" | "pure";
export type Step = "cycle" | "instruction" | "word" | "breakpoint";

export interface Flags {
  name: string;
  language: Language;
  mode: Mode;
}

/** Offsets in the editor's text. */
export interface Place {
  start: number;
  end: number;
}

export interface Problem {
  severity: "error" | "warning" | "trap";
  message: string;
  hint: string | null;
  place: Place | null;
  notes: { place: Place | null; message: string }[];
}

/** One instruction of the program. */
export interface Row {
  address: number;
  bytes: string;
  cycles: string;
  text: string;
  word: string;
  place: Place | null;
}

export interface Cost {
  instructions: number;
  bytes: number;
  cycles: number | null;
}

export interface Loaded {
  /** What the editor shows of a binary file. */
  text: string | null;
  rows: Row[];
  cost: Cost;
  /** For `-O` that of plain code, and for `--pure` that of `-O`. */
  baseline: Cost | null;
  yard: string[][] | null;
  view: View;
}

/** One moment of a run. */
export interface View {
  status: "paused" | "waiting" | "halted" | "trapped";
  /** The move has further to go, so it is to be asked for again. */
  unfinished: boolean;
  moment: number;
  furthest: number;
  cycles: number;
  instructions: number;
  pc: number;
  word: Place | null;
  trap: Problem | null;
  stack: { text: string; type: string }[];
  /** The final stack as the command prints it, and the status that WebAssembly has ended with. */
  result: string | null;
  exitStatus: number | null;
  returns: string[];
  variables: [name: string, value: string][];
  breakpoints: { words: Place[]; addresses: number[] };
  board: { leds: number; buttons: number; outputs: number; levels: number };
  terminal: [text: string, isTyped: boolean][];
  takesInput: boolean;
  datapath: { cycle: number; values: Record<string, string>; wires: [from: string, to: string][] };
}

export interface Lane {
  path: string;
  kind: "clock" | "bit" | "number" | "text";
  changes: [cycle: number, text: string][];
}

export interface Cycles {
  first: number;
  end: number;
}

export interface Waves extends Cycles {
  lanes: Lane[];
}

type Nothing = Record<never, never>;

/** For each request, its members and its answer. */
export interface Requests {
  open: [{ name: string }, { language: Language; text?: string }];
  load: [{ flags: Flags; breakpoints: number[] }, { problems: Problem[]; program?: Loaded }];
  restart: [Nothing, View];
  stimulus: [Nothing, View];
  move: [{ step: Step; back: boolean; reach: number }, View];
  seek: [{ moment: number }, View];
  toggle: [{ at: { offset: number } | { address: number } }, View];
  drive: [{ input: string; high: boolean }, View];
  type: [{ ends: boolean }, View];
  signals: [Nothing, string[]];
  waves: [{ first: number; count: number; signals: string[] }, Waves];
  vcd: [Nothing, Cycles];
  image: [Nothing, Nothing];
  hex: [Nothing, Nothing];
}

export type Bytes = Uint8Array<ArrayBuffer>;

/** What goes to the worker, or comes from it. */
export interface Message {
  json: string;
  bytes: Bytes;
}
