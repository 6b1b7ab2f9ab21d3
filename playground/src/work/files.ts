// Makes programs of the files that are chosen or dropped.
//
// A file that the open program imports joins it, or takes the place of the one that it had, which is then kept in a
// copy of the program. Any other file that none imports becomes a new program. Input and data go to the program that
// has their name.

import type { Core } from "../core/core";
import type { ProgramFile } from "../core/protocol";
import { notices } from "../ui/notices";
import { Reader, type Arrival } from "./arrivals";
import type { Chosen } from "./dropped";
import { gather, withoutCommonFolders } from "./imports";
import { extensionOf, stem, withoutFolders } from "./paths";
import { checked, withFile, withGiven, type Given, type Program } from "./program";
import { storage } from "./storage";
import type { Workspace } from "./workspace";

export async function openFiles(chosen: Chosen[], workspace: Workspace, core: Core): Promise<void> {
  notices.withdraw("files");
  const reader = new Reader(core, workspace.languages, workspace.language.value.name);
  await reader.readAll(chosen);
  const placing = new Placing(workspace, core, reader.problems);
  await placing.place(reader.arrivals).catch((error: Error) => reader.problems.push(error.message));
  const text = [...reader.problems, ...placing.news].join("\n");
  const tone = reader.problems.length > 0 ? "warning" : undefined;
  if (text) notices.show({ topic: "files", tone, text, holds: workspace.whileUnchanged() });
}

function givenBy({ name, text }: ProgramFile): Given | null {
  if (extensionOf(name) === "in") return "input";
  if (["data", "dat"].includes(extensionOf(name))) return "data";
  // An image has the same form as data, and source may have any name, so a text file needs both signs.
  return /(^|[^a-z])data([^a-z/][^/]*)?\.txt$/i.test(name) && /^\s*\d/.test(text) ? "data" : null;
}

/** The import that `file` is another version of: the one with its path, or else the only one with its name. */
function importLike(file: ProgramFile, { files: [, ...imports] }: Program): ProgramFile | undefined {
  const namesakes = imports.filter(({ name }) => withoutFolders(name) === withoutFolders(file.name));
  const longestFirst = namesakes.sort((first, second) => second.name.length - first.name.length);
  const byPath = longestFirst.find(({ name }) => `/${file.name}`.endsWith(`/${name}`));
  return byPath ?? (namesakes.length === 1 ? namesakes[0] : undefined);
}

class Placing {
  readonly news: string[] = [];
  /** The files of input or data that no program has taken. */
  private readonly leftOut: ProgramFile[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly core: Core,
    private readonly problems: string[],
  ) {}

  async place(arrivals: Arrival[]): Promise<void> {
    const open = this.workspace.program.value;
    const sources = arrivals.filter(({ file }) => !givenBy(file));
    const files = sources.map(({ file }) => file);
    const givens = arrivals.map(({ file }) => file).filter(givenBy);
    const mains = await this.mainsAmong(sources);
    const { taken: lacked } = await gather(open.files, [files], this.core);
    if (mains.every(({ file }) => lacked.includes(file) || importLike(file, open)))
      await this.join(open, files, givens);
    else await this.create(open, mains, files, givens);
  }

  /** Brings the files into the open program. */
  private async join(open: Program, files: ProgramFile[], givens: ProgramFile[]): Promise<void> {
    let joined = open;
    for (const file of files) {
      const old = importLike(file, open);
      if (old) joined = withFile(joined, old.name, ({ name }) => ({ ...file, name }));
    }
    const replaced = open.files.filter(({ text }, index) => text !== joined.files[index]?.text);
    joined = { ...joined, files: (await gather(joined.files, [files], this.core)).files };
    const [program = joined] = this.give([joined], givens).map(checked);
    this.requireOpen(open);

    const names = [...files, ...givens].filter((file) => !this.leftOut.includes(file)).map(({ name }) => name);
    if (names.length === 0) return;
    if (replaced.length > 0 && (this.workspace.guest.value?.key || storage.find(this.workspace.key.value ?? ""))) {
      if (!storage.keep(open, null)) throw new Error("This browser has no room to keep what the files would replace.");
      this.news.push(`Open has a copy of the program with the earlier ${replaced.map(({ name }) => name).join(", ")}.`);
    }
    this.workspace.revise(program, `Took in ${names.join(", ")}.`);
  }

