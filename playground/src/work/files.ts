// Makes programs of the files that are chosen or dropped.

import type { Core } from "../core/core";
import type { ProgramFile } from "../core/protocol";
import { notices } from "../ui/notices";
import { MOST_BYTES, MOST_FILES, checked, type Program } from "./program";
import type { Workspace } from "./workspace";

interface Arrival {
  file: ProgramFile;
  language: string;
}

/** Each becomes a program of its own, unless another imports it or it is a `.in` file, which is input. */
export async function openFiles(chosen: File[], workspace: Workspace, core: Core): Promise<void> {
  const warn = (text: string): void =>
    notices.show({ topic: "files", tone: "warning", text, holds: workspace.whileUnchanged() });
  notices.withdraw("files");
  if (chosen.length > MOST_FILES) return warn(`Up to ${MOST_FILES} files can be opened at once.`);
  const [arrivals, problems]: [Arrival[], string[]] = [[], []];
  for (const file of chosen) {
    try {
      arrivals.push(await read(file, workspace.program.value.language, core));
    } catch (error) {
      problems.push((error as Error).message);
    }
  }
  try {
    place(arrivals, workspace);
  } catch (error) {
    problems.push((error as Error).message);
  }
  if (problems.length > 0) warn(problems.join("\n"));
}

async function read(file: File, otherwise: string, core: Core): Promise<Arrival> {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 4 MiB, the limit here.`);
  const buffer = await file.arrayBuffer().catch(() => null);
  if (!buffer) throw new Error(`${file.name} cannot be read. If it is a folder, open the files in it.`);
  const [name, bytes] = [file.name, Array.from(new Uint8Array(buffer))];
  const { language, text, isBytecode } = await core.ask("open", { name, bytes, language: otherwise });
  return { language, file: isBytecode ? { name, text, bytes } : { name, text } };
}

function place(arrivals: Arrival[], workspace: Workspace): void {
  const inputs = arrivals.map(({ file }) => file).filter(({ name }) => /\.in$/i.test(name));
  const sources = arrivals.filter(({ file }) => !inputs.includes(file));
  const files = sources.map(({ file }) => file);
  const open = workspace.program.value;
  const missing = importsAmong(files, open.files);
  if (missing.size === files.length) {
    checked({ ...open, files: [...open.files, ...missing.values()] });
    if (missing.size > 0) workspace.addFiles([...missing.values()]);
    if (inputs[0]) workspace.give("input", inputs[0].text);
    return;
  }
  // The file that reaches the most others is a main one, even if one of those imports it in turn.
  const candidates = sources.map((source) => ({ ...source, imports: importsAmong(files, [source.file]) }));
  candidates.sort((first, second) => second.imports.size - first.imports.size);
  const [programs, imported]: [Program[], Set<ProgramFile>] = [[], new Set()];
  for (const { file, language, imports } of candidates) {
    if (imported.has(file)) continue;
    imports.forEach((_, original) => imported.add(original));
    const input = inputs.find(({ name }) => stem(name) === stem(file.name)) ?? inputs[0];
    programs.push(checked({ language, files: [file, ...imports.values()], input: input?.text ?? null }));
  }
  for (const program of programs.reverse()) workspace.adopt(program);
  const text = `These are ${programs.length} programs. The others are under Open.`;
  if (programs.length > 1) notices.show({ topic: "files", tone: "brief", text, holds: workspace.whileOpen() });
}

/**
 * The files that `known` lacks and mentions in quotes, or that those mention.
 *
 * A browser does not say what folder a file was in, so each comes with a copy that has the name it is mentioned by.
 */
function importsAmong(files: ProgramFile[], known: ProgramFile[]): Map<ProgramFile, ProgramFile> {
  const [found, reached] = [new Map<ProgramFile, ProgramFile>(), [...known]];
  for (const importer of reached) {
    for (const [, quoted = ""] of importer.text.matchAll(/"([^"\n]+)"/g)) {
      const name = quoted.replaceAll("\\", "/").replace(/^(\.\.?\/)+/, "");
      const file = files.find((file) => file.name === withoutFolders(name));
      if (!file || found.has(file) || known.includes(file) || reached.some((own) => own.name === name)) continue;
      const named = { ...file, name };
      found.set(file, named);
      reached.push(named);
    }
  }
  return found;
}

export function withoutFolders(name: string): string {
  return name.slice(name.lastIndexOf("/") + 1);
}

export function stem(name: string): string {
  return withoutFolders(name).replace(/(?<=.)\.[^.]*$/, "");
}
