// What the compiler can be asked, and its answers. `src/playground/` in the crate has the same types.

export interface Requests {
  languages: { given: Record<string, never>; answer: Language[] };
  open: { given: { name: string; bytes: number[]; language: string }; answer: Opened };
  edit: { given: { language: string }; answer: null };
  tell: { given: { message: object; news: boolean }; answer: Told };
  run: { given: Start; answer: null };
  advance: { given: { typed: Typed | null }; answer: Progress };
  watch: { given: Start; answer: null };
  control: { given: Control; answer: Moment };
  stage: { given: { program: Source; target: string; stage: Stage }; answer: Listing | { graph: GraphNode[] } };
  executable: { given: { program: Source; target: string }; answer: number[] };
}

export type Reply<Answer> = { answer: Answer } | { refused: Refused };

export interface Refused {
  report: string;
  /** Another language, in which the program has no errors. */
  suggestion: string | null;
}

export interface Language {
  name: string;
  title: string;
  extension: string;
  reads: boolean;
  imports: boolean;
  about: string;
  registers: { names: string; meaning: string }[];
  instructions: Instruction[];
}

export interface Instruction {
  forms: string[];
  meaning: string;
  otherMeaning: string | null;
  faults: string | null;
  example: string;
  input: string | null;
  output: string;
}

export interface ProgramFile {
  name: string;
  text: string;
  /** For bytecode, whose text is only its listing. */
  bytes?: number[];
}

export interface Source {
  language: string;
  /** The first is the main one. */
  files: [ProgramFile, ...ProgramFile[]];
}

export interface Opened {
  language: string;
  text: string;
  isBytecode: boolean;
}

export interface Told {
  response: { result?: unknown } | null;
  news: { params: unknown }[];
}

/** Lines count from 0. */
export interface Place {
  file: string;
  line: number;
}

export interface Start {
  program: Source;
  /** Without it, the input is typed. */
  input: number[] | null;
  checks: boolean;
}

export interface Typed {
  text: string;
  isTheLast: boolean;
}

export interface Progress {
  output: number[];
  steps: number;
  isWaiting: boolean;
  end: End | null;
}

export interface End {
  status: number;
  /** What the command line would write on standard error. */
  report: string;
  fault: { text: string; place: Place | null; causes: { text: string; place: Place | null }[] } | null;
}

export type Location = { register: number } | { cell: number };

export type Order =
  | "step"
  | "stepBack"
  | "stepOver"
  | "stepOut"
  | "continue"
  | "continueBack"
  | "play"
  | "pause"
  | "goToTheEnd"
  | { goToStep: number }
  | { goToWriter: Location }
  | { give: Typed };

export interface Control {
  orders: Order[];
  /** Since the last request. */
  milliseconds: number;
  breakpoints: Place[];
  speed: number;
  isHexadecimal: boolean;
  memory: MemoryWindow;
}

export interface MemoryWindow {
  columns: number;
  /** An address or a register. If it is neither, the latest change is kept in view. */
  at: string;
  /** This takes the place of both. */
  page: number | null;
}

export interface Shown {
  text: string;
  hasChanged: boolean;
  location: Location | null;
}

export interface Cell extends Shown {
  /** As a number, if it is one. */
  size: number | null;
}

export interface MemoryPage {
  rows: { address: string; cells: Cell[]; isText: boolean; note: string }[];
  page: number;
  pages: number;
  isUnderstood: boolean;
}

/** All that the debugger shows at one step. */
export interface Moment {
  step: number;
  /** As far as the run is known to go. */
  lastStep: number;
  isLastStepTheEnd: boolean;
  isScouting: boolean;
  motion: "paused" | "playing" | "running" | "waiting";
  place: Place | null;
  landing: Place | null;
  notice: string | null;
  end: End | null;
  output: string;
  isOutputCut: boolean;
  hasRegisters: boolean;
  registers: { name: string; value: Shown; pointsTo: string | null }[];
  flags: string[] | null;
  stacks: { name: string; values: string[] }[];
  calls: { routine: string; site: Place | null; count: number }[];
  depth: number;
  /** There is none at full speed. */
  memory: MemoryPage | null;
}

export type Stage = "ir" | { pass: number } | "clif" | "assembly" | "graph";

export interface Listing {
  text: string;
  /** The lines from `first` to just before `end` came from the instruction at `place`. */
  parts: { first: number; end: number; place: Place }[];
  passes: string[];
}

export interface GraphNode {
  name: string;
  lines: { text: string; place: Place | null }[];
  /** One may lead to a name that no node has, such as `end`. */
  edges: { to: string; isSure: boolean }[];
}

export function isSamePlace(first: Place | null, second: Place | null): boolean {
  return first !== null && first.file === second?.file && first.line === second.line;
}
