// A student's answer to one problem. It is the starter until it is first changed, and is stored from then on.
//
// As with any program, a change is made to the latest stored version. A problem has only one answer, so where two
// windows clash, the version that loses its place becomes one of the user's own programs.

import { signal } from "@preact/signals";
import type { Problem, Source } from "../core/protocol";
import { notices } from "../ui/notices";
import type { Edit, Guest, Replaced } from "../work/guest";
import { fileNamed, type Program } from "../work/program";
import { storage, storedAnswers, type Kept } from "../work/storage";

export class Answer implements Guest {
  readonly key: string;
  readonly starter: Program;
  readonly program;
  /** If the browser will not store it, it lasts only as long as the window. */
  readonly isUnsaved = signal(false);
  /** The stored version that this window last read or wrote. */
  private kept: Kept | null = null;
  private readonly edition: number;

  constructor(
    unit: string,
    readonly problem: Problem,
    starter: Source,
  ) {
    this.key = JSON.stringify([unit, problem.name]);
    this.starter = { ...starter, input: null };
    this.edition = digest(JSON.stringify([problem.statement, problem.cases, starter.files]));
    this.program = signal(this.starter);
    this.catchUp();
    addEventListener("storage", (event) => {
      if (this.kept && storedAnswers.hasOverwritten(event, this.kept)) this.setAside(this.kept.program);
      this.catchUp();
    });
    // A window that the browser has put to sleep is not told of changes.
    for (const waking of ["focus", "pageshow"]) addEventListener(waking, () => this.catchUp());
  }

  get isTouched(): boolean {
    return !haveSameTexts(this.program.value, this.starter);
  }

  change(edit: Edit, replaced?: Replaced): void {
    let base = this.program.value;
    const latest = storedAnswers.find(this.key);
    if (latest && latest.json !== this.kept?.json) {
      const theirs = this.fitted(latest.program);
      if (this.isUnsaved.value || replaced?.(theirs) !== replaced?.(base)) this.setAside(theirs);
      else base = theirs;
      this.kept = latest;
    }
    // The problem may have been mended, or this may be another unit with the same name. Then the answer is still wanted there.
    if (latest && (latest.program.edition ?? this.edition) !== this.edition && !this.isUnsaved.value) this.keepCopy();
    const program = (this.program.value = edit(base));
    const untouched = program.files.filter(({ name, text }) => fileNamed(this.starter, name)?.text === text);
    const kept = storedAnswers.keep(
      { ...program, untouched: untouched.map(({ name }) => name), edition: this.edition },
      this.kept,
      this.key,
    );
    [this.kept, this.isUnsaved.value] = [kept ?? this.kept, !kept];
  }

  /** Keeps a copy among the user's own programs, if there is any work to keep. Says whether it could. */
  keepCopy(): boolean {
    return !this.isTouched || storage.keep(this.program.value, null) !== undefined;
  }

  /** A program with this hand-out's machine, and its version of each file that the student has left alone. */
  fitted({ untouched = [], ...program }: Program): Program {
    const { starter } = this;
    const language = this.problem.hasFixedLanguage ? starter.language : program.language;
    const isAllGiven = program.files.every(({ name }) => untouched.includes(name));
    const files = program.files.map((file) => (untouched.includes(file.name) && fileNamed(starter, file.name)) || file);
    return {
      ...program,
      edition: undefined,
      language,
      machine: starter.machine,
      files: isAllGiven ? starter.files : (files as Program["files"]),
    };
  }

  catchUp(): void {
    const latest = storedAnswers.find(this.key);
    if (!latest || latest.json === this.kept?.json || this.isUnsaved.value) return;
    [this.kept, this.program.value] = [latest, this.fitted(latest.program)];
  }

  private setAside(program: Program): void {
    const fate = storage.keep(program, null) ? "Open has the other version." : "The browser has no room for both.";
    const text = `Two windows changed your answer to “${this.problem.title}” at once. ${fate}`;
    notices.show({ topic: "window", text, holds: () => true });
  }
}

export function haveSameTexts({ files: first }: Source, { files: second }: Source): boolean {
  return first.length === second.length && first.every(({ text }, index) => text === second[index]?.text);
}

/** FNV-1a. */
function digest(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}
