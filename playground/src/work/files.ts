// Makes programs of the files that are chosen or dropped.
//
// A file that the open program imports joins it, or takes the place of the one that it had. Any other file that none
// imports becomes a new program. Input and data go to the program that has their name.

import type { Core } from "../core/core";
import type { ProgramFile } from "../core/protocol";
import { notices } from "../ui/notices";
import { Reader, type Arrival } from "./arrivals";
import type { Chosen } from "./dropped";
import { gather, withoutCommonFolders } from "./imports";
import { extensionOf, stem, withoutFolders } from "./paths";
import { checked, withFile, withGiven, type Given, type Program } from "./program";
import * as storage from "./storage";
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

function givenBy({ name }: ProgramFile): Given | null {
  if (extensionOf(name) === "in") return "input";
  return /\.(data|dat)$|(^|[^a-z])data[^/]*\.txt$/i.test(name) ? "data" : null;
}

class Placing {
  readonly news: string[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly core: Core,
    private readonly problems: string[],
  ) {}

  async place(arrivals: Arrival[]): Promise<void> {
    const open = this.workspace.program.value;
    const sources = arrivals.filter(({ file }) => !givenBy(file));
    const files = sources.map(({ file }) => file);
    const mains = await this.mainsAmong(sources);

    const wanted = await gather(open.files, [files], this.core);
    const replacedBy = ({ name }: ProgramFile): ProgramFile | undefined =>
      open.files.slice(1).find((own) => withoutFolders(own.name) === withoutFolders(name));
    const joins = ({ file }: Arrival): boolean => wanted.taken.includes(file) || replacedBy(file) !== undefined;
    let programs: Program[] = [];
    if (mains.every(joins)) {
      let joined = open;
      for (const file of files)
        joined = withFile(joined, replacedBy(file)?.name ?? "", ({ name }) => ({ ...file, name }));
      programs = [{ ...joined, files: (await gather(joined.files, [files], this.core)).files }];
    } else {
      for (const main of mains) programs.push(await this.programOf(main, files));
    }
    const givens = arrivals.map(({ file }) => file).filter(givenBy);
    programs = this.give(programs, givens).map(checked);

    if (this.workspace.program.value !== open)
      throw new Error("The program changed while the files were read. Open them again.");
    if (!mains.every(joins)) this.adopt(programs, open);
    else if (programs[0] && arrivals.length > 0)
      this.workspace.revise(programs[0], `Took in ${arrivals.map(({ file }) => file.name).join(", ")}.`);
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
      if (!programs.some(takes))
        this.problems.push(`${file.name} was left out, since no program here has its name and takes ${given}.`);
      programs = programs.map((program) => (takes(program) ? withGiven(program, given, file.text) : program));
    }
    return programs;
  }

  private adopt(programs: Program[], open: Program): void {
    const key = this.workspace.key.value;
    for (const program of [...programs].reverse()) {
      const same = storage.all().find((kept) => JSON.stringify(kept.program) === JSON.stringify(program));
      if (same) this.workspace.openKept(same.id);
      else this.workspace.adopt(program);
    }
    if (programs.length > 1) this.news.push(`These are ${programs.length} programs. The others are under Open.`);
    // A library that was opened first is no program of its own, once a stored program has all of it.
    const [[library, ...others], stored] = [open.files, storage.find(this.workspace.key.value)?.program];
    const isIn = ({ name, text }: ProgramFile): boolean =>
      withoutFolders(name) === library.name && text === library.text;
    const isBare = others.length === 0 && !open.input && !open.set && !open.aside;
    if (isBare && stored?.files.slice(1).some(isIn) && storage.find(key)?.program.files[0].text === library.text)
      storage.forget(key);
  }
}
