// All of the page's state, and what joins its parts.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { Builder } from "./compile/builder";
import type { Core } from "./core/core";
import type { Language } from "./core/protocol";
import { Editor } from "./editor/editor";
import { marksOfFault, type Mark } from "./editor/marks";
import { Runner } from "./run/runner";
import { Debugging } from "./debug/debugging";
import { Lookup } from "./ui/lookup";
import type { Chosen } from "./work/dropped";
import { openFiles } from "./work/files";
import { save } from "./work/saving";
import { Workspace } from "./work/workspace";

export const VIEWS = { console: "Console", debug: "Debug", compile: "Compile", reference: "Reference" };

export class Page {
  /** What is beside the editor. */
  readonly view = signal<keyof typeof VIEWS>("console");
  readonly workspace: Workspace;
  readonly editor: Editor;
  readonly runner: Runner;
  readonly debugging: Debugging;
  readonly builder: Builder;
  readonly lookup: Lookup;

  /** `core` lasts as long as the page. Each run and build has one of its own. */
  constructor(
    compiler: WebAssembly.Module,
    private readonly core: Core,
    languages: [Language, ...Language[]],
  ) {
    const isDebugging = computed(() => this.view.value === "debug");
    const isCompiling = computed(() => this.view.value === "compile");
    this.workspace = new Workspace(languages, core);
    this.editor = new Editor(this.workspace, core);
    this.runner = new Runner(this.workspace, compiler);
    this.debugging = new Debugging(this.workspace, compiler, this.editor.breakpoints, isDebugging);
    this.builder = new Builder(this.workspace, compiler, isCompiling);
    this.lookup = new Lookup(this.workspace, core);
    effect(() => {
      const marks = this.marks();
      this.editor.takesBreakpoints = isDebugging.value;
      // The editor cannot be changed while it is telling of a change.
      queueMicrotask(() => untracked(() => this.editor.mark(marks)));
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
    batch(() => {
      void this.debugging.start([...this.runner.typed.map((give) => ({ give })), "goToTheEnd"]);
      this.view.value = "debug";
    });
    // The button that had the focus has gone.
    document.getElementById("view-debug")?.focus();
  }

  /** At the cursor. Only the debugger has breakpoints, so it is shown. */
  toggleBreakpoint(): void {
    this.view.value = "debug";
    this.editor.toggleBreakpoint();
  }

  openFiles(files: Chosen[]): void {
    void openFiles(files, this.workspace, this.core);
  }

  save(): void {
    void save(this.workspace, this.core);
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
