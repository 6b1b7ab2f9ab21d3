// The editor with its tabs, its tools and the button that runs it.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { ProgramFile } from "../core/protocol";
import type { Page } from "../page";
import { Button, Mounted } from "../ui/controls";
import { Prose } from "../ui/prose";
import { MOST_FILES } from "../work/program";
import { savesAsZip } from "../work/saving";
import { fixesOf } from "./help";
import { NameDialog } from "./name-dialog";

export function EditorPane({ page }: { page: Page }): JSX.Element {
  const { workspace, editor, runner } = page;
  const { files } = workspace.program.value;
  const naming = useSignal<{ isNew: boolean; isOpen: () => boolean } | null>(null);

  // Once it has closed, it stays so.
  if (naming.value && !naming.value.isOpen()) naming.value = null;

  /** The dialog closes if another window takes its program or its file away. */
  function name(isNew: boolean): void {
    const isSameProgram = workspace.whileOpen();
    naming.value = { isNew, isOpen: () => isSameProgram() && workspace.program.value.files.length === files.length };
  }

  function tab(file: ProgramFile): JSX.Element {
    const isShown = file.name === workspace.shown.value;
    const hasErrors = editor.server.diagnostics.value.get(file.name)?.some(({ severity }) => severity === 1);
    return (
      <button
        key={file.name}
        class={hasErrors ? "tab file has-errors" : "tab file"}
        aria-current={isShown}
        title={isShown ? "Rename this file" : undefined}
        onClick={() => (isShown ? name(false) : (workspace.shown.value = file.name))}
      >
        {file.name}
      </button>
    );
  }

  return (
    <section
      class={page.view.value === "problem" ? "pane source" : `pane source ${page.view.value}`}
      aria-label="Program"
    >
      <div class="bar">
        <div class="tabs" role="group" aria-label="Files">
          {files.map(tab)}
          {workspace.language.value.imports && files.length < MOST_FILES && (
            <Button icon="add" label="Add a file" isBare onClick={() => name(true)} />
          )}
        </div>
        <Button icon="format" label="Format" isBare onClick={() => editor.format()} />
        <Button
          icon="download"
          label={savesAsZip(workspace) ? "Save all the files" : "Save this file"}
          isBare
          onClick={() => page.save()}
        />
        <Button icon="stop" label="Stop" isIdle={!runner.isActive.value} onClick={() => runner.stop()} />
        <Button icon="play" label="Run" hint="Ctrl+Enter" isMain onClick={() => page.run()} />
      </div>
      <Mounted class="code" element={editor.view.dom} />
      <Remarks page={page} />
      {naming.value && <NameDialog page={page} isNew={naming.value.isNew} onClose={() => (naming.value = null)} />}
    </section>
  );
}

/** The diagnostic at the cursor or else the first, for those who do not hover. */
function Remarks({ page: { editor } }: { page: Page }): JSX.Element {
  const [{ file, line }, reaiming] = [editor.cursor.value, editor.reaiming.value];
  const all = editor.server.diagnostics.value.get(file) ?? [];
  const one =
    all.find(({ range }) => range.start.line === line) ?? all.find(({ severity }) => severity === 1) ?? all[0];
  const fix = one && editor.fixes.value && fixesOf(one, editor.fixes.value)[0];
  return (
    <div class="remarks" aria-live="polite">
      {one && (
        <p class={one.severity === 1 ? "remark error" : "remark warning"}>
          <button
            class="link"
            onClick={() => {
              editor.goTo({ file, line: one.range.start.line });
              editor.view.focus();
            }}
          >
            Line {one.range.start.line + 1}
          </button>
          <span>
            <Prose text={String(one.message)} />
          </span>
          {fix && <Button label={fix.name} onClick={() => fix.apply(editor.view)} />}
          {all.length > 1 && <small>{all.length - 1} more</small>}
        </p>
      )}
      {reaiming && (
        <p class="remark warning">
          <span>An edit has changed where a jump lands.</span>
          <Button label={reaiming.label} onClick={reaiming.act} />
        </p>
      )}
    </div>
  );
}
