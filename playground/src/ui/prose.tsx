// Words for people.

import type { JSX } from "preact";
import type { Place } from "../core/protocol";
import { forThePage } from "./advice";

/** The compiler's messages have code between backquotes, and no other markup. */
export function Prose({ text }: { text: string }): JSX.Element {
  return (
    <>
      {forThePage(text)
        .split(/`([^`]+)`/)
        .map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}
    </>
  );
}

export function spelt(count: number): string {
  return count.toLocaleString("en");
}

export function counted(count: number, noun: string): string {
  return `${spelt(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** With the file's name, unless that is `usual`. */
export function described({ file, line }: Place, usual: string): string {
  return `line ${line + 1}${file === usual ? "" : ` of ${file}`}`;
}
