// Everything that can be opened: a new program, files, the user's own programs and the examples.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { ifAllowed } from "../browser";
import type { Language } from "../core/protocol";
import type { Page } from "../page";
import { programOf } from "../work/program";
import { storage, type Kept } from "../work/storage";
import { Button, Dialog, FileButton } from "./controls";
import { Prose } from "./prose";

export function OpenDialog({ page, onClose }: { page: Page; onClose: () => void }): JSX.Element {
  const { workspace, handout, desk } = page;
  const current = workspace.language.value;
  // One that is deleted stays in the list until the dialog closes, so that it can be had back.
  const [stored, deleted] = [storage.all(), useSignal<Kept[]>([])];
  const gone = deleted.value.filter(({ id }) => !stored.some((kept) => kept.id === id));
  // No card moves under the pointer. One that another window adds comes last.
  const order = useRef(new Set<string>()).current;
  for (const { id } of stored) order.add(id);
  const kept = [...order].flatMap((id) => [...stored, ...gone].find((one) => one.id === id) ?? []);
  const closing = (action: () => void) => () => {
    action();
    onClose();
  };

  function create(): void {
    workspace.borrow(programOf(current, ""));
    page.editor.focus();
  }

  function own(one: Kept): JSX.Element {
    const { id, program, savedAt } = one;
    const [{ name, text }, isDeleted] = [program.files[0], gone.includes(one)];
    const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    function toggle(): void {
      if (isDeleted) return void (storage.find(id) ?? storage.keep(program, one));
      const latest = workspace.delete(id);
      if (latest) deleted.value = [latest, ...deleted.value];
    }
    return (
      <li key={id} class="own">
        <button class="card" disabled={isDeleted} onClick={closing(() => workspace.openKept(id))}>
          <b>{name}</b>
          <span class="first-line">{text.trim().slice(0, 80).split("\n")[0]}</span>
          <span>{isDeleted ? "Deleted" : `${workspace.languageNamed(program.language).title}, ${when}`}</span>
        </button>
        <Button icon="close" label={isDeleted ? "Undo" : `Delete ${name}`} isBare={!isDeleted} onClick={toggle} />
      </li>
    );
  }

  const strays = handout?.strays() ?? [];

  function stray({ id, program }: Kept): JSX.Element {
    return (
      <li key={id}>
        <button class="card" onClick={closing(() => workspace.borrow({ ...program, machine: null }))}>
          <b>{program.files[0].name}</b>
          <span>{ifAllowed(() => (JSON.parse(id) as string[]).join(": "))}</span>
        </button>
      </li>
    );
  }

  function examples({ name, title }: Language): JSX.Element {
    return (
      <section key={name}>
        <h3>Examples in {title}</h3>
        <ul class="cards">
          {EXAMPLES.filter(({ program }) => program.language === name).map((example) => (
            <li key={example.path}>
              <button class="card" onClick={closing(() => workspace.openExample(example))}>
                <b>{example.title}</b>
                <span>
                  <Prose text={example.summary} />
                </span>
              </button>
            </li>
          ))}
        </ul>
      </section>
    );
  }

  return (
    <Dialog title="Open" isWide onClose={onClose}>
      <div class="row">
        <Button icon="add" label="New program" onClick={closing(create)} />
        <FileButton icon="open" label="Choose files" onChoose={(files) => closing(() => page.openFiles(files))()} />
        <span class="quiet spring">or drop them on the page{handout && ", as you can a file from Hand in"}</span>
        {desk && (
          <Button
            label="For teachers"
            hint="Hand out a unit, or mark a class"
            onClick={closing(() => (desk.isShown.value = true))}
          />
        )}
      </div>
      {kept.length > 0 && (
        <section>
          <h3>Your programs, in this browser</h3>
          <ul class="cards">{kept.map(own)}</ul>
        </section>
      )}
      {strays.length > 0 && (
        <section>
          <h3>Your answers in other hand-outs</h3>
          <ul class="cards">{strays.map(stray)}</ul>
        </section>
      )}
      {[current, ...workspace.languages.filter((language) => language !== current)].map(examples)}
    </Dialog>
  );
}
