// Generated from src/web/protocol/ by `INSTA_UPDATE=always cargo test --lib protocol`.

/**
 * A register by its number, or a cell by its address.
 */
export type Location = { "register": number } | { "cell": number };

export type HandIn = { 
/**
 * What the hand-out is called.
 */
unit: string, answer: Array<HandedAnswer>, 
/**
 * A sentence about a file that could be read only in part. It is never in the file itself.
 */
flaw?: string, };

export type HandedAnswer = { problem: string, 
/**
 * As `--lang` names it.
 */
lang: string, 
/**
 * The main one comes first.
 */
file: Array<HandedFile>, };

export type HandedFile = { name: string, text: string, };

export type Request = { "languages": null } | { "search": { language: string, query: string, } } | { "open": { name: string, bytes: Array<number>, language: string, } } | { "survey": { text: string, } } | { "label": Source } | { "edit": { language: string, machine: Array<MachineOption>, } } | { "tell": { message: object, news: boolean, } } | { "recall": { uri: string, strays: Array<Stray>, } } | { "run": Start } | { "advance": { typed: Typed | null, } } | { "counts": null } | { "debug": Start } | { "control": Control } | { "stage": { program: Source, target: string, stage: Stage, } } | { "executable": { program: Source, target: string, } } | { "readHandIn": { name: string, } } | { "writeHandIn": HandIn } | { "isClass": Parcel } | { "openHandout": string } | { "openUnit": { parcel: Parcel, open: string | null, } } | { "prove": null } | { "makeHandout": null } | { "check": { problem: number, program: Source, patience: number | null, } } | { "stageCase": { problem: number, case: number, program: Source, } } | { "openClass": { parcel: Parcel, isOne: boolean, } } | { "mark": { student: number, patience: number | null, } } | { "giveUp": { student: number, why: string, } } | { "work": { student: number, problem: number, path: string, } } | { "report": Array<string> } | { "columns": null } | { "fill": { name: string, column: string | null, records: Array<string>, } };

/**
 * Each has the name of its request.
 */
export type Answer = { "languages": Array<Language> } | { "search": Found } | { "open": { language: string, text: string, isBytecode: boolean, } } | { "survey": Survey } | { "label": string } | { "edit": null } | { "tell": { response: { result?: unknown } | null, news: { params: unknown }[], } } | { "recall": null } | { "run": null } | { "advance": Progress } | { "counts": Array<LineCount> } | { "debug": null } | { "control": Moment } | { "stage": StageView } | { "executable": Array<number> } | { "readHandIn": HandIn | null } | { "writeHandIn": string } | { "isClass": boolean } | { "openHandout": Handout } | { "openUnit": Unit | null } | { "prove": Array<Proof> } | { "makeHandout": string } | { "check": Attempt | null } | { "stageCase": Staging } | { "openClass": Array<string> } | { "mark": Mark | null } | { "giveUp": Mark } | { "work": Source } | { "report": Reports } | { "columns": Array<string> } | { "fill": FilledGradebook };

export type Reply = { "answer": Answer } | { "refused": Refused };

/**
 * Why a request was not carried out.
 */
export type Refused = { 
/**
 * As the command line would show it.
 */
report: string, 
/**
 * Another language, in which the program has no errors.
 */
suggestion: string | null, };

export type Language = { name: string, title: string, extension: string, 
/**
 * Those that decide for it, whatever a file holds.
 */
extensions: Array<string>, 
/**
 * Those of them that mean bytecode.
 */
bytecodeExtensions: Array<string>, about: string, reads: boolean, imports: boolean, takesData: boolean, 
/**
 * A starting state for it, to show the form.
 */
startExample: string, registers: Array<RegisterGroup>, instructions: Array<Instruction>, };

export type RegisterGroup = { names: string, meaning: string, };

export type Instruction = { forms: Array<string>, meaning: string, otherMeaning: string | null, faults: string | null, example: string, input: string | null, output: string, };

/**
 * Each by its number in its [`Language`], the best first. `advice` is what to write for a word that it lacks.
 */
export type Found = { instructions: Array<number>, registers: Array<number>, advice: string | null, isInAbout: boolean, };

