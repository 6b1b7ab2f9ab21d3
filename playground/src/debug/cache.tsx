// A data cache, whose lines fill as the program uses memory.

import type { JSX } from "preact";
import type { CacheView } from "../core/protocol";
import { Select } from "../ui/controls";
import { counted } from "../ui/prose";
import type { CacheShape, Debugging } from "./debugging";

function choices(numbers: number[], label: (number: number) => string): Record<string, string> {
  return Object.fromEntries(numbers.map((number) => [number, label(number)]));
}

export function Cache({ debugging, view }: { debugging: Debugging; view: CacheView }): JSX.Element | null {
  const shape = debugging.cache.value;
  if (!shape) return null;
  const { lines, words, ways, write } = shape;

  function reshape(change: Partial<CacheShape>): void {
    const changed = { lines, words, ways, write, ...change };
    debugging.cache.value = { ...changed, ways: Math.min(changed.ways, changed.lines) };
  }

  const mapping = (own: number): string =>
    own === 1 ? "direct-mapped" : own === lines ? "fully associative" : `${own}-way`;
  const allWays = [1, 2, 4, 8, 16, 32].filter((own) => own <= lines);
  return (
    <section class="cache" aria-label="Cache">
      <div class="row tight">
        <h2>Cache</h2>
        <Select
          label="Lines"
          options={choices([2, 4, 8, 16, 32], (own) => counted(own, "line"))}
          chosen={String(lines)}
          onChoose={(own) => reshape({ lines: Number(own) })}
        />
        <Select
          label="Words in a line"
          options={choices([1, 2, 4, 8, 16], (own) => `of ${counted(own, "word")}`)}
          chosen={String(words)}
          onChoose={(own) => reshape({ words: Number(own) })}
        />
        <Select
          label="Mapping"
          options={choices(allWays, mapping)}
          chosen={String(ways)}
          onChoose={(own) => reshape({ ways: Number(own) })}
        />
        <Select
          label="Writes"
          options={{ through: "write-through", back: "write-back" }}
          chosen={write}
          onChoose={(own) => reshape({ write: own })}
        />
      </div>
      <ol>
        {view.lines.map(({ number, set, addresses, isDirty, hasHit }) => (
          <li key={number} class={hasHit === null ? undefined : hasHit ? "hit" : "miss"}>
            <span class="quiet">{ways === 1 ? `line ${number}:` : `set ${set}:`}</span>
            {addresses === null ? <i class="quiet">empty</i> : <span>{addresses}</span>}
            {isDirty && <span class="tag">dirty</span>}
          </li>
        ))}
      </ol>
      <p class="traffic">
        <b>{view.totals}</b> {view.news && `This step: ${view.news}`}
      </p>
    </section>
  );
}
