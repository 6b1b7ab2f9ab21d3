// Names a new file, or renames or removes one.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Page } from "../page";
import { Button, Dialog } from "../ui/controls";
import { Prose } from "../ui/prose";
import { problemWithName } from "../work/program";

interface Props {
  page: Page;
  /** Otherwise it is about the file that is shown, which another window may change meanwhile. */
  isNew: boolean;
  onClose: () => void;
}

export function NameDialog({ page: { workspace, editor }, isNew, onClose }: Props): JSX.Element {
  const [{ files }, old] = [workspace.program.value, isNew ? null : workspace.shown.value];
  const name = useSignal(old ?? `library.${workspace.language.value.extension}`);
  const others = files.map(({ name }) => name).filter((other) => other !== old);
  const problem = problemWithName(name.value.trim(), others);

  function submit(event: Event): void {
    event.preventDefault();
    if (problem) return;
    if (old === null) workspace.addFiles([{ name: name.value.trim(), text: "" }]);
    else workspace.renameFile(old, name.value.trim());
    if (isNew) editor.focus();
    onClose();
  }

  function remove(name: string): void {
    workspace.removeImport(name);
    onClose();
  }

  return (
    <Dialog title={isNew ? "Add a file" : "Rename this file"} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <label class="stack">
          Name
          <input
            autofocus
            value={name.value}
            spellcheck={false}
            onInput={(event) => (name.value = event.currentTarget.value)}
          />
        </label>
        <p class={problem ? "problem" : "quiet"} aria-live="polite">
          <Prose text={problem ?? (isNew ? `The program can then say \`import "${name.value}"\`.` : "")} />
        </p>
        <div class="row">
          <button class="button main" disabled={problem !== null}>
            {isNew ? "Add" : "Rename"}
          </button>
          {old !== null && old !== files[0].name && <Button label="Remove it" onClick={() => remove(old)} />}
        </div>
      </form>
    </Dialog>
  );
}