export type Source = { language: string, 
/**
 * The first is the main one.
 */
files: [ProgramFile, ...ProgramFile[]], 
/**
 * The starting state: what `--set` takes, or `call` and a label, on each line.
 */
set?: string | null, 
/**
 * The file that `--data` would name. A language without that option ignores it.
 */
data?: string | null, 
/**
 * What a problem has chosen, such as the word size.
 */
machine?: Array<MachineOption> | null, };

/**
 * `name` is the option's, without its dashes.
 */
export type MachineOption = { name: string, value: number, };

export type ProgramFile = { name: string, text: string, 
/**
 * For bytecode, whose text is only its listing.
 */
bytes?: Array<number>, };

export type Survey = { 
/**
 * The one that its own options name.
 */
language: string | null, imports: Array<string>, };

/**
 * Lines count from 0.
 */
export type Place = { file: string, line: number, };

/**
 * The jump on `line` reaches its target with the offset `meant`.
 */
export type Stray = { line: number, meant: number, };

/**
 * Without `input`, the input is typed.
 */
export type Start = { program: Source, input: Array<number> | null, checks: boolean, 
/**
 * For a run.
 */
isCounted?: boolean, 
/**
 * For the debugger, as `--cache` takes it.
 */
cache?: string, };

export type LineCount = { place: Place, count: number, };

export type Typed = { text: string, isTheLast: boolean, };

export type Progress = { output: Array<number>, steps: number, isWaiting: boolean, end: End | null, };

/**
 * `report` is what the command line would write on standard error.
 */
export type End = { status: number, report: string, fault: Fault | null, };

export type Fault = { text: string, place: Place | null, causes: Array<Line>, };

export type Line = { text: string, place: Place | null, };

/**
 * What the user has done since the last request, and the choices that the page keeps from one session to the next.
 */
export type Control = { orders: Array<Order>, 
/**
 * Since the last request.
 */
milliseconds: number, breakpoints: Array<Breakpoint>, 
/**
 * Steps a second.
 */
speed: number, isHexadecimal: boolean, memory: MemoryWindow, };

/**
 * `when` is a condition, a count or nothing.
 */
export type Breakpoint = { place: Place, when: string, };

export type Order = "step" | "stepBack" | "stepOver" | "stepOut" | "continue" | "continueBack" | "play" | "pause" | { "goToStep": number } | "goToTheEnd" | { "goToWriter": Location } | { "goToWriterOfText": Addresses } | { "give": Typed } | "takeBack" | { "toggleWatch": string } | { "change": { name: string, value: string, } } | { "runTo": Place } | { "find": { name: string, file: string, } };

export type MemoryWindow = { columns: number, 
/**
 * Whether only the array is wanted, as one row.
 */
asBars: boolean, 
/**
 * An address, or a register that holds one. If it is neither, the latest change is kept in view.
 */
at: string, 
/**
 * The number of a page, which takes the place of both.
 */
page: number | null, };

/**
 * All that the debugger shows at one step.
 */
export type Moment = { step: number, 
/**
 * As far as the run is known to go.
 */
lastStep: number, isLastStepTheEnd: boolean, isScouting: boolean, motion: Motion, place: Place | null, landing: Place | null, found: Place | null, notice: string | null, 
/**
 * One for each breakpoint that has a condition or a count.
 */
occasions: Array<Occasion>, end: End | null, 
/**
 * With any input that was typed among it.
 */
output: Array<Passage>, isOutputCut: boolean, 
/**
 * What has been typed, that no step so far has read, and that can be taken back.
 */
unread: Typed | null, 
/**
 * Each has a name that [`Order::ToggleWatch`] takes.
 */
watches: Array<string>, hasRegisters: boolean, registers: Array<Register>, flags: Array<string> | null, stacks: Array<Stack>, calls: Array<OpenCalls>, depth: number, cache: CacheView | null, 
/**
 * There is none at full speed.
 */
memory: MemoryPage | null, };

/**
 * `text` says when the breakpoint at `place` stops a run, or else why it never does.
 */
export type Occasion = { place: Place, text: string, isProblem: boolean, };

export type Passage = { "output": string } | { "typed": string };

export type Motion = "paused" | "playing" | "running" | "waiting";

export type Shown = { text: string, hasChanged: boolean, isWatched: boolean, location: Location | null, };

export type Register = { name: string, value: Shown, pointsTo: string | null, };

