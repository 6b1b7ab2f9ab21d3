// Going to a line or a label, and stopping there on a condition or a count.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Occasion } from "../core/protocol";
import type { Page } from "../page";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Prose, described } from "../ui/prose";

/** In characters. The compiler reads no longer condition. */
const LONGEST_TEXT = 1000;

/** The first box moves the editor's cursor, and the rest is about the cursor's line. */
export function Aim({ page: { debugging, editor } }: { page: Page }): JSX.Element {
  const [name, when, nameField] = [useSignal(""), useSignal(""), useRef<HTMLInputElement>(null)];
  useLayoutEffect(() => nameField.current?.focus(), []);
  const cursor = editor.cursor.value;
  const find = (): void => debugging.order({ find: { name: name.value, file: cursor.file } });
  const stop = (): void => editor.setBreakpoint(cursor, when.value.trim());

  function press(event: KeyboardEvent): void {
    if (event.key === "Escape") debugging.isAiming.value = false;
    if (event.key !== "Enter" || event.ctrlKey || event.metaKey || !(event.target instanceof HTMLInputElement)) return;
    if (event.target === nameField.current) find();
    else stop();
  }

  const field = { maxLength: LONGEST_TEXT, spellcheck: false, autocapitalize: "off" } as const;
  return (
    <div class="aim" role="group" aria-label="Go to a line, or stop there" onKeyDown={press}>
      <div class="row tight intervene">
        <input
          {...field}
          ref={nameField}
          aria-label="Line or label"
          placeholder="Line or label"
          value={name.value}
          onInput={(event) => (name.value = event.currentTarget.value)}
        />
        <Button label="Go" hint="Put the cursor there" isIdle={name.value.trim() === ""} onClick={find} />
        <Button label={`Run to line ${cursor.line + 1}`} onClick={() => debugging.order({ runTo: cursor })} />
      </div>
      <div class="row tight intervene">
        <input
          {...field}
          aria-label="Condition or count"
          placeholder="Condition or count"
          title="A condition such as r0 == 5, or a count of visits: 5, >= 5, or %5 for every fifth"
          value={when.value}
          onInput={(event) => (when.value = event.currentTarget.value)}
        />
        <Button label={`Stop at line ${cursor.line + 1}`} onClick={stop} />
      </div>
    </div>
  );
}

export function Occasions({ page, occasions }: { page: Page; occasions: Occasion[] }): JSX.Element | null {
  if (occasions.length === 0) return null;
  return (
    <ul class="occasions" aria-label="Breakpoints with a condition or a count">
      {occasions.map(({ place, text, isProblem }) => {
        const line = described(place, page.workspace.shown.value);
        return (
          <li key={line} class={isProblem ? "bad" : undefined}>
            <span role={isProblem ? "alert" : undefined}>
              <Prose text={isProblem ? `Never stops at ${line}: ${text}` : `Stops at ${line} ${text}`} />
            </span>
            <button
              class="button bare"
              aria-label={`Clear the breakpoint at ${line}`}
              title="Clear it"
              onClick={() => page.editor.setBreakpoint(place, null)}
            >
              <Icon name="close" />
            </button>
          </li>
        );
      })}
    </ul>
  );
}
