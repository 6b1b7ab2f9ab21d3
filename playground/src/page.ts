// All of the page's state, and what joins its parts.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { Builder } from "./compile/builder";
import type { Core } from "./core/core";
import type { Language, Order } from "./core/protocol";
import { Editor } from "./editor/editor";
import { marksOfFault, type Mark } from "./editor/marks";
import { Runner } from "./run/runner";
import { Debugging } from "./debug/debugging";
import { Desk, type Tray } from "./teach/desk";
import { Lookup } from "./ui/lookup";
import { notices } from "./ui/notices";
import { openAsPrograms, readHandIn } from "./unit/hand-in";
import { Handout, type Embedded } from "./unit/handout";
import type { Chosen } from "./work/dropped";
import { openFiles } from "./work/files";
import { unstored } from "./work/guest";
import type { Program } from "./work/program";
import { save } from "./work/saving";
import { Workspace } from "./work/workspace";

export const VIEWS = { console: "Console", debug: "Debug", compile: "Compile", reference: "Reference" };
/** Only a hand-out has a problem to show. */
export type View = keyof typeof VIEWS | "problem";

export class Page {
  /** What is beside the editor. */
  readonly view = signal<View>("console");
  readonly workspace: Workspace;
  readonly editor: Editor;
  readonly runner: Runner;
  readonly debugging: Debugging;
  readonly builder: Builder;
  readonly lookup: Lookup;
  /** A page has one of these two: it is a student's hand-out, or else a teacher may use it. */
  readonly handout: Handout | null;
  readonly desk: Desk | null;
  /** The student whose program a teacher opened last. */
  author = "";

  /** `core` lasts as long as the page. Each run and build has one of its own. */
  constructor(
    compiler: WebAssembly.Module,
    private readonly core: Core,
    languages: [Language, ...Language[]],
    embedded: Embedded | null,
  ) {
    const isDebugging = computed(() => this.view.value === "debug");
    const isCompiling = computed(() => this.view.value === "compile");
    this.workspace = new Workspace(languages, core);
    this.editor = new Editor(this.workspace, core);
    this.runner = new Runner(this.workspace, compiler);
    this.debugging = new Debugging(this.workspace, compiler, this.editor.breakpoints, isDebugging);
    this.builder = new Builder(this.workspace, compiler, isCompiling);
    this.lookup = new Lookup(this.workspace, core);
    this.handout = embedded && new Handout(embedded, this.workspace, core, compiler);
    this.desk = embedded ? null : new Desk(compiler);
    if (this.handout?.isAnswering.value) this.view.value = "problem";
    effect(() => {
      const marks = this.marks();
      this.editor.takesBreakpoints = isDebugging.value;
      // The editor cannot be changed while it is telling of a change.
      queueMicrotask(() => untracked(() => this.editor.mark(marks)));
    });
    effect(() => {
      const place = this.debugging.found.value;
      if (place) queueMicrotask(() => this.editor.goTo(place));
    });
    effect(() => {
      const { isCounting, isCurrent, counts } = this.runner;
      const shown = isCounting.value && isCurrent.value ? counts.value : [];
      queueMicrotask(() => untracked(() => this.editor.showCounts(shown)));
    });
  }

  run(): void {
    this.view.value = "console";
    void this.runner.run();
  }

  runAs(language: string): void {
    this.workspace.correctLanguage(language);
    this.run();
  }

  /** Repeats the latest run in the debugger, as far as its fault. */
  debugTheFault(): void {
    this.debug([...this.runner.typed.map((give) => ({ give })), "goToTheEnd"]);
  }

  check(): void {
    if (!this.handout?.isAnswering.value) return;
    this.view.value = "problem";
    void this.handout.checker.check(this.handout.current.value);
  }

  /** Opens a case of the hand-out's problem in the debugger. */
  async debugCase(number: number): Promise<void> {
    if (await this.handout?.stage(number)) this.debug([]);
  }

  /** For a teacher. The program is not stored, even if it is changed. */
  debugStudent(author: string, program: Program, checks: boolean): void {
    this.author = author;
    if (!this.desk || !this.workspace.host(unstored(program))) return;
    [this.desk.isShown.value, this.workspace.checks.value] = [false, checks];
    this.debug([]);
  }

  /** Whether the editor has a student's program, which a teacher is looking at. */
  get isReviewing(): boolean {
    return this.desk !== null && this.workspace.guest.value !== null;
  }

  /** At the cursor. Only the debugger has breakpoints, so it is shown. */
  toggleBreakpoint(): void {
    this.view.value = "debug";
    this.editor.toggleBreakpoint();
  }

  /** They may be a unit or a class, a hand-in file, or programs. With a `tray`, a teacher has said which. */
  async openFiles(chosen: Chosen[], tray?: Tray): Promise<void> {
    if (await this.desk?.take(chosen, tray)) return;
    try {
      const handIn = chosen.length === 1 && chosen[0] && (await readHandIn(chosen[0], this.core));
      if (!handIn) await openFiles(chosen, this.workspace, this.core);
      else if (this.handout) this.handout.restore(handIn);
      else openAsPrograms(handIn, this.workspace);
    } catch (error) {
      const text = (error as Error).message;
      notices.show({ topic: "files", tone: "warning", text, holds: this.workspace.whileUnchanged() });
    }
  }

  save(): void {
    void save(this.workspace, this.core);
  }

  private debug(first: Order[]): void {
    batch(() => {
      void this.debugging.start(first);
      this.view.value = "debug";
    });
    // The button that had the focus has gone, and the tab may not have been drawn yet.
    setTimeout(() => document.getElementById("view-debug")?.focus());
  }

  private marks(): Mark[] {
    if (this.view.value === "compile") return [{ place: this.editor.cursor.value, kind: "lit" }];
    if (this.view.value !== "debug") {
      const phase = this.runner.phase.value;
      return phase.is === "ended" && this.runner.isCurrent.value ? marksOfFault(phase.end) : [];
    }
    const moment = this.debugging.moment.value;
    if (!moment?.place || !this.debugging.isCurrent.value || moment.motion === "running") return [];
    if (moment.end) return marksOfFault(moment.end);
    const next: Mark = { place: moment.place, kind: "next" };
    return moment.landing ? [next, { place: moment.landing, kind: "landing" }] : [next];
  }
}
