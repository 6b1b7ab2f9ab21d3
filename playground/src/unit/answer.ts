// A student's answer to one problem. It is the starter until it is first changed, and is stored from then on.
//
// As with any program, a change is made to the latest stored version. A problem has only one answer, so where two
// windows clash, the version that loses its place becomes one of the user's own programs.

import { signal } from "@preact/signals";
import type { Problem, Source } from "../core/protocol";
import { notices } from "../ui/notices";
import type { Edit, Guest, Replaced } from "../work/guest";
import type { Program } from "../work/program";
import { storage, storedAnswers, type Kept } from "../work/storage";

export class Answer implements Guest {
  readonly key: string;
  readonly starter: Program;
  readonly program;
  /** If the browser will not store it, it lasts only as long as the window. */
  readonly isUnsaved = signal(false);
  /** The stored version that this window last read or wrote. */
  private kept: Kept | null = null;

  constructor(
    unit: string,
    readonly problem: Problem,
    starter: Source,
  ) {
    this.key = JSON.stringify([unit, problem.name]);
    this.starter = { ...starter, input: null };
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
    this.program.value = edit(base);
    const kept = storedAnswers.keep(this.program.value, this.kept, this.key);
    [this.kept, this.isUnsaved.value] = [kept ?? this.kept, !kept];
  }

  /** `program`, on the machine that the problem asks for. A newer hand-out may have changed that. */
  fitted(program: Program): Program {
    const language = this.problem.hasFixedLanguage ? this.starter.language : program.language;
    return { ...program, language, machine: this.starter.machine };
  }

  catchUp(): void {
    const latest = storedAnswers.find(this.key);
    if (!latest || latest.json === this.kept?.json || this.isUnsaved.value) return;
    [this.kept, this.program.value] = [latest, this.fitted(latest.program)];
  }

  private setAside(program: Program): void {
    storage.keep(program, null);
    const text = `Two windows changed your answer to “${this.problem.title}” at once. Open has the other version.`;
    notices.show({ topic: "window", text, holds: () => true });
  }
}

export function haveSameTexts({ files: first }: Source, { files: second }: Source): boolean {
  return first.length === second.length && first.every(({ text }, index) => text === second[index]?.text);
}
