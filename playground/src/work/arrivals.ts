// Reads the files that are chosen or dropped, and those inside a folder or a zip.

import { unzipSync, type UnzipFileInfo } from "fflate";
import type { Core } from "../core/core";
import type { Language, ProgramFile } from "../core/protocol";
import type { Chosen, Folder } from "./dropped";
import { beside, extensionOf } from "./paths";
import { MOST_BYTES, MOST_FILES } from "./program";

/** No more of a folder is looked through. */
const MOST_ENTRIES = 2000;
const TOO_MANY = `Up to ${MOST_FILES} files can be opened at once.`;
/** In a folder or a zip, only these files and those of the languages are opened. */
const EXTENSIONS = ["asm", "txt", "bin", "in", "data", "dat"];

export interface Arrival {
  file: ProgramFile;
  language: string;
}

interface Raw {
  name: string;
  bytes: Uint8Array;
}

export class Reader {
  readonly arrivals: Arrival[] = [];
  readonly problems: string[] = [];
  private entries = 0;

  /** `otherwise` is the language of a file that does not show its own. */
  constructor(
    private readonly core: Core,
    private readonly languages: Language[],
    private readonly otherwise: string,
  ) {}

  async readAll(chosen: Chosen[]): Promise<void> {
    if (chosen.length > MOST_FILES) return void this.problems.push(TOO_MANY);
    for (const one of chosen) {
      await this.attempt(async () => {
        const raws = one instanceof File ? this.unzipped(await raw(one, one.name)) : await this.inFolder(one, "");
        if (raws.length === 0) throw new Error(`${one.name} holds no program.`);
        if (this.arrivals.length + raws.length > MOST_FILES) throw new Error(TOO_MANY);
        for (const member of raws) await this.attempt(() => this.decode(member));
      });
    }
  }

  private async attempt(action: () => Promise<void>): Promise<void> {
    await action().catch((error: Error) => this.problems.push(error.message));
  }

  private async decode({ name, bytes: array }: Raw): Promise<void> {
    const bytes = Array.from(array);
    const { language, text, isBytecode } = await this.core.ask("open", { name, bytes, language: this.otherwise });
    this.arrivals.push({ language, file: isBytecode ? { name, text, bytes } : { name, text } });
  }

  private isWanted(path: string): boolean {
    const extension = extensionOf(path);
    const isKnown =
      EXTENSIONS.includes(extension) || this.languages.some(({ extensions }) => extensions.includes(extension));
    return isKnown && !path.split("/").some(isHidden);
  }

  private unzipped(file: Raw): Raw[] {
    if (extensionOf(file.name) !== "zip") return [file];
    let [count, size] = [0, 0];
    // No member is inflated past the size that it declares.
    const filter = ({ name, originalSize }: UnzipFileInfo): boolean => {
      if (!this.isWanted(tidied(name))) return false;
      [count, size] = [count + 1, size + originalSize];
      return count <= MOST_FILES && size <= 2 * MOST_BYTES;
    };
    let members: Record<string, Uint8Array>;
    try {
      members = unzipSync(file.bytes, { filter });
    } catch {
      throw new Error(`${file.name} is damaged, or is a kind of zip that cannot be opened here.`);
    }
    if (count > MOST_FILES) throw new Error(TOO_MANY);
    if (size > 2 * MOST_BYTES) throw new Error(`${file.name} holds more than 8 MiB, the limit here.`);
    return Object.entries(members).map(([name, bytes]) => ({ name: tidied(name), bytes }));
  }

  /** `above` is the path to the folder. */
  private async inFolder(folder: Folder, above: string): Promise<Raw[]> {
    const [path, found] = [`${above}${folder.name}/`, [] as Raw[]];
    for await (const entry of folder.entries()) {
      if (++this.entries > MOST_ENTRIES || found.length > MOST_FILES) throw new Error(TOO_MANY);
      if (isHidden(entry.name)) continue;
      if (!(entry instanceof File)) found.push(...(await this.inFolder(entry, path)));
      else if (this.isWanted(entry.name)) found.push(await raw(entry, path + entry.name));
    }
    return found;
  }
}

async function raw(file: File, name: string): Promise<Raw> {
  if (file.size > MOST_BYTES) throw new Error(`${name} is larger than 4 MiB, the limit here.`);
  const buffer = await file.arrayBuffer().catch(() => null);
  if (!buffer) throw new Error(`${name} cannot be read. If it is a folder, open the files in it.`);
  return { name, bytes: new Uint8Array(buffer) };
}

function tidied(path: string): string {
  return beside("", path.replaceAll("\\", "/"));
}

function isHidden(name: string): boolean {
  return name.startsWith(".") || name === "__MACOSX";
}
