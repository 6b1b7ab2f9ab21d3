// What the user works on, and how large it may be.

import type { Language, ProgramFile, Source, Start } from "../core/protocol";

export interface Program extends Source {
  /** Without it, the input is typed when the program asks. */
  input: string | null;
  /** The text of whatever is switched off, for when it is switched on again. */
  aside?: Partial<Record<Given, string>>;
  /** In an answer: the names of the files that are as the hand-out gave them. A newer hand-out's take their places. */
  untouched?: string[];
  /** In an answer: a digest of the problem as it was when the answer was stored. */
  edition?: number;
}

/** What a program may be given besides its files. */
export const GIVENS = ["input", "set", "data"] as const;
export type Given = (typeof GIVENS)[number];

export interface Example {
  path: string;
  title: string;
  summary: string;
  program: Program;
}

/** For a program's files together, and for each thing that it is given. A browser stores little more. */
export const MOST_BYTES = 4 << 20;
export const MOST_FILES = 50;
const LONGEST_NAME = 100;

export function programOf(language: Language, text: string, input: string | null = null): Program {
  return { language: language.name, files: [{ name: `main.${language.extension}`, text }], input };
}

export function fileNamed({ files }: Program, name: string): ProgramFile | undefined {
  return files.find((file) => file.name === name);
}

export function withFile(program: Program, name: string, edit: (file: ProgramFile) => ProgramFile): Program {
  return {
    ...program,
    files: program.files.map((file) => (file.name === name ? edit(file) : file)) as Program["files"],
  };
}

/** `null` switches it off, and sets its text aside. */
export function withGiven(program: Program, given: Given, text: string | null): Program {
  const setAside = text === null ? (program[given] ?? program.aside?.[given]) : undefined;
  return { ...program, [given]: text, aside: { ...program.aside, [given]: setAside } };
}

/** A lone file of source takes the language's extension too. */
export function readAs({ files: [main, ...imports], ...rest }: Program, language: Language): Program {
  const name = main.bytes || imports.length > 0 ? main.name : main.name.replace(/\.\w+$/, `.${language.extension}`);
  return { ...rest, language: language.name, files: [{ ...main, name }, ...imports] };
}

/** Why a file cannot have this name among others, if it cannot. */
export function problemWithName(name: string, others: string[]): string | null {
  if (name.length > LONGEST_NAME) return `A file's name may have up to ${LONGEST_NAME} characters.`;
  if (/[\p{Cc}\p{Cf}\\]/u.test(name)) return "A file's name cannot have a backslash or an invisible character.";
  if (name.split("/").some((part) => ["", ".", ".."].includes(part))) {
    return "A file's name looks like `sum.ez` or `lib/sum.ez`.";
  }
  return others.includes(name) ? "Two files cannot have the same name." : null;
}

/** Throws if a program that has come from outside is past a limit. */
export function checked(program: Program): Program {
  if (program.files.length > MOST_FILES) throw new Error(`A program may have up to ${MOST_FILES} files here.`);
  const names: string[] = [];
  for (const { name } of program.files) {
    const problem = problemWithName(name, names);
    if (problem) throw new Error(problem);
    names.push(name);
  }
  if (new Blob(program.files.map((file) => file.text)).size > MOST_BYTES) {
    throw new Error("A program may have up to 4 MiB here.");
  }
  return program;
}

/** What the compiler is sent. Throws if something that the program is given is past the limit. */
export function sourceOf({ language, files, set, data, machine }: Program): Source {
  if (new Blob([set ?? ""]).size > MOST_BYTES || new Blob([data ?? ""]).size > MOST_BYTES) {
    throw new Error("the starting values and the data may have up to 4 MiB each here");
  }
  return { language, files, set, data, machine };
}

export function startOf(program: Program, checks: boolean): Start {
  const input = program.input === null ? null : new TextEncoder().encode(program.input);
  if (input && input.length > MOST_BYTES) throw new Error("the input may have up to 4 MiB here");
  return { program: sourceOf(program), input: input && Array.from(input), checks };
}
