// The user's programs, each under a key of its own so that two windows never write over each other's.
//
// This is a stored format. Every page that is opened from a file may share this storage, so nothing in it is trusted.

import { ifAllowed } from "../browser";
import type { ProgramFile } from "../core/protocol";
import type { Program } from "./program";

const PREFIX = "gfsc.program.1.";

export interface Kept {
  id: string;
  /** In milliseconds since 1970. */
  savedAt: number;
  program: Program;
}

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** Says whether the browser has taken it. */
export function keep({ id, ...rest }: Kept): boolean {
  const write = (): boolean => {
    localStorage.setItem(PREFIX + id, JSON.stringify(rest));
    return true;
  };
  return ifAllowed(write) ?? false;
}

export function forget(id: string): void {
  ifAllowed(() => localStorage.removeItem(PREFIX + id));
}

export function find(id: string): Kept | undefined {
  return ifAllowed(() => {
    const { savedAt, program } = JSON.parse(localStorage.getItem(PREFIX + id) ?? "") as Kept;
    const isWhole =
      typeof savedAt === "number" &&
      typeof program.language === "string" &&
      (program.input === null || typeof program.input === "string") &&
      program.files.length > 0 &&
      program.files.every(isFile);
    return isWhole ? { id, savedAt, program } : undefined;
  });
}

/** The latest first. */
export function all(): Kept[] {
  const keys = ifAllowed(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  return ids.flatMap((id) => find(id) ?? []).sort((first, second) => second.savedAt - first.savedAt);
}

/** Calls `listener` when another window has changed a program. */
export function onChange(listener: (id: string) => void): void {
  addEventListener("storage", ({ key }) => {
    if (key?.startsWith(PREFIX)) listener(key.slice(PREFIX.length));
  });
}

function isFile({ name, text, bytes }: ProgramFile): boolean {
  return typeof name === "string" && typeof text === "string" && (bytes === undefined || Array.isArray(bytes));
}
