// The user's programs, each under a key of its own. Any number of windows may have one open.
//
// This is a stored format. Every page that is opened from a file may share this storage, so nothing in it is trusted.

import { signal } from "@preact/signals";
import { ifAllowed } from "../browser";
import type { ProgramFile } from "../core/protocol";
import { GIVENS, type Program } from "./program";

const PREFIX = "gfsc.program.1.";

interface Stored {
  /** In milliseconds since 1970. It grows with each version of a program. */
  savedAt: number;
  /** The `savedAt` of the version that this one was made from. */
  follows?: number;
  program: Program;
}

/** One version of a program. */
export interface Kept extends Stored {
  id: string;
  json: string;
}

/** It counts the changes to the storage, from any window. */
const changes = signal(0);
addEventListener("storage", () => changes.value++);

/** Stores the next version after `earlier`, or else a new program. Gives nothing if the browser will not take it. */
export function keep(program: Program, earlier: Kept | null): Kept | undefined {
  const id = earlier?.id ?? crypto.getRandomValues(new Uint32Array(2)).join("-");
  const stored = { savedAt: Math.max(Date.now(), (earlier?.savedAt ?? 0) + 1), follows: earlier?.savedAt, program };
  const json = JSON.stringify(stored);
  return ifAllowed(() => {
    localStorage.setItem(PREFIX + id, json);
    changes.value++;
    return { ...stored, id, json };
  });
}

export function forget(id: string): void {
  ifAllowed(() => localStorage.removeItem(PREFIX + id));
  changes.value++;
}

/** The latest version. */
export function find(id: string): Kept | undefined {
  return parsed(id, read(id));
}

export function isLatest({ id, json }: Kept): boolean {
  return read(id) === json;
}

/** The latest first. A view that calls this is drawn again when they change. */
export function all(): Kept[] {
  void changes.value;
  const keys = ifAllowed(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  return ids.flatMap((id) => find(id) ?? []).sort((first, second) => second.savedAt - first.savedAt);
}

/** Whether another window has replaced `own` without having seen it, as when two write in the same moment. */
export function hasOverwritten({ oldValue, newValue }: StorageEvent, own: Kept): boolean {
  const follows = oldValue === own.json ? parsed(own.id, newValue)?.follows : undefined;
  return follows !== undefined && follows !== own.savedAt;
}

function read(id: string): string | null {
  return ifAllowed(() => localStorage.getItem(PREFIX + id)) ?? null;
}

function parsed(id: string, json: string | null): Kept | undefined {
  if (json === null) return undefined;
  return ifAllowed(() => {
    const { savedAt, follows, program } = JSON.parse(json) as Stored;
    const isWhole =
      typeof savedAt === "number" &&
      typeof program.language === "string" &&
      program.input !== undefined &&
      GIVENS.every(
        (given) => typeof (program[given] ?? "") === "string" && typeof (program.aside?.[given] ?? "") === "string",
      ) &&
      program.files.length > 0 &&
      program.files.every(isFile);
    return isWhole ? { id, json, savedAt, follows, program } : undefined;
  });
}

function isFile({ name, text, bytes }: ProgramFile): boolean {
  return typeof name === "string" && typeof text === "string" && (bytes === undefined || Array.isArray(bytes));
}