  /** Makes a program of each main file, and opens the first. */
  private async create(open: Program, mains: Arrival[], files: ProgramFile[], givens: ProgramFile[]): Promise<void> {
    const bare: Program[] = [];
    for (const main of mains) bare.push(await this.programOf(main, files));
    const programs = this.give(bare, givens).map(checked);
    this.requireOpen(open);

    const key = this.workspace.key.value;
    for (const program of [...programs].reverse()) this.workspace.adoptOnce(program);
    if (programs.length > 1) this.news.push(`These are ${programs.length} programs. The others are under Open.`);
    this.forgetIfImported(key);
  }

  private requireOpen(open: Program): void {
    if (this.workspace.program.value !== open)
      throw new Error("The program changed while the files were read. Open them again.");
  }

  /** The file that reaches the most others is a main one, even if one of those imports it in turn. */
  private async mainsAmong(sources: Arrival[]): Promise<Arrival[]> {
    const files = sources.map(({ file }) => file);
    const reaches = new Map<Arrival, ProgramFile[]>();
    for (const source of sources) reaches.set(source, (await gather([source.file], [files], this.core)).taken);
    const [mains, imported] = [[] as Arrival[], new Set<ProgramFile>()];
    for (const [source, taken] of [...reaches].sort(([, first], [, second]) => second.length - first.length)) {
      if (imported.has(source.file)) continue;
      mains.push(source);
      for (const file of taken) imported.add(file);
    }
    return mains;
  }

  /** An import that has not come with it may have been opened before. */
  private async programOf({ file, language }: Arrival, arrived: ProgramFile[]): Promise<Program> {
    const earlier = [this.workspace.program.value, ...storage.all().map(({ program }) => program)];
    const { files, taken } = await gather([file], [arrived, ...earlier.map(({ files }) => files)], this.core);
    for (const { name } of taken.filter((own) => !arrived.includes(own))) {
      this.news.push(
        `${file.name} imports ${withoutFolders(name)}, and has been given the one that you had open last.`,
      );
    }
    return { language, files: withoutCommonFolders(files), input: null };
  }

  /** A lone program takes a lone file of each kind, whatever its name. */
  private give(programs: Program[], files: ProgramFile[]): Program[] {
    for (const file of files) {
      const given = givenBy(file) ?? "input";
      const isAlone = programs.length === 1 && files.filter((other) => givenBy(other) === given).length === 1;
      const takes = ({ language, files: [main] }: Program): boolean =>
        (isAlone || stem(main.name) === stem(file.name)) &&
        (given === "input" || this.workspace.languageNamed(language).takesData);
      if (!programs.some(takes)) {
        this.leftOut.push(file);
        this.problems.push(`${file.name} was left out, since no program here has its name and takes ${given}.`);
      }
      programs = programs.map((program) => (takes(program) ? withGiven(program, given, file.text) : program));
    }
    return programs;
  }

  /** A library that was opened first is no program of its own, once the open program is stored with all of it. */
  private forgetIfImported(id: string | null): void {
    const [earlier, open] = [id, this.workspace.key.value].map((key) => storage.find(key ?? "")?.program);
    if (!id || !earlier || !open) return;
    const [library, ...others] = earlier.files;
    const isBare = others.length === 0 && !earlier.input && !earlier.set && !earlier.aside;
    if (!isBare || importLike(library, open)?.text !== library.text) return;
    storage.forget(id);
    this.news.push(`${library.name} is now a part of this program, and no longer one of its own.`);
  }
}
