// Compiles the program whenever it, or the stage that is wanted, has changed.

import { effect, signal, type ReadonlySignal } from "@preact/signals";
import { download } from "../browser";
import { Core, Refusal } from "../core/core";
import type { Given, Listing, Stage } from "../core/protocol";
import { notices } from "../ui/notices";
import { stem } from "../work/paths";
import { sourceOf, type Program } from "../work/program";
import type { Workspace } from "../work/workspace";
import { Layout, type Drawing } from "./layout";

export const STAGES = { ir: "IR", passes: "Passes", clif: "CLIF", assembly: "Assembly", graph: "Graph" };
export const PROCESSORS = { "x86_64-unknown-linux-gnu": "x86-64", "aarch64-unknown-linux-gnu": "AArch64" };
export const SYSTEMS = {
  "x86_64-pc-windows-gnu": "Windows",
  "x86_64-unknown-linux-gnu": "Linux",
  "aarch64-unknown-linux-gnu": "ARM Linux",
};

const USUAL_PROCESSOR = "x86_64-unknown-linux-gnu";
const BUILD_AFTER_AN_EDIT = 300;

export type Built = { listing: Listing } | { drawing: Drawing } | { refusal: Refusal };

/** Whether the stage has the switch for a processor. The others do not follow that. */
export function hasProcessor(stage: keyof typeof STAGES): boolean {
  return stage === "clif" || stage === "assembly";
}

export class Builder {
  readonly stage = signal<keyof typeof STAGES>("assembly");
  readonly pass = signal(0);
  readonly processor = signal<keyof typeof PROCESSORS>(USUAL_PROCESSOR);
  /** The latest result stays until the next has come. */
  readonly built = signal<Built | null>(null);
  readonly isBuilding = signal(false);
  readonly isLinking = signal(false);

  constructor(
    private readonly workspace: Workspace,
    private readonly compiler: WebAssembly.Module,
    isShown: ReadonlySignal<boolean>,
  ) {
    let latest: Program | null = null;
    effect(() => {
      if (!isShown.value) return void ([this.built.value, latest] = [null, null]);
      const [program, chosen] = [workspace.program.value, this.stage.value];
      const stage: Stage = chosen === "passes" ? { pass: this.pass.value } : chosen;
      const request = { program, stage, target: hasProcessor(chosen) ? this.processor.value : USUAL_PROCESSOR };
      const workers: { end(): void }[] = [];
      const timer = setTimeout(
        () => this.build(request, workers),
        latest && latest !== program ? BUILD_AFTER_AN_EDIT : 0,
      );
      [latest, this.isBuilding.value] = [program, true];
      return () => {
        clearTimeout(timer);
        workers.forEach((worker) => worker.end());
      };
    });
  }

  async download(target: keyof typeof SYSTEMS): Promise<void> {
    const [program, core] = [this.workspace.program.value, new Core(this.compiler)];
    // The name goes into a command that someone may paste.
    const name = stem(program.files[0].name).replace(/[^\p{L}\p{N}_]+/gu, "_");
    const isForWindows = SYSTEMS[target] === "Windows";
    const holds = this.workspace.whileUnchanged();
    this.isLinking.value = true;
    try {
      download(
        isForWindows ? `${name}.exe` : name,
        await core.ask("executable", { program: sourceOf(program), target }),
      );
      const command = isForWindows ? `.\\${name}.exe` : `chmod +x ${name} && ./${name}`;
      notices.show({
        topic: "executable",
        text: `In a terminal, in the folder that it is saved to: \`${command}\``,
        holds,
      });
    } catch (error) {
      const text = `No executable was made: ${Refusal.of(error).message.split("\n")[0]}`;
      notices.show({ topic: "executable", tone: "warning", text, holds });
    } finally {
      this.isLinking.value = false;
      core.end();
    }
  }

  /** It adds the workers that it starts to `workers`, so that they can be ended if their result is no longer wanted. */
  private async build(request: Given<"stage"> & { program: Program }, workers: { end(): void }[]): Promise<void> {
    try {
      const core = new Core(this.compiler);
      workers.push(core);
      const answer = await core.ask("stage", { ...request, program: sourceOf(request.program) });
      if ("graph" in answer) {
        const layout = new Layout();
        workers.push(layout);
        this.built.value = { drawing: await layout.draw(answer.graph) };
      } else {
        this.built.value = { listing: answer.listing };
      }
    } catch (error) {
      this.built.value = { refusal: Refusal.of(error) };
    }
    this.isBuilding.value = false;
    workers.forEach((worker) => worker.end());
  }
}
