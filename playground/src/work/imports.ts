// Finds the files that a program imports, and names each so that the import leads to it.

import type { Core } from "../core/core";
import type { ProgramFile } from "../core/protocol";
import { beside, withoutFolders } from "./paths";
import { MOST_FILES, type Program } from "./program";

/** For a file that imports from above its own folder, whose name the browser has not told. */
const MADE_UP_FOLDER = "src/";

export interface Gathered {
  files: Program["files"];
  /** The candidates that are among the files, perhaps under other names. */
  taken: ProgramFile[];
}

/** Adds to `own` whatever it imports and lacks. Each comes from the first group of candidates that has it. */
export async function gather(own: Program["files"], groups: ProgramFile[][], core: Core): Promise<Gathered> {
  const [files, taken] = [[...own], [] as ProgramFile[]];
  for (const importer of files) {
    const { imports } = await core.ask("survey", { text: importer.text });
    for (const path of imports.filter((path) => !/^(\/|\w:)/.test(path))) {
      // gfsc looks in these two places.
      const places = [beside(own[0].name, path), beside(importer.name, path)];
      if (files.length > MOST_FILES || files.some(({ name }) => places.includes(name))) continue;
      // A browser does not say what folder a loose file was in.
      const fits = (file: ProgramFile): boolean =>
        withoutFolders(file.name) === withoutFolders(path) && !taken.includes(file) && !own.includes(file);
      const free = groups.find((group) => group.some(fits))?.filter(fits) ?? [];
      const exact = free.find(({ name }) => places.includes(name));
      const [found, name] = [
        exact ?? free[0],
        exact?.name ?? places.find((place) => !place.startsWith("../")) ?? places[0],
      ];
      if (!found || !name) continue;
      taken.push(found);
      files.push({ ...found, name });
    }
  }
  return { files: underOneFolder(files) as Program["files"], taken };
}

/** Moves the files down, until no name leads out of the top folder. */
function underOneFolder(files: ProgramFile[]): ProgramFile[] {
  const climbs = files.map(({ name }) => name.split("/").filter((part) => part === "..").length);
  const folder = MADE_UP_FOLDER.repeat(Math.max(...climbs));
  return folder ? files.map((file) => ({ ...file, name: beside(folder, file.name) })) : files;
}

export function withoutCommonFolders(files: Program["files"]): Program["files"] {
  const folder = /^[^/]+\//.exec(files[0].name)?.[0];
  if (!folder || !files.every(({ name }) => name.startsWith(folder))) return files;
  return withoutCommonFolders(
    files.map((file) => ({ ...file, name: file.name.slice(folder.length) })) as Program["files"],
  );
}
