// One page of memory, as a table or as bars.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { MemoryPage, MemoryWindow } from "../core/protocol";
import { Button, Segments, Switch } from "../ui/controls";
import { Prose, spelt } from "../ui/prose";
import { Roving } from "../ui/roving";
import { Bars } from "./bars";
import { Value, addressOf } from "./value";
import type { Debugging } from "./debugging";

/** In pixels, roughly. They decide between five columns and ten. */
const ADDRESS_WIDTH = 60;
const CHARACTER_WIDTH = 8;

interface Props {
  debugging: Debugging;
  memory: MemoryPage;
}

export function Memory({ debugging, memory }: Props): JSX.Element {
  const { rows, pages, problem } = memory;
  const [window, section] = [debugging.window.value, useRef<HTMLElement>(null)];
  const look = (change: Partial<MemoryWindow>): unknown =>
    (debugging.window.value = { ...debugging.window.value, ...change });
  // It only grows, so that the table does not keep changing its shape.
  const longest = useRef(0);
  const numbers = rows.filter(({ text }) => !text).flatMap(({ cells }) => cells);
  longest.current = Math.max(longest.current, ...numbers.map(({ value }) => value.text.length));
  useLayoutEffect(() => {
    const needed = ADDRESS_WIDTH + 10 * CHARACTER_WIDTH * (Math.max(longest.current, 4) + 2);
    const observer = new ResizeObserver(([entry]) => {
      const columns = (entry?.contentRect.width ?? 0) < needed ? 5 : 10;
      if (columns !== debugging.window.value.columns) look({ columns, page: null });
    });
    if (section.current) observer.observe(section.current);
    return () => observer.disconnect();
  }, [longest.current]);
  // On a phone the whole view has to scroll to it, but only when it is asked for, and not at every step.
  const asked = rows.flatMap(({ cells }) => cells).find(({ isAsked }) => isAsked);
  const hasScrolledFor = useRef("");
  useLayoutEffect(() => {
    if (hasScrolledFor.current !== window.at)
      section.current?.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    hasScrolledFor.current = window.at;
  }, [asked && addressOf(asked.value)]);

  useLayoutEffect(
    () => section.current?.querySelector(".bars")?.scrollIntoView({ block: "nearest" }),
    [memory.isArray],
  );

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
      <div class="row paging">
        <input
          aria-label="Show memory at"
          placeholder="Address or register"
          aria-invalid={problem !== null}
          spellcheck={false}
          autocapitalize="off"
          value={window.at}
          onInput={(event) => look({ at: event.currentTarget.value, page: null })}
        />
        {pages > 1 && <Pages memory={memory} onTurn={(page) => look({ page })} />}
        {(window.page !== null || window.at !== "") && (
          <Button label="Follow the changes" onClick={() => look({ at: "", page: null })} />
        )}
      </div>
      {problem && (
        <p class="news bad" role="status">
          <Prose text={`Not shown: ${problem}.`} />
        </p>
      )}
    </section>
  );
}

function Pages({
  memory: { page, pages },
  onTurn,
}: {
  memory: MemoryPage;
  onTurn: (page: number) => unknown;
}): JSX.Element {
  return (
    <>
      <Button icon="back" label="Lower addresses" isBare isIdle={page === 0} onClick={() => onTurn(page - 1)} />
      <span class="quiet">
        {spelt(page + 1)} of {spelt(pages)}
      </span>
      <Button
        icon="forward"
        label="Higher addresses"
        isBare
        isIdle={page + 1 === pages}
        onClick={() => onTurn(page + 1)}
      />
    </>
  );
}

function Table({ debugging, memory }: Props): JSX.Element {
  const { columns } = debugging.window.value;
  const holder = useRef<HTMLDivElement>(null);
  // Only this box scrolls to keep a cell in view, and never the page around it.
  useLayoutEffect(() => {
    const box = holder.current;
    const cell = (box?.querySelector("[aria-current]") ?? box?.querySelector(".changed"))?.closest("td");
    if (!box || !cell) return;
    const [bottom, right] = [cell.offsetTop + cell.offsetHeight, cell.offsetLeft + cell.offsetWidth];
    box.scrollTop = Math.min(Math.max(box.scrollTop, bottom - box.clientHeight), cell.offsetTop);
    box.scrollLeft = Math.min(Math.max(box.scrollLeft, right - box.clientWidth), cell.offsetLeft);
  }, [memory]);
  return (
    <Roving holder={holder} class="cells">
      <table>
        <tbody>
          {memory.rows.map(({ address, cells, text, note }) => (
            <tr key={address}>
              <th scope="row">{address}</th>
              {cells.map(({ value, isAsked }) => (
                <td colSpan={text ? columns : 1} class={text ? "text" : undefined}>
                  <Value debugging={debugging} shown={value} wholeText={text} isAsked={isAsked} />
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
    </Roving>
  );
}
