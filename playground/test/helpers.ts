// What the tests in either browser use.

import assert from "node:assert/strict";

/** In milliseconds. It only keeps a test that has failed from waiting for ever. */
export const PATIENCE = Number(process.env.PATIENCE ?? 60_000);

export function link(lang: string, code: string, input?: string) {
  const rest = input === undefined ? "" : `&input=${encodeURIComponent(input)}`;
  return `#lang=${lang}&code=${encodeURIComponent(code)}${rest}`;
}

/** Waits until `read` gives what is expected. */
export async function eventually(read: () => Promise<unknown>, expected: unknown) {
  for (const deadline = Date.now() + PATIENCE; ;) {
    const actual = await read();
    try {
      return expected instanceof RegExp ? assert.match(String(actual), expected) : assert.deepEqual(actual, expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  }
}
