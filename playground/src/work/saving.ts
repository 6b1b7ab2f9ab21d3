// Saves a program so that gfsc, or this page, runs it as it runs here, or says what else that takes.

import { strToU8, zipSync } from "fflate";
import { download } from "../browser";
import type { Core } from "../core/core";
import { notices } from "../ui/notices";
import { beside, stem, withoutFolders } from "./paths";
import type { Workspace } from "./workspace";

/** Whether the program needs more than its main file. */
export function savesAsZip({ program: { value: program }, language }: Workspace): boolean {
  return program.files.length > 1 || (language.value.takesData && typeof program.data === "string");
}

export async function save(workspace: Workspace, core: Core): Promise<void> {
  const { files, input, data } = workspace.program.value;
  const language = workspace.language.value;
  const isZip = savesAsZip(workspace);
  tellOfOptions(workspace);
  const [main, ...imports] = files;
  // The work is saved even if the compiler has failed.
  const label = (): Promise<string> => core.ask("label", { language: language.name, files }).catch(() => main.text);
  const bytes = main.bytes ? new Uint8Array(main.bytes) : strToU8(await label());
  if (!isZip) return download(withoutFolders(main.name), bytes);

  const members = new Map([[main.name, bytes]]);
  for (const [extension, text] of Object.entries({ in: input, data })) {
    if (typeof text === "string") members.set(beside(main.name, `${stem(main.name)}.${extension}`), strToU8(text));
  }
  for (const { name, text } of imports) members.set(name, strToU8(text));
  download(`${stem(main.name)}.zip`, zipSync(Object.fromEntries(members)));
}

/** A file cannot say what it starts with. */
function tellOfOptions(workspace: Workspace): void {
  const { files, set, data, machine } = workspace.program.value;
  const sentences = (machine ?? []).map(({ name, value }) => `To run it as it runs here takes \`--${name} ${value}\`.`);
  if (set?.trim())
    sentences.push("The starting values are not in the saved file. The command line takes each after `--set`.");
  if (data && workspace.language.value.takesData)
    sentences.push(`The command line reads the data only with \`--data ${stem(files[0].name)}.data\`.`);
  if (sentences.length > 0)
    notices.show({ topic: "saving", text: sentences.join("\n"), holds: workspace.whileUnchanged() });
}
