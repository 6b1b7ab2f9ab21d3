// Saves a program so that gfsc, or this page, runs it as it runs here.

import { download } from "../browser";
import type { Core } from "../core/core";
import { withoutFolders } from "./files";
import type { Workspace } from "./workspace";

export async function save(workspace: Workspace, core: Core): Promise<void> {
  const [{ files }, language] = [workspace.program.value, workspace.language.value];
  const shown = files.find(({ name }) => name === workspace.shown.value) ?? files[0];
  // The work is saved even if the compiler has failed.
  const label = (): Promise<string> => core.ask("label", { language: language.name, files }).catch(() => shown.text);
  download(withoutFolders(shown.name), shown.bytes ?? (shown === files[0] ? await label() : shown.text));
}
