// A program that the workspace shows, but whose storing is somebody else's affair.

import { signal, type ReadonlySignal } from "@preact/signals";
import type { Program } from "./program";

export type Edit = (program: Program) => Program;
/** Gives what an edit writes over, in a form that `===` compares. */
export type Replaced = (program: Program) => unknown;

export interface Guest {
  /** What the editor remembers its history under. With none, nothing of it is written anywhere. */
  readonly key: string | null;
  readonly program: ReadonlySignal<Program>;
  change(edit: Edit, replaced?: Replaced): void;
}

/** One that is never stored, however it is changed. */
export function unstored(first: Program): Guest {
  const program = signal(first);
  return { key: null, program, change: (edit) => (program.value = edit(program.value)) };
}
