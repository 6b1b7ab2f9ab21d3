// Names a new file, or renames or removes one.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { ProgramFile } from "../core/protocol";
import { Button, Dialog } from "../ui/controls";
import { Prose } from "../ui/prose";
import { problemWithName } from "../work/program";
import type { Workspace } from "../work/workspace";

interface Props {
  workspace: Workspace;
  file: ProgramFile | "new";
  onClose: () => void;
}

export function NameDialog({ workspace, file, onClose }: Props): JSX.Element {
  const { files } = workspace.program.value;
  const name = useSignal(file === "new" ? `library.${workspace.language.value.extension}` : file.name);
  const others = files.filter((other) => file === "new" || other.name !== file.name).map(({ name }) => name);
  const problem = problemWithName(name.value.trim(), others);

  function submit(event: Event): void {
    event.preventDefault();
    if (problem) return;
    if (file === "new") workspace.addFiles([{ name: name.value.trim(), text: "" }]);
    else workspace.renameFile(file.name, name.value.trim());
    onClose();
  }

  function remove(old: ProgramFile): void {
    workspace.removeImport(old.name);
    onClose();
  }

  return (
    <Dialog title={file === "new" ? "Add a file" : "Rename this file"} onClose={onClose}>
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
          <Prose text={problem ?? (file === "new" ? `The program can then say \`import "${name.value}"\`.` : "")} />
        </p>
        <div class="row">
          <button class="button main" disabled={problem !== null}>
            {file === "new" ? "Add" : "Rename"}
          </button>
          {file !== "new" && file.name !== files[0].name && <Button label="Remove it" onClick={() => remove(file)} />}
        </div>
      </form>
    </Dialog>
  );
}
