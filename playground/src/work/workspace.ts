// The one owner of the program that is open. Every change to it goes through `change`.
//
// Two rules keep work from being lost:
// - An example or a link is only borrowed. It becomes one of the user's own programs, under a new key, at the first
//   change, so opening something never overwrites anything.
// - A change is made to the latest stored version. If that would replace something which this window has not seen,
//   the window's own version becomes a new program instead.
//
// A guest is the exception: it sees to its own storing, and the workspace only follows it.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { bareAddress, ifAllowed } from "../browser";
import type { Core } from "../core/core";
import type { Language, ProgramFile } from "../core/protocol";
import { notices } from "../ui/notices";
import type { Edit, Guest, Replaced } from "./guest";
import { programIn } from "./link";
import { fileNamed, programOf, readAs, withFile, withGiven, type Example, type Given, type Program } from "./program";
import { storage, type Kept } from "./storage";

const FIRST_EXAMPLE = "gfs/factorial.gfs";

/** It is kept in the window's history, for a reload to come back to. */
interface Origin {
  id?: string;
  example?: string;
}

interface Copy {
  /** The ID of the program that it was made from, and the language that that runs in. */
  original: { id: string; language: Language };
  version: Kept;
}

export class Workspace {
  readonly program;
  /** The one that runs: the main file's own choice, or else the program's. */
  readonly language;
  /** The name of the file that the editor shows. */
  readonly shown = signal("");
  readonly checks = signal(false);
  /** It counts the programs that have been opened. */
  readonly openings = signal(0);
  /** It is the same whenever this program is open. All links share one. */
  readonly key = computed(() =>
    this.guest.value ? this.guest.value.key : (this.origin.value.id ?? this.origin.value.example ?? ""),
  );
  readonly guest = signal<Guest | null>(null);
  private readonly origin = signal<Origin>({});
  /** The stored version that this window last read or wrote. A borrowed program has none. */
  private kept: Kept | null = null;
  /** The copy that choosing a language has made. Until it is changed, another choice makes no further one. */
  private copied: Copy | null = null;
  private readonly isUnsaved = signal(false);

  private readonly ownLanguage = signal<string | null>(null);

