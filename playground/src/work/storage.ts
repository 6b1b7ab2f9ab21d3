// The user's programs and answers, each under a key of its own. Any number of windows may have one open.
//
// This is a stored format. Every page that is opened from a file may share this storage, so nothing in it is trusted.

import { signal } from "@preact/signals";
import { ifAllowed } from "../browser";
import type { ProgramFile } from "../core/protocol";
import { GIVENS, type Program } from "./program";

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

class Shelf {
  constructor(private readonly prefix: string) {}

  /** Stores the next version after `earlier`, or else a new program. Gives nothing if the browser will not take it. */
  keep(program: Program, earlier: Kept | null, id: string = earlier?.id ?? newId()): Kept | undefined {
    const stored = { savedAt: Math.max(Date.now(), (earlier?.savedAt ?? 0) + 1), follows: earlier?.savedAt, program };
    const json = JSON.stringify(stored);
    return ifAllowed(() => {
      localStorage.setItem(this.prefix + id, json);
      changes.value++;
      return { ...stored, id, json };
    });
  }

  forget(id: string): void {
    ifAllowed(() => localStorage.removeItem(this.prefix + id));
    changes.value++;
  }

  /** The latest version. */
  find(id: string): Kept | undefined {
    return parsed(id, this.read(id));
  }

  isLatest({ id, json }: Kept): boolean {
    return this.read(id) === json;
  }

  /** The latest first. A view that calls this is drawn again when they change. */
  all(): Kept[] {
    void changes.value;
    const keys = ifAllowed(() => Object.keys(localStorage)) ?? [];
    const ids = keys.filter((key) => key.startsWith(this.prefix)).map((key) => key.slice(this.prefix.length));
    return ids.flatMap((id) => this.find(id) ?? []).sort((first, second) => second.savedAt - first.savedAt);
  }

  /** Whether another window has replaced `own` without having seen it, as when two write in the same moment. */
  hasOverwritten({ key, oldValue, newValue }: StorageEvent, own: Kept): boolean {
    const follows =
      key === this.prefix + own.id && oldValue === own.json ? parsed(own.id, newValue)?.follows : undefined;
    return follows !== undefined && follows !== own.savedAt;
  }

  private read(id: string): string | null {
    return ifAllowed(() => localStorage.getItem(this.prefix + id)) ?? null;
  }
}

export const storage = new Shelf("gfsc.program.1.");
/** The ID of an answer to a hand-out's problem is the JSON of two strings: the unit's name and the problem's. */
export const storedAnswers = new Shelf("gfsc.answer.1.");

function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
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
      [program.machine, program.untouched].every((list) => Array.isArray(list ?? [])) &&
      program.files.length > 0 &&
      program.files.every(isFile);
    return isWhole ? { id, json, savedAt, follows, program } : undefined;
  });
}

function isFile({ name, text, bytes }: ProgramFile): boolean {
  return typeof name === "string" && typeof text === "string" && (bytes === undefined || Array.isArray(bytes));
}
