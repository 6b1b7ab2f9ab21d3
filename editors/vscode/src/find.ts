// Finds gfsc without running anything, and never in the folder that happens to be open.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** `setting` is a path, a name to look for, or empty. */
export function findGfsc(setting: string, searchPath: string): string | undefined {
  const name = setting.replace(/^~(?=[/\\])/, () => homedir()) || "gfsc";
  // An editor that is started from the desktop may lack the folders that cargo and pipx install to.
  const folders = [...searchPath.split(delimiter), join(homedir(), ".cargo", "bin"), join(homedir(), ".local", "bin")];
  const paths = isAbsolute(name) ? [name] : folders.filter(isAbsolute).map((folder) => join(folder, name));
  return paths.flatMap((path) => (process.platform === "win32" ? [`${path}.exe`, path] : [path])).find(isExecutable);
}