  constructor(
    readonly languages: [Language, ...Language[]],
    private readonly core: Core,
  ) {
    this.program = signal(programOf(languages[0], ""));
    this.language = computed(() => this.languageNamed(this.ownLanguage.value ?? this.program.value.language));
    this.restore();
    effect(() => {
      const program = this.guest.value?.program.value;
      if (program) untracked(() => this.replace(program));
    });
    effect(() => void this.findOwnLanguage(this.program.value.files[0].text));
    addEventListener("popstate", () => this.restore());
    addEventListener("beforeunload", (event) => this.isUnsaved.value && event.preventDefault());
    addEventListener("storage", (event) => {
      if (this.kept && storage.hasOverwritten(event, this.kept)) this.keepAsCopy();
      else this.catchUp();
    });
    // A window that the browser has put to sleep is not told of changes.
    for (const waking of ["focus", "pageshow"]) addEventListener(waking, () => this.catchUp());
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

  openExample(example: Example): void {
    this.open(example.program, { example: example.path });
  }

  openKept(id: string): void {
    const kept = storage.find(id);
    if (kept) this.open(kept.program, { id }, kept);
  }

  /** One that is not kept until it is changed. */
  borrow(program: Program): void {
    this.open(program, {});
  }

  /** One that is kept at once. */
  adopt(program: Program): void {
    if (this.open(program, {})) this.save();
  }

  /** The same, unless one just like it is kept already. */
  adoptOnce(program: Program): void {
    const same = storage.all().find((kept) => JSON.stringify(kept.program) === JSON.stringify(program));
    if (same) this.openKept(same.id);
    else this.adopt(program);
  }

  /** Says whether it has opened it. */
  host(guest: Guest): boolean {
    return batch(() => {
      const isOpened = this.open(guest.program.value, {});
      if (isOpened) this.guest.value = guest;
      return isOpened;
    });
  }

  /** Gives the version that it has deleted. If that program was open, an example takes its place. */
  delete(id: string): Kept | undefined {
    const latest = storage.find(id);
    if (this.kept?.id === id && !this.leaveForExample()) return undefined;
    storage.forget(id);
    return latest;
  }

  /**
   * An example that has not been touched gives way to one of that language. The user's own text is copied, since they
   * are as likely to be starting a new program as correcting this one.
   */
  async chooseLanguage(name: string): Promise<void> {
    const example = this.origin.value.example && exampleIn(name);
    if (example) return this.openExample(example);
    this.catchUp();
    // A file that names its own language has to name the new one.
    const program = this.program.value;
    const [main] = program.files;
    const text = this.ownLanguage.value ? await this.core.ask("label", { ...program, language: name }) : main.text;
    if (program !== this.program.value) return;
    const language = this.languageNamed(name);
    const translate = (): void =>
      this.change(
        (own) =>
          readAs(
            withFile(own, main.name, (file) => ({ ...file, text })),
            language,
          ),
        textOf(main.name),
      );
    if (this.copied && this.copied.version === this.kept) this.chooseAgain(this.copied, language, translate);
    else this.asCopy(translate);
  }

  /** Makes a change in a new program, and leaves the stored one as it is. */
  private asCopy(change: () => void): void {
    const original = this.kept && { id: this.kept.id, language: this.language.value };
    this.kept = null;
    change();
    if (!original || !this.kept) return;
    this.copied = { original, version: this.kept };
    const text = `This is a copy. Open still has the program as ${original.language.title}.`;
    notices.show({ topic: "window", tone: "brief", text, holds: this.whileOpen() });
  }

  /** A copy that has not been touched is used again, or gives way to its original. */
  private chooseAgain({ original, version }: Copy, language: Language, translate: () => void): void {
    if (language === original.language && storage.find(original.id)) {
      this.openKept(original.id);
      if (this.kept?.id === original.id) storage.forget(version.id);
    } else {
      translate();
      this.copied = this.kept && { original, version: this.kept };
    }
  }

  correctLanguage(name: string): void {
    this.change((program) => readAs(program, this.languageNamed(name)));
  }

  give(given: Given, text: string | null): void {
    this.change(
      (program) => withGiven(program, given, text),
      (program) => (text === null ? null : (program[given] ?? program.aside?.[given])),
    );
  }

  setText(name: string, text: string): void {
    this.change((program) => withFile(program, name, (file) => ({ ...file, text })), textOf(name));
  }

  addFiles(added: ProgramFile[]): void {
    this.change(
      (program) => ({ ...program, files: [...program.files, ...added] }),
      (program) => added.some(({ name }) => fileNamed(program, name)),
      added[0]?.name,
    );
  }

  renameFile(old: string, name: string): void {
    this.change(
      (program) => withFile(program, old, (file) => ({ ...file, name })),
      (program) => fileNamed(program, name) === undefined,
      name,
    );
  }

  removeImport(name: string): void {
    const file = fileNamed(this.program.value, name);
    if (!file) return;
    const without = ({ files: [main, ...imports], ...rest }: Program): Program => ({
      ...rest,
      files: [main, ...imports.filter((other) => other.name !== name)],
    });
    const before = this.program.value;
    this.change(without, textOf(name));
    // If its name has been taken since, the old version comes back as a program of its own.
    const act = (): void => (fileNamed(this.program.value, name) ? this.bringBack(before) : this.addFiles([file]));
    notices.show({
      topic: `removed ${name}`,
      text: `Removed ${name}.`,
      action: { label: "Undo", act },
      holds: this.whileOpen(),
    });
  }

  /** Replaces the program with one that was made from it, and offers to undo that. */
  revise(program: Program, news: string): void {
    const before = this.program.value;
    this.change(() => program, JSON.stringify);
    // After any further change, the old version comes back as a program of its own.
    const isUnchanged = this.whileUnchanged();
    const act = (): void => (isUnchanged() ? this.change(() => before, JSON.stringify) : this.bringBack(before));
    notices.show({ topic: "undo", text: news, action: { label: "Undo", act }, holds: this.whileOpen() });
  }

  /** An earlier version comes back as a program of its own, unless it is one that must not be stored. */
  private bringBack(program: Program): void {
    if (this.key.value === null) this.change(() => program);
    else this.adopt(program);
  }

  /** `shown` is a file to bring up. */
  private change(edit: Edit, replaced?: Replaced, shown?: string): void {
    const [own, guest] = [this.program.value, this.guest.value];
    if (guest) {
      return batch(() => {
        guest.change(edit, replaced);
        this.replace(guest.program.value, shown);
      });
    }
    if (this.kept && !storage.isLatest(this.kept)) {
      const latest = storage.find(this.kept.id);
      if (!latest || this.isUnsaved.value || replaced?.(latest.program) !== replaced?.(own)) {
        this.replace(edit(own), shown);
        return this.keepAsCopy();
      }
      this.kept = latest;
      this.replace(edit(latest.program), shown);
    } else {
      this.replace(edit(own), shown);
    }
    this.save();
  }

  private async findOwnLanguage(text: string): Promise<void> {
    // Most files have no options, and need not be sent at every key.
    const survey = /gfsc:/i.test(text) ? await this.core.ask("survey", { text }).catch(() => null) : null;
    if (text === this.program.peek().files[0].text) this.ownLanguage.value = survey?.language ?? null;
  }

  private keepAsCopy(): void {
    this.kept = null;
    this.save();
    const text = "Another window changed this program at the same time, so this version is now a copy. Open has both.";
    notices.show({ topic: "window", text, holds: this.whileOpen() });
  }

  /** Takes in what other windows have done to the program. */
  private catchUp(): void {
    if (!this.kept || this.isUnsaved.value || storage.isLatest(this.kept)) return;
    const [latest, own] = [storage.find(this.kept.id), this.program.value];
    if (latest) {
      this.kept = latest;
      return this.replace(latest.program);
    }
    this.leaveForExample();
    const action = { label: "Undo", act: () => this.adopt(own) };
    const text = `${own.files[0].name} was deleted in another window.`;
    notices.show({ topic: "window", text, action, holds: this.whileOpen() });
  }

  /** Never for another of the user's programs, which they would then type in unawares. */
  private leaveForExample(): boolean {
    const example = exampleIn(this.language.value.name);
    return this.open(example?.program ?? programOf(this.language.value, ""), { example: example?.path });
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
    // A program that has been deleted meanwhile gives way to an example, and not to another of the user's.
    const kept = origin.id ? storage.find(origin.id) : origin.example ? undefined : storage.all()[0];
    const example = EXAMPLES.find((example) => example.path === (origin.example ?? FIRST_EXAMPLE));
    if (kept) this.show(kept.program, { id: kept.id }, kept);
    else if (example) this.show(example.program, { example: example.path });
    // Otherwise a reload would bring up whichever program another window had changed last.
    if (!location.hash) this.remember();
  }

  private open(program: Program, origin: Origin, kept?: Kept): boolean {
    const isOpened = this.show(program, origin, kept);
    if (isOpened) this.remember();
    return isOpened;
  }

  /** Says whether it has, since the user may prefer not to. */
  private show(program: Program, origin: Origin, kept?: Kept): boolean {
    if (this.isUnsaved.value && !confirm("This browser could not store your program. Leave it, and lose it?"))
      return false;
    this.kept = kept ?? null;
    batch(() => {
      [this.origin.value, this.isUnsaved.value, this.guest.value] = [origin, false, null];
      this.openings.value++;
      this.replace(program, program.files[0].name);
    });
    return true;
  }

  private replace(program: Program, shown: string = this.shown.value): void {
    // If its name has gone, the file in its place may be the same one renamed.
    const inItsPlace = program.files[this.program.value.files.findIndex(({ name }) => name === shown)];
    batch(() => {
      this.program.value = program;
      this.shown.value = (fileNamed(program, shown) ?? inItsPlace ?? program.files[0]).name;
    });
  }

  private save(): void {
    const [kept, wasUnsaved] = [storage.keep(this.program.value, this.kept), this.isUnsaved.value];
    if (!this.kept) {
      this.origin.value = { id: kept?.id };
      this.remember();
    }
    [this.kept, this.isUnsaved.value] = [kept ?? this.kept, !kept];
    if (!kept && !wasUnsaved) {
      const text = "This browser will not store your work, or has no more room. Save the file before you leave.";
      notices.show({ topic: "storage", tone: "warning", text, holds: () => this.isUnsaved.value });
    }
  }

  /** It also takes any link out of the address, since the program is no longer that one. */
  private remember(): void {
    ifAllowed(() => history.replaceState(this.origin.value, "", bareAddress()));
  }
}

function textOf(name: string): (program: Program) => string | undefined {
  return (program) => fileNamed(program, name)?.text;
}

function exampleIn(language: string): Example | undefined {
  return EXAMPLES.find(({ program }) => program.language === language);
}