/**
 * `news` is about the latest step.
 */
export type CacheView = { totals: string, news: string, lines: Array<CacheLine>, };

/**
 * `has_hit` is there if the latest step used it.
 */
export type CacheLine = { number: number, set: number, addresses: string | null, isDirty: boolean, hasHit: boolean | null, };

export type Stack = { name: string, values: Array<string>, };

export type OpenCalls = { routine: string, site: Place | null, count: number, };

export type MemoryPage = { rows: Array<MemoryRow>, isArray: boolean, page: number, pages: number, 
/**
 * Why the address that was asked for cannot be shown.
 */
problem: string | null, };

/**
 * If its one cell is a part of a string, `text` is where the whole of that is.
 */
export type MemoryRow = { address: string, cells: Array<Cell>, text: Addresses | null, note: string, };

/**
 * From `start` to just before `end`.
 */
export type Addresses = { start: number, end: number, };

/**
 * `size` is the value as a number, if it is one. `is_asked` says that it has the address that was asked for.
 */
export type Cell = { value: Shown, size: number | null, isAsked: boolean, };

/**
 * A pass is named by its number among those that change this program.
 */
export type Stage = "ir" | { "pass": number } | "clif" | "assembly" | "graph";

export type StageView = { "listing": Listing } | { "graph": Array<GraphNode> };

/**
 * `without_code` has each instruction that none of the text came from.
 */
export type Listing = { text: string, parts: Array<Part>, withoutCode: Array<Place>, passes: Array<string>, };

/**
 * The lines from `first` to just before `end` came from the instruction at `place`.
 */
export type Part = { first: number, end: number, place: Place, };

export type GraphNode = { name: string, lines: Array<Line>, edges: Array<GraphEdge>, };

/**
 * It may lead to a name that no node has, such as `end`.
 */
export type GraphEdge = { to: string, isSure: boolean, };

/**
 * Files that have been dropped together. The request's attachment has their bytes, one after another.
 */
export type Parcel = { entries: Array<ParcelEntry>, };

/**
 * A folder has no size.
 */
export type ParcelEntry = { path: string, size: number | null, };

export type Unit = { name: string, 
/**
 * The name of its assignment file.
 */
file: string, hasTitle: boolean, isStudentsCopy: boolean, 
/**
 * Why it cannot be handed out.
 */
obstacle: string | null, 
/**
 * In Markdown, as a problem's is.
 */
statement: string | null, possible: number, problems: Array<Problem>, };

export type Problem = { 
/**
 * What work is kept and handed in under.
 */
name: string, title: string, statement: string | null, hasFixedLanguage: boolean, possible: number, 
/**
 * A sentence for each.
 */
rules: Array<string>, cases: Array<Case>, 
/**
 * How many more the teacher has.
 */
furtherCases: number, };

export type Case = { name: string, isHidden: boolean, given: Array<Fact>, expected: Array<Fact>, };

/**
 * A register, some memory, the input or the output, and what that is.
 */
export type Fact = { name: string, text: string, };

/**
 * It has a starter for each problem.
 */
export type Handout = { unit: Unit, starters: Array<Source>, };

/**
 * What the unit's own check has found out about one problem.
 */
export type Proof = { holds: boolean, findings: string, };

/**
 * How one program did. If it was not run at all, `refusal` says why.
 */
export type Attempt = { refusal: string | null, cases: Array<Outcome>, };

/**
 * `verdict` is as reports have it.
 */
export type Outcome = { verdict: string, detail: string, };

/**
 * What has a program run as it does in one case.
 */
export type Staging = { machine: Array<MachineOption>, set: string | null, input: string | null, checks: boolean, };

export type Mark = { score: number, notes: Array<string>, 
/**
 * One for each problem.
 */
answers: Array<MarkedAnswer>, 
/**
 * What a report needs of this student. Only the compiler reads it.
 */
record: string, };

/**
 * `program` is its path in the student's work.
 */
export type MarkedAnswer = { program: string | null, score: number, attempt: Attempt, };

/**
 * `remarks` are about the class as a whole, and `feedback` has a letter for each student.
 */
export type Reports = { csv: string, remarks: string, feedback: Array<Letter>, };

export type Letter = { name: string, text: string, };

export type FilledGradebook = { bytes: Array<number>, remarks: Array<string>, };
