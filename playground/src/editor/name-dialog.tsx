// Names a new file, or renames or removes one.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Page } from "../page";
import { Button, Dialog } from "../ui/controls";
import { Prose } from "../ui/prose";
import { extensionOf } from "../work/paths";
import { fileNamed, problemWithName } from "../work/program";
import type { Workspace } from "../work/workspace";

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
  const problem = problemWithName(name.value.trim(), others) ?? problemWithExtension(name.value.trim(), old, workspace);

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

/** gfsc would read the saved file by its extension. */
function problemWithExtension(name: string, old: string | null, workspace: Workspace): string | null {
  const [extension, own] = [extensionOf(name), workspace.language.value];
  if (old !== null && fileNamed(workspace.program.value, old)?.bytes) {
    return extension === extensionOf(old) ? null : "This file is bytecode, so it has to keep its extension.";
  }
  const owner = workspace.languages.find(({ extensions }) => extensions.includes(extension));
  if (owner?.bytecodeExtensions.includes(extension))
    return `\`.${extension}\` is for bytecode, and this file is source.`;
  // A revision has the same files as its language.
  if (!owner || owner.extension === own.extension) return null;
  return `\`.${extension}\` is for ${owner.title}, and this is ${own.title}. The list at the top changes the language.`;
}
