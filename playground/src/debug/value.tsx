// A value, which leads back to the instruction that wrote it.

import type { ComponentChildren, JSX } from "preact";
import type { Addresses, Shown } from "../core/protocol";
import type { Debugging } from "./debugging";

interface Props {
  debugging: Debugging;
  /** The register that it is in, if it is not in memory. */
  register?: string;
  shown: Shown;
  /** If it is a part of a string. */
  wholeText?: Addresses | null;
  /** Whether the user has named its address. */
  isAsked?: boolean;
  /** To draw in place of its text. */
  children?: ComponentChildren;
}

/** A change is told as well as coloured. */
export function Value({ debugging, register, shown, wholeText, isAsked, children }: Props): JSX.Element {
  const { text, hasChanged, isWatched, location } = shown;
  if (!location) return <span class="value">{text}</span>;
  const described = `${register ?? `Address ${addressOf(shown)}`}: ${text}`;

  function intervene(event: MouseEvent): void {
    event.preventDefault();
    debugging.subject.value = register ?? String(addressOf(shown));
  }

  return (
    <button
      class={`${children ? "bar-of-value" : "value"}${hasChanged ? " changed" : ""}${isWatched ? " watched" : ""}`}
      aria-label={`${described}${hasChanged ? ", just changed" : ""}${isWatched ? ", watched" : ""}`}
      aria-current={isAsked || undefined}
      title={`${described}. Click to go back to what wrote it.`}
      onClick={() => debugging.order(wholeText ? { goToWriterOfText: wholeText } : { goToWriter: location })}
      onContextMenu={intervene}
    >
      {children ?? text}
    </button>
  );
}

export function addressOf({ location }: Shown): number {
  return location && "cell" in location ? location.cell : 0;
}
