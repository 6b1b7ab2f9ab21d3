// What a window remembers of a program besides its text, through a reload or a visit to another program.
//
// It lasts only as long as the window, so it is no stored format. Losing it loses no text.

import { ifAllowed } from "../browser";
import type { Snapshot } from "./document";

const PREFIX = "gfsc.editor.";
/** In characters. A window's storage holds a few times as many. */
const LONGEST = 1 << 20;

/** `program` is its key. Nothing is written of one that has none. */
export function remember(program: string | null, snapshots: Snapshot[]): void {
  if (program === null) return;
  const json = JSON.stringify(snapshots);
  const write = (): boolean => {
    sessionStorage.setItem(PREFIX + program, json.length <= LONGEST ? json : "[]");
    return true;
  };
  if (ifAllowed(write)) return;
  // The other programs make room.
  const keys = ifAllowed(() => Object.keys(sessionStorage)) ?? [];
  for (const key of keys.filter((key) => key.startsWith(PREFIX))) sessionStorage.removeItem(key);
  ifAllowed(write);
}

export function recall(program: string | null, file: string): Snapshot | undefined {
  if (program === null) return undefined;
  return ifAllowed(() => {
    const snapshots = JSON.parse(sessionStorage.getItem(PREFIX + program) ?? "[]") as Snapshot[];
    return snapshots.find(({ name }) => name === file);
  });
}
