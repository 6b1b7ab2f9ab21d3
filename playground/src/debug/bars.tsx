// Memory as bars, so that a sort can be seen sorting.

import type { JSX } from "preact";
import type { Cell, MemoryPage } from "../core/protocol";
import { addressOf, nameOf, spoken } from "./value";
import type { Debugging } from "./debugging";

/** Values that are this many times all the others are instructions or addresses, and would flatten the data. */
const OUT_OF_SCALE = 1000;
/** A longer stretch of nothing at either end is left out. */
const LONGEST_MARGIN = 3;
const MOST_LABELLED = 20;

export function Bars({ debugging, memory }: { debugging: Debugging; memory: MemoryPage }): JSX.Element {
  const numbers = memory.rows.filter(({ text }) => !text).flatMap(({ cells }) => cells);
  const limit = largestInScale(numbers);
  const isInScale = ({ size }: Cell): boolean => size !== null && Math.abs(size) <= limit;
  const cells = trimmed(numbers, (cell) => cell.hasChanged || (cell.size !== 0 && isInScale(cell)));
  const sizes = cells.filter(isInScale).map(({ size }) => size ?? 0);
  const [top, bottom] = [Math.max(0, ...sizes), Math.min(0, ...sizes)];
  const percent = (size: number): string => `${(100 * size) / (top - bottom || 1)}%`;
  const isLabelled = cells.length <= MOST_LABELLED;

  function bar(cell: Cell): JSX.Element {
    const { size, location, text, hasChanged } = cell;
    const style = { height: percent(Math.abs(size ?? 0)), bottom: percent(Math.min(0, size ?? 0) - bottom) };
    return (
      <button
        key={addressOf(cell)}
        class={hasChanged ? "bar-of-value changed" : "bar-of-value"}
        aria-label={spoken(nameOf(cell), cell)}
        title={`${nameOf(cell)}: ${text}`}
        onClick={() => location && debugging.order({ goToWriter: location })}
      >
        <span class="track">
          {isInScale(cell) ? <span class="fill" style={style} /> : <span class="fill beyond" />}
        </span>
        {isLabelled && <span class="label">{text}</span>}
      </button>
    );
  }

  const [first, last] = [cells[0], cells.at(-1)];
  if (!first || !last) return <p class="quiet">There are no numbers here.</p>;
  return (
    <>
      <div class={isLabelled ? "bars" : "bars dense"}>{cells.map(bar)}</div>
      <p class="quiet caption">
        Addresses {addressOf(first)} to {addressOf(last)}
      </p>
    </>
  );
}

function largestInScale(cells: Cell[]): number {
  const sizes = [...new Set(cells.map(({ size }) => Math.abs(size ?? 0)))].filter((size) => size > 0);
  sizes.sort((first, second) => first - second);
  // One or two small values, such as counters, are no data to scale by.
  return sizes.find((size, index) => index >= 2 && (sizes[index + 1] ?? 0) > OUT_OF_SCALE * size) ?? Infinity;
}

function trimmed(cells: Cell[], matters: (cell: Cell) => boolean): Cell[] {
  const [first, end] = [cells.findIndex(matters), cells.findLastIndex(matters) + 1];
  if (first < 0) return cells;
  return cells.slice(first > LONGEST_MARGIN ? first : 0, cells.length - end > LONGEST_MARGIN ? end : cells.length);
}
