// The controls that every view is made of.

import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Icon, type IconName } from "./icons";

interface ButtonProps {
  label: string;
  icon?: IconName;
  /** For the tooltip. */
  hint?: string;
  /** Only the icon shows. */
  isBare?: boolean;
  isMain?: boolean;
  /** It keeps the focus all the same, so that a key can be held until there is no more to do. */
  isIdle?: boolean;
  /** For one that shows and hides something. */
  isExpanded?: boolean;
  onClick: () => unknown;
}

export function Button({ label, icon, hint, isBare, isMain, isIdle, isExpanded, onClick }: ButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={`button${isBare ? " bare" : ""}${isMain ? " main" : ""}`}
      title={hint ?? (isBare ? label : undefined)}
      aria-label={isBare ? label : undefined}
      aria-disabled={isIdle}
      aria-expanded={isExpanded}
      onClick={() => isIdle || onClick()}
    >
      {icon && <Icon name={icon} />}
      {!isBare && <span>{label}</span>}
    </button>
  );
}

interface FileButtonProps extends Omit<ButtonProps, "onClick"> {
  /** Each of a folder's files then knows its path. */
  isFolder?: boolean;
  onChoose: (files: File[]) => void;
}

export function FileButton({ isFolder, onChoose, ...button }: FileButtonProps): JSX.Element {
  const chooser = useRef<HTMLInputElement>(null);
  function choose(input: HTMLInputElement): void {
    const files = [...(input.files ?? [])];
    // Otherwise choosing the same again, once it has been mended, would be no change.
    input.value = "";
    if (files.length > 0) onChoose(files);
  }
  return (
    <>
      <Button {...button} onClick={() => chooser.current?.click()} />
      <input
        ref={chooser}
        type="file"
        multiple
        hidden
        {...(isFolder && { webkitdirectory: true })}
        onChange={(event) => choose(event.currentTarget)}
      />
    </>
  );
}

interface SwitchProps {
  label: string;
  hint?: string;
  isOn: boolean;
  onChange: (isOn: boolean) => void;
}

export function Switch({ label, hint, isOn, onChange }: SwitchProps): JSX.Element {
  return (
    <label class="switch" title={hint}>
      <input type="checkbox" role="switch" checked={isOn} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

interface ChoiceProps<Key extends string> {
  label: string;
  /** What each is called. */
  options: Record<Key, string>;
  chosen: Key;
  onChoose: (key: Key) => void;
}

/** Radio buttons that look like one control. */
export function Segments<Key extends string>({ label, options, chosen, onChoose }: ChoiceProps<Key>): JSX.Element {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {(Object.keys(options) as Key[]).map((key) => (
        <label key={key}>
          <input type="radio" name={name} checked={key === chosen} onChange={() => onChoose(key)} />
          <span>{options[key]}</span>
        </label>
      ))}
    </div>
  );
}

export function Select<Key extends string>({ label, options, chosen, onChoose }: ChoiceProps<Key>): JSX.Element {
  return (
    <select aria-label={label} value={chosen} onChange={(event) => onChoose(event.currentTarget.value as Key)}>
      {(Object.keys(options) as Key[]).map((key) => (
        <option key={key} value={key}>
          {options[key]}
        </option>
      ))}
    </select>
  );
}

/** They control the element whose ID is `panel`. */
export function Tabs<Key extends string>(props: ChoiceProps<Key> & { panel: string }): JSX.Element {
  const { label, options, chosen, onChoose, panel } = props;
  const keys = Object.keys(options) as Key[];

  function move(event: KeyboardEvent): void {
    const index = keys.indexOf(chosen);
    const wanted = { ArrowLeft: index - 1, ArrowRight: (index + 1) % keys.length, Home: 0, End: -1 }[event.key];
    const key = wanted === undefined ? undefined : keys.at(wanted);
    if (!key) return;
    event.preventDefault();
    onChoose(key);
    document.getElementById(`${panel}-${key}`)?.focus();
  }

  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={move}>
      {keys.map((key) => (
        <button
          key={key}
          id={`${panel}-${key}`}
          class="tab"
          role="tab"
          aria-selected={key === chosen}
          aria-controls={panel}
          tabIndex={key === chosen ? 0 : -1}
          onClick={() => onChoose(key)}
        >
          {options[key]}
        </button>
      ))}
    </div>
  );
}

interface DialogProps {
  title: string;
  isWide?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}

/** It is open for as long as it is rendered. */
export function Dialog({ title, isWide, onClose, children }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing it, and not just removing it, gives the focus back.
    return () => element?.close();
  }, []);
  return (
    <dialog ref={dialog} class={isWide ? "wide" : undefined} aria-label={title} onClose={onClose}>
      <div class="bar">
        <h2>{title}</h2>
        <Button icon="close" label="Close" isBare onClick={onClose} />
      </div>
      <div class="contents">{children}</div>
    </dialog>
  );
}

/** A place for an element that something else draws. */
export function Mounted(props: { class: string; element: HTMLElement }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => holder.current?.replaceChildren(props.element), [props.element]);
  return <div ref={holder} class={props.class} />;
}
