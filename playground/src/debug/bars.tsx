// An array as bars, so that a sort can be seen sorting.

import type { JSX } from "preact";
import type { Cell } from "../core/protocol";
import { Roving } from "../ui/roving";
import { Value, addressOf } from "./value";
import type { Debugging } from "./debugging";

const MOST_LABELLED = 20;

export function Bars({ debugging, cells }: { debugging: Debugging; cells: Cell[] }): JSX.Element {
  const sizes = cells.map(heightOf);
  const [top, bottom] = [Math.max(0, ...sizes), Math.min(0, ...sizes)];
  const percent = (size: number): string => `${(100 * size) / (top - bottom || 1)}%`;
  const isLabelled = cells.length <= MOST_LABELLED;

  function bar(cell: Cell): JSX.Element {
    const [{ value, isAsked }, size] = [cell, heightOf(cell)];
    const style = { height: percent(Math.abs(size)), bottom: percent(Math.min(0, size) - bottom) };
    return (
      <Value key={addressOf(value)} debugging={debugging} shown={value} isAsked={isAsked}>
        <span class="track">
          <span class="fill" style={style} />
        </span>
        {isLabelled && <span class="label">{value.text}</span>}
      </Value>
    );
  }

  const [first, last] = [cells[0], cells.at(-1)];
  if (!first || !last) return <p class="quiet">There are no numbers here.</p>;
  return (
    <>
      <Roving class={isLabelled ? "bars" : "bars dense"}>{cells.map(bar)}</Roving>
      <p class="quiet caption">
        Addresses {addressOf(first.value)} to {addressOf(last.value)}
      </p>
    </>
  );
}

/** An infinity, or a float that is no number, has no height. */
function heightOf({ size }: Cell): number {
  return size ?? 0;
}
