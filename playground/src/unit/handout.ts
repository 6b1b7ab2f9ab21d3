// A hand-out page's unit, and the student's work on it.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { ifAllowed } from "../browser";
import { Refusal, type Core } from "../core/core";
import type * as protocol from "../core/protocol";
import { notices } from "../ui/notices";
import { counted } from "../ui/prose";
import { sourceOf, withGiven, type Program } from "../work/program";
import { storedAnswers, type Kept } from "../work/storage";
import type { Workspace } from "../work/workspace";
import { Answer } from "./answer";
import { Checker } from "./checker";
import { restore, saveHandIn } from "./hand-in";

/** A window's own storage has the key of the answer that it showed last, for a reload. */
const LATEST = "gfsc.problem";

export interface Embedded extends protocol.Handout {
  /** As the page has it. */
  text: string;
}

export class Handout {
  readonly unit: protocol.Unit;
  readonly answers: Answer[];
  readonly checker: Checker;
  /** The one whose problem is shown. */
  readonly current;
  /** Whether the editor has that answer, and not some other program. */
  readonly isAnswering = computed(() => this.workspace.guest.value === this.current.value);
  /** What a case has put in a program's boxes, so that another case may replace it without a word. */
  private readonly staged = new Set<string | null | undefined>([null, undefined, ""]);

  constructor(
    private readonly embedded: Embedded,
    private readonly workspace: Workspace,
    private readonly core: Core,
    compiler: WebAssembly.Module,
  ) {
    const { unit, starters } = embedded;
    this.unit = unit;
    this.answers = unit.problems.map((problem, number) => new Answer(unit.name, problem, starters[number]!));
    this.checker = new Checker(compiler, embedded.text, this.answers);
    const latest = ifAllowed(() => sessionStorage.getItem(LATEST));
    this.current = signal(this.answers.find(({ key }) => key === latest) ?? this.answers[0]!);
    if (!location.hash.includes("code=")) this.choose(this.current.value);
    void this.checker.recheck();
    if (this.strays().some(({ id }) => id.startsWith(`[${JSON.stringify(unit.name)},`))) {
      const text =
        "You have answered a problem that this hand-out does not have under that name. Open has that answer.";
      notices.show({ topic: "files", text, holds: workspace.whileUnchanged() });
    }

    const isUnsaved = computed(() => this.answers.some((answer) => answer.isUnsaved.value));
    addEventListener("beforeunload", (event) => isUnsaved.value && event.preventDefault());
    effect(() => {
      const text = "This browser will not store your work, or has no more room. Press Hand in before you leave.";
      if (isUnsaved.value)
        untracked(() => notices.show({ topic: "storage", tone: "warning", text, holds: () => isUnsaved.value }));
    });
  }

  /** Stored answers that are not this hand-out's. A teacher may have renamed the unit or a problem. */
  strays(): Kept[] {
    return storedAnswers.all().filter(({ id }) => !this.answers.some(({ key }) => key === id));
  }

  choose(answer: Answer): void {
    batch(() => {
      if (this.workspace.guest.value === answer || this.workspace.host(answer)) this.current.value = answer;
    });
    ifAllowed(() => sessionStorage.setItem(LATEST, this.current.value.key));
  }

  /** Makes the open program the answer to the problem that is shown. */
  adoptOpenProgram(): void {
    const [{ files, ...rest }, answer] = [this.workspace.program.value, this.current.value];
    // Bytecode comes as its listing, and the grader knows an answer by its file's name.
    const [main, ...imports] = files.map(({ name, text }) => ({ name, text }));
    const name = imports.length > 0 ? files[0].name : answer.starter.files[0].name;
    this.choose(answer);
    const program = answer.fitted({ ...rest, files: [{ name, text: main!.text }, ...imports] });
    if (this.isAnswering.value) this.replace(program, `This is now your answer to “${answer.problem.title}”.`);
  }

  startAgain(): void {
    this.replace(this.current.value.starter, "This is the starter again.");
  }

  /** Gives the answer the start and the input of one case. Says whether it could. */
  async stage(caseNumber: number): Promise<boolean> {
    const answer = this.current.value;
    this.choose(answer);
    let staging: protocol.Staging;
    try {
      const given = {
        problem: this.answers.indexOf(answer),
        case: caseNumber,
        program: sourceOf(answer.program.value),
      };
      // The instance that the page opened it in may have been replaced since.
      await this.core.ask("openHandout", this.embedded.text);
      staging = await this.core.ask("stageCase", given);
    } catch (error) {
      this.warn(`This case cannot be opened: ${Refusal.of(error).message}`);
      return false;
    }
    if (this.workspace.guest.value !== answer) return false;
    const staged = (own: Program): Program => withGiven(withGiven(own, "set", staging.set), "input", staging.input);
    const own = answer.program.value;
    this.staged.add(staging.set).add(staging.input);
    this.workspace.checks.value = staging.checks;
    if (this.staged.has(own.set) && this.staged.has(own.input)) answer.change(staged);
    else this.workspace.revise(staged(own), "The case has replaced your input and starting values.");
    return true;
  }

  async handIn(): Promise<void> {
    try {
      const name = await saveHandIn(this.unit.name, this.answers, this.core);
      const saved = this.answers.map(({ program }) => program.value.files);
      const done = this.answers.filter((answer) => this.checker.isDone(answer)).length;
      const sentences = [
        `Saved “${name}” among your downloads. Nothing has been sent: give that file to your teacher.`,
      ];
      if (done < saved.length) sentences.push(`So far ${done} of ${counted(saved.length, "problem")} passed Check.`);
      if (!this.isAnswering.value)
        sentences.push("The program in the editor is not one of your answers, so it is not in the file.");
      const text = sentences.join(" ");
      // After a change, the file no longer has the latest work.
      const holds = (): boolean => this.answers.every(({ program }, number) => program.value.files === saved[number]);
      notices.show({ topic: "saving", text, holds });
    } catch (error) {
      this.warn(`Nothing was saved, since ${Refusal.of(error).message}.`);
    }
  }

  restore(handIn: protocol.HandIn): void {
    this.choose(this.current.value);
    restore(handIn, this.unit.name, this.answers);
    void this.checker.recheck();
  }

  private replace(program: Program, news: string): void {
    const answer = this.current.value;
    const fate = answer.isTouched && answer.keepCopy() ? " Open has a copy of your earlier answer." : "";
    this.workspace.revise(program, news + fate);
  }

  private warn(text: string): void {
    notices.show({ topic: "saving", tone: "warning", text, holds: this.workspace.whileUnchanged() });
  }
}
