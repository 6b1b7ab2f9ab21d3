// The program that is open, and where it came from.
//
// An example or a link is only borrowed. It becomes one of the user's own programs, under a new key, at the first
// change, so opening something never overwrites anything.

import { batch, computed, signal } from "@preact/signals";
import { bareAddress, ifAllowed } from "../browser";
import type { Language, ProgramFile } from "../core/protocol";
import { notices } from "../ui/notices";
import { programIn } from "./link";
import { programOf, type Example, type Program } from "./program";
import * as storage from "./storage";

const FIRST_EXAMPLE = "gfs/factorial.gfs";

/** It is kept in the window's history, for a reload to come back to. */
interface Origin {
  id?: string;
  example?: string;
}

export class Workspace {
  readonly program;
  readonly language;
  /** The name of the file that the editor shows. */
  readonly shown = signal("");
  readonly checks = signal(false);
  /** It counts the programs that have been opened. */
  readonly openings = signal(0);
  private origin: Origin = {};
  private readonly isUnsaved = signal(false);

  constructor(readonly languages: [Language, ...Language[]]) {
    this.program = signal(programOf(languages[0], ""));
    this.language = computed(() => this.languageNamed(this.program.value.language));
    this.restore();
    addEventListener("popstate", () => this.restore());
    addEventListener("beforeunload", (event) => this.isUnsaved.value && event.preventDefault());
    storage.onChange((id) => {
      const kept = id === this.origin.id && !this.isUnsaved.value && storage.find(id);
      if (kept) this.replace(kept.program);
    });
  }

  languageNamed(name: string): Language {
    return this.languages.find((language) => language.name === name) ?? this.languages[0];
  }

  /** For a notice: whether the program that is open now still is. */
  whileOpen(): () => boolean {
    const opening = this.openings.peek();
    return () => this.openings.value === opening;
  }

  /** The same, and only until that program is changed. */
  whileUnchanged(): () => boolean {
    const [isOpen, program] = [this.whileOpen(), this.program.peek()];
    return () => isOpen() && this.program.value === program;
  }

  isOpen(kept: storage.Kept): boolean {
    return kept.id === this.origin.id;
  }

  openExample(example: Example): void {
    this.open(example.program, { example: example.path });
  }

  openKept(kept: storage.Kept): void {
    this.open(kept.program, { id: kept.id });
  }

  /** One that is not kept until it is changed. */
  borrow(program: Program): void {
    this.open(program, {});
  }

  /** One that is kept at once. */
  adopt(program: Program): void {
    if (this.open(program, {})) this.save();
  }

  /** An example that has not been touched gives way to one of that language. The user's own text stays. */
  chooseLanguage(name: string): void {
    const example = this.origin.example && EXAMPLES.find((example) => example.program.language === name);
    if (example) this.openExample(example);
    else this.readAs(name);
  }

  readAs(name: string): void {
    const { files, ...program } = this.program.value;
    const [main, ...imports] = files;
    const renamed = main.name.replace(/\.(\w+)$/, `.${this.languageNamed(name).extension}`);
    const keepsName = main.bytes || imports.length > 0;
    this.rearrange({ ...program, language: name, files: [keepsName ? main : { ...main, name: renamed }, ...imports] });
  }

  setInput(input: string | null): void {
    this.program.value = { ...this.program.value, input };
    this.save();
  }

  /** For the editor, which has the text already. */
  type(name: string, text: string): void {
    this.program.value = this.withFile(name, { name, text });
    this.save();
  }

  addFiles(added: ProgramFile[]): void {
    const program = this.program.value;
    this.rearrange({ ...program, files: [...program.files, ...added] }, added[0]?.name);
  }

  renameFile(file: ProgramFile, name: string): void {
    this.rearrange(this.withFile(file.name, { ...file, name }), name);
  }

  removeImport(file: ProgramFile): void {
    const program = this.program.value;
    const [main, ...imports] = program.files;
    this.rearrange({ ...program, files: [main, ...imports.filter((other) => other.name !== file.name)] });
    const undo = (): void => {
      const isFree = this.program.value.files.every((other) => other.name !== file.name);
      if (isFree) this.addFiles([file]);
      else this.adopt(program);
    };
    const action = { label: "Undo", act: undo };
    notices.show({ topic: "undo", text: `Removed ${file.name}.`, action, holds: this.whileOpen() });
  }

  private withFile(name: string, file: ProgramFile): Program {
    const program = this.program.value;
    const files = program.files.map((old) => (old.name === name ? file : old)) as Program["files"];
    return { ...program, files };
  }

  /** Opens what the address or the history names, or else the latest work. */
  private restore(): void {
    try {
      const linked = programIn(location.hash, this.languages);
      if (linked) this.show(linked, {});
      else this.restoreWork();
    } catch (error) {
      this.restoreWork();
      const text = `This link could not be opened. ${(error as Error).message}`;
      notices.show({ topic: "link", tone: "warning", text, holds: this.whileUnchanged() });
    }
  }

  private restoreWork(): void {
    const origin = (history.state ?? {}) as Origin;
    const kept = origin.example ? undefined : (storage.find(origin.id ?? "") ?? storage.all()[0]);
    const example = EXAMPLES.find((example) => example.path === (origin.example ?? FIRST_EXAMPLE));
    if (kept) this.show(kept.program, { id: kept.id });
    else if (example) this.show(example.program, { example: example.path });
  }

  private open(program: Program, origin: Origin): boolean {
    const isOpened = this.show(program, origin);
    if (isOpened) this.remember();
    return isOpened;
  }

  /** Says whether it has, since the user may prefer not to. */
  private show(program: Program, origin: Origin): boolean {
    if (this.isUnsaved.value && !confirm("This browser could not store your program. Leave it, and lose it?"))
      return false;
    [this.origin, this.isUnsaved.value] = [origin, false];
    batch(() => {
      this.openings.value++;
      this.replace(program, program.files[0].name);
    });
    return true;
  }

  private rearrange(program: Program, shown?: string): void {
    this.replace(program, shown);
    this.save();
  }

  private replace(program: Program, shown: string = this.shown.value): void {
    batch(() => {
      this.program.value = program;
      this.shown.value = program.files.some((file) => file.name === shown) ? shown : program.files[0].name;
    });
  }

  private save(): void {
    const [isNew, id] = [!this.origin.id, this.origin.id ?? storage.newId()];
    this.origin = { id };
    if (isNew) this.remember();
    const wasUnsaved = this.isUnsaved.value;
    this.isUnsaved.value = !storage.keep({ id, savedAt: Date.now(), program: this.program.value });
    if (this.isUnsaved.value && !wasUnsaved) {
      const text = "This browser will not store your work, or has no more room. Save the file before you leave.";
      notices.show({ topic: "storage", tone: "warning", text, holds: () => this.isUnsaved.value });
    }
  }

  /** It also takes any link out of the address, since the program is no longer that one. */
  private remember(): void {
    ifAllowed(() => history.replaceState(this.origin, "", bareAddress()));
  }
}
