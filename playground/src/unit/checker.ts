// Checks answers against a hand-out's visible cases and rules, with the grader's own code.

import { signal } from "@preact/signals";
import { Core, Refusal } from "../core/core";
import type { Attempt, Source } from "../core/protocol";
import { sourceOf } from "../work/program";
import type { Answer } from "./answer";

/** In milliseconds, for each answer that nobody has asked to have checked. */
const PATIENCE = 2000;

export interface Verdict {
  attempt: Attempt;
  /** Whether the answer is still what was checked. */
  isCurrent: boolean;
}

interface Checked {
  attempt: Attempt;
  essence: string;
}

export class Checker {
  /** The answer that is being checked at the student's request. */
  readonly busyWith = signal<Answer | null>(null);
  private readonly checked = signal(new Map<Answer, Checked>());
  private core: Core | null = null;

  /** `embedded` is the unit, as the page has it. */
  constructor(
    private readonly compiler: WebAssembly.Module,
    private readonly embedded: string,
    private readonly answers: Answer[],
  ) {}

  verdictOn(answer: Answer): Verdict | null {
    const checked = this.checked.value.get(answer);
    return checked
      ? { attempt: checked.attempt, isCurrent: checked.essence === essenceOf(answer.program.value) }
      : null;
  }

  isDone(answer: Answer): boolean {
    const verdict = this.verdictOn(answer);
    if (!verdict?.isCurrent || verdict.attempt.refusal !== null) return false;
    // Where every case is hidden, there is only the student's word for it.
    return verdict.attempt.cases.length > 0 ? verdict.attempt.cases.every(hasPassed) : answer.isTouched;
  }

  async check(answer: Answer): Promise<void> {
    this.stop();
    [this.core, this.busyWith.value] = [new Core(this.compiler), answer];
    await this.checkIn(this.core, answer, null);
    this.stop();
  }

  stop(): void {
    this.core?.end();
    [this.core, this.busyWith.value] = [null, null];
  }

  /** No verdict is stored, since a newer hand-out may have other cases. So work that has just arrived is checked again. */
  async recheck(): Promise<void> {
    const due = this.answers.filter((answer) => answer.isTouched && !this.verdictOn(answer)?.isCurrent);
    if (due.length === 0) return;
    const core = new Core(this.compiler);
    for (const answer of due) await this.checkIn(core, answer, PATIENCE);
    core.end();
  }

  private async checkIn(core: Core, answer: Answer, patience: number | null): Promise<void> {
    const program = answer.program.value;
    let attempt: Attempt | null;
    try {
      await core.ask("openHandout", this.embedded);
      attempt = await core.ask("check", {
        problem: this.answers.indexOf(answer),
        program: sourceOf(program),
        patience,
      });
    } catch (error) {
      attempt = { refusal: Refusal.of(error).report, cases: [] };
    }
    // A check of a later version may have overtaken this one.
    if (!attempt || (program !== answer.program.value && this.verdictOn(answer)?.isCurrent)) return;
    this.checked.value = new Map(this.checked.value).set(answer, { attempt, essence: essenceOf(program) });
  }
}

export function hasPassed({ verdict }: { verdict: string }): boolean {
  return verdict === "pass";
}

/** All that a verdict depends on. */
function essenceOf({ language, files }: Source): string {
  return JSON.stringify([language, files]);
}
