// One page of memory, as a table or as bars.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { MemoryPage, MemoryWindow } from "../core/protocol";
import { Button, Segments, Switch } from "../ui/controls";
import { spelt } from "../ui/prose";
import { Bars } from "./bars";
import { Value, nameOf } from "./value";
import type { Debugging } from "./debugging";

/** In pixels, roughly. They decide between five columns and ten. */
const ADDRESS_WIDTH = 60;
const CHARACTER_WIDTH = 8;

interface Props {
  debugging: Debugging;
  memory: MemoryPage;
}

export function Memory({ debugging, memory }: Props): JSX.Element {
  const { rows, page, pages, isUnderstood } = memory;
  const [window, section] = [debugging.window.value, useRef<HTMLElement>(null)];
  const look = (change: Partial<MemoryWindow>): unknown =>
    (debugging.window.value = { ...debugging.window.value, ...change });
  // It only grows, so that the table does not keep changing its shape.
  const longest = useRef(0);
  const numbers = rows.filter(({ text }) => !text).flatMap(({ cells }) => cells);
  longest.current = Math.max(longest.current, ...numbers.map(({ text }) => text.length));
  useLayoutEffect(() => {
    const needed = ADDRESS_WIDTH + 10 * CHARACTER_WIDTH * (Math.max(longest.current, 4) + 2);
    const observer = new ResizeObserver(([entry]) => {
      const columns = (entry?.contentRect.width ?? 0) < needed ? 5 : 10;
      if (columns !== debugging.window.value.columns) look({ columns, page: null });
    });
    if (section.current) observer.observe(section.current);
    return () => observer.disconnect();
  }, [longest.current]);

  return (
    <section ref={section} class="memory" aria-label="Memory">
      <div class="row heading">
        <h2>Memory</h2>
        <Switch
          label="Hex"
          isOn={debugging.isHexadecimal.value}
          onChange={(isOn) => (debugging.isHexadecimal.value = isOn)}
        />
        <Segments
          label="Draw memory as"
          options={{ numbers: "Numbers", bars: "Bars" }}
          chosen={window.asBars ? "bars" : "numbers"}
          onChoose={(form) => look({ asBars: form === "bars", page: null })}
        />
      </div>
      {memory.isArray ? (
        <Bars debugging={debugging} cells={rows[0]?.cells ?? []} />
      ) : rows.length === 0 ? (
        <p class="quiet">Nothing is stored yet.</p>
      ) : (
        <Table debugging={debugging} memory={memory} />
      )}
      {pages > 1 && (
        <div class="row paging">
          <Button
            icon="back"
            label="Lower addresses"
            isBare
            isIdle={page === 0}
            onClick={() => look({ page: page - 1 })}
          />
          <span class="quiet">
            {spelt(page + 1)} of {spelt(pages)}
          </span>
          <Button
            icon="forward"
            label="Higher addresses"
            isBare
            isIdle={page + 1 === pages}
            onClick={() => look({ page: page + 1 })}
          />
          <input
            aria-label="Show memory at"
            placeholder="Address or register"
            aria-invalid={!isUnderstood}
            spellcheck={false}
            value={window.at}
            onInput={(event) => look({ at: event.currentTarget.value, page: null })}
          />
          {(window.page !== null || window.at !== "") && (
            <Button label="Follow the changes" onClick={() => look({ at: "", page: null })} />
          )}
        </div>
      )}
    </section>
  );
}

function Table({ debugging, memory }: Props): JSX.Element {
  const { columns } = debugging.window.value;
  const holder = useRef<HTMLDivElement>(null);
  // Only this box scrolls to keep a change in view, and never the page around it.
  useLayoutEffect(() => {
    const [box, row] = [holder.current, holder.current?.querySelector(".changed")?.closest("tr")];
    if (!box || !row) return;
    const lowest = row.offsetTop + row.offsetHeight - box.clientHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, lowest), row.offsetTop);
  }, [memory]);
  return (
    <div ref={holder} class="cells">
      <table>
        <tbody>
          {memory.rows.map(({ address, cells, text, note }) => (
            <tr key={address}>
              <th scope="row">{address}</th>
              {cells.map((cell) => (
                <td colSpan={text ? columns : 1} class={text ? "text" : undefined}>
                  <Value debugging={debugging} name={nameOf(cell)} shown={cell} wholeText={text} />
                </td>
              ))}
              {note && (
                <td class="note" colSpan={columns - 1}>
                  {note}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
