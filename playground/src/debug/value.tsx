// A value, which leads back to the instruction that wrote it.

import type { JSX } from "preact";
import type { Addresses, Shown } from "../core/protocol";
import type { Debugging } from "./debugging";

interface Props {
  debugging: Debugging;
  /** Where it is. */
  name: string;
  shown: Shown;
  /** If it is a part of a string. */
  wholeText?: Addresses | null;
  /** Whether the user has named its address. */
  isAsked?: boolean;
}

/** A change is told as well as coloured. */
export function Value({ debugging, name, shown, wholeText, isAsked }: Props): JSX.Element {
  const { text, hasChanged, location } = shown;
  if (!location) return <span class="value">{text}</span>;
  return (
    <button
      class={hasChanged ? "value changed" : "value"}
      aria-label={spoken(name, shown)}
      aria-current={isAsked || undefined}
      title="Go back to what wrote this"
      onClick={() => debugging.order(wholeText ? { goToWriterOfText: wholeText } : { goToWriter: location })}
    >
      {text}
    </button>
  );
}

/** For a screen reader. */
export function spoken(name: string, { text, hasChanged }: Shown): string {
  return `${name}: ${text}${hasChanged ? ", just changed" : ""}`;
}

export function addressOf({ location }: Shown): number {
  return location && "cell" in location ? location.cell : 0;
}

export function nameOf(cell: Shown): string {
  return `Address ${addressOf(cell)}`;
}
