// A program in the fragment of an address. This is a stored format, which `docs/playground.md` describes.

import { wellFormed } from "../core/core";
import type { Language, ProgramFile } from "../core/protocol";
import { GIVENS, checked, programOf, type Program } from "./program";

/** Chromium opens no address of more than 2 MiB. */
const LONGEST_FRAGMENT = 2_000_000;

interface Field {
  key: string;
  value: string;
}

export function fragmentOf(program: Program): string {
  const [main, ...imports] = program.files;
  if (main.bytes) throw new Error("A link holds text, and this program is bytecode. Send its file instead.");
  const fields: Field[] = [{ key: "code", value: main.text }];
  for (const key of GIVENS) if (typeof program[key] === "string") fields.push({ key, value: program[key] });
  fields.push({ key: "name", value: main.name });
  for (const { name, text } of imports) fields.push({ key: "file", value: name }, { key: "text", value: text });
  const rest = fields.map(({ key, value }) => `&${key}=${encoded(value)}`).join("");
  const fragment = `#lang=${program.language}&size=${sizeOf(fields)}${rest}`;
  if (fragment.length > LONGEST_FRAGMENT)
    throw new Error("This program is too long for a link. Send its file instead.");
  return fragment;
}

/** `null` if the fragment is not meant as a program. Throws if it is, and is damaged. */
export function programIn(fragment: string, languages: Language[]): Program | null {
  if (!/[#&](lang|code)=/.test(fragment)) return null;
  const fields = fieldsOf(fragment.slice(1));
  const first = (key: string): string | undefined => fields.find((field) => field.key === key)?.value;
  const language = languages.find((language) => language.name === first("lang"));
  if (!language) throw new Error(`Its \`lang\` is not one of ${languages.map(({ name }) => name).join(", ")}.`);
  const sized = fields.findIndex(({ key }) => key === "size");
  if (sizeOf(fields.slice(sized + 1)) < Number(first("size"))) throw new Error("It has been cut short.");
  const code = first("code");
  if (code === undefined) throw new Error("It has no `code`.");

  const program = programOf(language, withLineFeeds(code), first("input") ?? null);
  [program.set, program.data] = [first("set"), first("data")];
  program.files[0].name = first("name") ?? program.files[0].name;
  let latest: ProgramFile | null = null;
  for (const { key, value } of fields) {
    if (key === "file") program.files.push((latest = { name: value, text: "" }));
    if (key === "text" && latest) latest.text = withLineFeeds(value);
  }
  return checked(program);
}

/** The bytes in their values, however those are encoded. */
function sizeOf(fields: Field[]): number {
  return new Blob(fields.map(({ value }) => value)).size;
}

function fieldsOf(text: string): Field[] {
  // Software that encodes forms writes `+` for a space, and never `%20`.
  const plain = text.includes("%20") ? text : text.replaceAll("+", " ");
  return plain.split("&").map((field) => {
    const [key = "", ...rest] = field.split("=");
    try {
      return { key, value: decodeURIComponent(rest.join("=")) };
    } catch {
      throw new Error("It has been cut short, or is not percent-encoded UTF-8.");
    }
  });
}

/** Mail and chat programs end a link at some characters that `encodeURIComponent` leaves. */
function encoded(text: string): string {
  const escaped = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(wellFormed(text)).replace(/[!'()*]|\.$/g, escaped);
}

function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
