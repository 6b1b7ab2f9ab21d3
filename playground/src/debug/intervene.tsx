// Watching a value, so that a run stops when it changes, and giving it another.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icons";
import type { Debugging } from "./debugging";

/** In characters. The compiler reads no longer number. */
const LONGEST_VALUE = 320_000;

/** `subject` names the register or the address that it is about. */
export function Intervene({ debugging, subject }: { debugging: Debugging; subject: string }): JSX.Element {
  const [value, nameField] = [useSignal(""), useRef<HTMLInputElement>(null)];
  useLayoutEffect(() => nameField.current?.focus(), []);
  const watch = (): void => debugging.order({ toggleWatch: subject });
  const change = (): void => debugging.order({ change: { name: subject, value: value.value } });

  function press(event: KeyboardEvent): void {
    if (event.key === "Escape") debugging.subject.value = null;
    if (event.key !== "Enter" || event.ctrlKey || event.metaKey || !(event.target instanceof HTMLInputElement)) return;
    if (event.target === nameField.current) watch();
    else change();
  }

  return (
    <div class="row tight intervene" role="group" aria-label="Watch or change" onKeyDown={press}>
      <input
        ref={nameField}
        aria-label="Register or address"
        placeholder="Name"
        title="A register or an address"
        maxLength={LONGEST_VALUE}
        spellcheck={false}
        autocapitalize="off"
        value={subject}
        onInput={(event) => (debugging.subject.value = event.currentTarget.value)}
      />
      <Button label="Watch" hint="Stop whenever it changes" isIdle={subject.trim() === ""} onClick={watch} />
      <input
        aria-label="New value"
        placeholder="Value"
        maxLength={LONGEST_VALUE}
        spellcheck={false}
        autocapitalize="off"
        value={value.value}
        onInput={(event) => (value.value = event.currentTarget.value)}
      />
      <Button label="Change" isIdle={subject.trim() === "" || value.value.trim() === ""} onClick={change} />
    </div>
  );
}

export function Watches({ debugging, names }: { debugging: Debugging; names: string[] }): JSX.Element | null {
  if (names.length === 0) return null;
  return (
    <div class="row tight watches">
      <span class="quiet">Watching</span>
      {names.map((name) => (
        <button
          key={name}
          class="button"
          aria-label={`Stop watching ${name}`}
          title={`Stop watching ${name}`}
          onClick={() => debugging.order({ toggleWatch: name })}
        >
          <code>{name}</code>
          <Icon name="close" />
        </button>
      ))}
    </div>
  );
}
