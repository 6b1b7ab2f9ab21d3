// Reads the files that are chosen or dropped, and those inside a folder or a zip.

import { strFromU8, unzipSync, type UnzipFileInfo } from "fflate";
import type { Core } from "../core/core";
import type { Language, ProgramFile } from "../core/protocol";
import type { Chosen, Folder } from "./dropped";
import { beside, extensionOf, withoutFolders } from "./paths";
import { MOST_BYTES, MOST_FILES } from "./program";

/** No more of a folder or a zip is looked through. */
const MOST_ENTRIES = 2000;
const TOO_MANY = `Up to ${MOST_FILES} files can be opened at once.`;
/** In a folder or a zip, these files and those of the languages are opened, with any that they name. */
const EXTENSIONS = ["asm", "txt", "bin", "in", "data", "dat"];

export interface Arrival {
  file: ProgramFile;
  language: string;
}

interface Raw {
  name: string;
  bytes: Uint8Array;
}

/** A file in a folder or a zip, which is read only if it is wanted. */
interface Member {
  name: string;
  size: number;
  read(): Promise<Raw>;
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
        const raws = await this.contents(one);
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
    if (await this.core.ask("readHandIn", { name }, array))
      throw new Error(`${name} is a hand-in file. Open it by itself.`);
    const bytes = Array.from(array);
    const { language, text, isBytecode } = await this.core.ask("open", { name, bytes, language: this.otherwise });
    this.arrivals.push({ language, file: isBytecode ? { name, text, bytes } : { name, text } });
  }

  private async contents(chosen: Chosen): Promise<Raw[]> {
    if (!(chosen instanceof File)) return this.wantedAmong(await this.inFolder(chosen, ""), chosen.name);
    const file = await raw(chosen, chosen.name);
    return extensionOf(file.name) === "zip" ? this.wantedAmong(inZip(file), file.name) : [file];
  }

  /** An import may have any extension, or none, so it is known by its name being in a line that imports. */
  private async wantedAmong(members: Member[], whole: string): Promise<Raw[]> {
    const wanted = new Set(members.filter(({ name }) => this.hasKnownExtension(name)));
    const found: Raw[] = [];
    let size = 0;
    for (const member of wanted) {
      size += member.size;
      if (wanted.size > MOST_FILES) throw new Error(TOO_MANY);
      if (size > 2 * MOST_BYTES) throw new Error(`${whole} holds more than 8 MiB, the limit here.`);
      const file = await member.read();
      found.push(file);
      const named = new Set(
        strFromU8(file.bytes)
          .split("\n")
          .filter((line) => /^\s*import\b/i.test(line))
          .flatMap((line) => line.split(/["/\\]/)),
      );
      for (const other of members) if (named.has(withoutFolders(other.name))) wanted.add(other);
    }
    return found;
  }

  private hasKnownExtension(path: string): boolean {
    const extension = extensionOf(path);
    return EXTENSIONS.includes(extension) || this.languages.some(({ extensions }) => extensions.includes(extension));
  }

  /** `above` is the path to the folder. */
  private async inFolder(folder: Folder, above: string): Promise<Member[]> {
    const [path, found] = [`${above}${folder.name}/`, [] as Member[]];
    for await (const entry of folder.entries()) {
      if (++this.entries > MOST_ENTRIES) throw new Error(TOO_MANY);
      if (isHidden(entry.name)) continue;
      const name = path + entry.name;
      if (entry instanceof File) found.push({ name, size: entry.size, read: () => raw(entry, name) });
      else found.push(...(await this.inFolder(entry, path)));
    }
    return found;
  }
}

function inZip(zip: Raw): Member[] {
  function unzip(filter: (entry: UnzipFileInfo) => boolean): Uint8Array[] {
    try {
      return Object.values(unzipSync(zip.bytes, { filter }));
    } catch {
      throw new Error(`${zip.name} is damaged, or is a kind of zip that cannot be opened here.`);
    }
  }

  const entries: UnzipFileInfo[] = [];
  unzip((entry) => {
    entries.push(entry);
    return false;
  });
  if (entries.length > MOST_ENTRIES) throw new Error(TOO_MANY);
  const members = entries.map(({ name: path, originalSize: size }, number): Member => {
    const name = tidied(path);
    // No member is inflated past the size that it declares. Two may have one name, so it is known by its number.
    async function read(): Promise<Raw> {
      let index = 0;
      return { name, bytes: unzip(() => index++ === number)[0] ?? new Uint8Array() };
    }
    return { name, size, read };
  });
  return members.filter(({ name }, number) => !entries[number]?.name.endsWith("/") && !name.split("/").some(isHidden));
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
