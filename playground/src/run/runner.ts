// Runs the program. The page asks for one slice after another, so a flood of output can never pile up.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { Core, Refusal } from "../core/core";
import type { End, LineCount, Typed } from "../core/protocol";
import { startOf } from "../work/program";
import type { Workspace } from "../work/workspace";
import { AT_REST, IN_MOTION, Transcript, type Excerpt } from "./transcript";

const MILLISECONDS_BETWEEN_PAINTS = 80;
const MILLISECONDS_BETWEEN_COUNTS = 400;

export type Phase =
  { is: "idle" | "running" | "waiting" | "stopped" } | { is: "ended"; end: End } | { is: "refused"; refusal: Refusal };

export class Runner {
  readonly phase = signal<Phase>({ is: "idle" });
  readonly isActive = computed(() => ["running", "waiting"].includes(this.phase.value.is));
  readonly steps = signal(0);
  readonly excerpt = signal<Excerpt>({ pieces: [], isCut: false });
  /** Whether the program and the checks are still as they were run, so that its places and steps mean something. */
  readonly isCurrent = signal(false);
  /** Whether the program has asked for input, and may yet be given more. */
  readonly takesInput = signal(false);
  readonly unsent = signal("");
  /** What has been sent while the program was busy. Each is given when it next asks. */
  readonly typedAhead = signal<Typed[]>([]);
  readonly isCounting = signal(false);
  /** Those of the latest run, if it was counted. */
  readonly counts = signal<LineCount[]>([]);
  /** With this, the debugger can repeat the run. */
  typed: Typed[] = [];

  private core: Core | null = null;
  private transcript = new Transcript();
  private decoder = new TextDecoder();

  constructor(
    private readonly workspace: Workspace,
    private readonly compiler: WebAssembly.Module,
  ) {
    effect(() => {
      void [workspace.program.value, workspace.checks.value];
      this.isCurrent.value = false;
    });
    effect(() => {
      void workspace.openings.value;
      untracked(() => this.clear({ is: "idle" }));
    });
  }

  async run(): Promise<void> {
    this.clear({ is: "running" });
    this.isCurrent.value = true;
    const core = (this.core = new Core(this.compiler));
    try {
      await core.ask("run", {
        ...startOf(this.workspace.program.value, this.workspace.checks.value),
        isCounted: this.isCounting.value,
      });
    } catch (error) {
      return this.refuse(error);
    }
    await this.advance(core);
  }

  async give(typed: Typed): Promise<void> {
    this.typedAhead.value = [...this.typedAhead.value, typed];
    if (typed.isTheLast) this.takesInput.value = false;
    if (!this.core || this.phase.value.is !== "waiting") return;
    this.phase.value = { is: "running" };
    await this.advance(this.core, this.nextTyped());
  }

  stop(): void {
    if (this.isActive.value) this.finish({ is: "stopped" });
  }

  private nextTyped(): Typed | null {
    const [typed, ...rest] = this.typedAhead.value;
    if (!typed) return null;
    this.typedAhead.value = rest;
    this.typed.push(typed);
    this.transcript.add("typed", typed.text);
    return typed;
  }

  private async advance(core: Core, typed: Typed | null = null): Promise<void> {
    try {
      for (let [painted, counted] = [0, 0]; ;) {
        const { output, steps, isWaiting, end } = await core.ask("advance", { typed });
        this.transcript.add("output", this.decoder.decode(new Uint8Array(output), { stream: !end }));
        this.steps.value = steps;
        if (this.isCounting.value && (end || isWaiting || performance.now() - counted > MILLISECONDS_BETWEEN_COUNTS)) {
          this.counts.value = await core.ask("counts", null);
          counted = performance.now();
        }
        if (end) return this.finish({ is: "ended", end }, end.report);
        typed = isWaiting ? this.nextTyped() : null;
        if (isWaiting && !typed) {
          this.takesInput.value = true;
          return this.show({ is: "waiting" });
        }
        if (performance.now() - painted < MILLISECONDS_BETWEEN_PAINTS) continue;
        this.excerpt.value = this.transcript.latest(IN_MOTION);
        painted = performance.now();
      }
    } catch (error) {
      this.refuse(error);
    }
  }

  private clear(phase: Phase): void {
    // A program may well print the mark that a decoder would drop.
    [this.transcript, this.decoder, this.typed] = [new Transcript(), new TextDecoder("utf-8", { ignoreBOM: true }), []];
    [this.steps.value, this.counts.value] = [0, []];
    this.finish(phase);
  }

  private refuse(error: unknown): void {
    const refusal = Refusal.of(error);
    this.finish({ is: "refused", refusal }, refusal.report);
  }

  private finish(phase: Phase, report = ""): void {
    this.core?.end();
    this.core = null;
    this.takesInput.value = false;
    this.typedAhead.value = [];
    this.unsent.value = "";
    this.transcript.addReport(report);
    this.show(phase);
  }

  private show(phase: Phase): void {
    batch(() => {
      this.phase.value = phase;
      this.excerpt.value = this.transcript.latest(phase.is === "running" ? IN_MOTION : AT_REST);
    });
  }
}
