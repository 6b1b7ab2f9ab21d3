// A program in the fragment of an address. This is a stored format, which `docs/playground.md` describes.

import { wellFormed } from "../core/core";
import type { Language, ProgramFile } from "../core/protocol";
import { checked, programOf, type Program } from "./program";

/** Chromium opens no address of more than 2 MiB. */
const LONGEST_FRAGMENT = 2_000_000;

interface Field {
  key: string;
  value: string;
}

export function fragmentOf({ language, files: [main, ...imports], input }: Program): string {
  if (main.bytes) throw new Error("A link holds text, and this program is bytecode. Send its file instead.");
  let fragment = `#lang=${language}&code=${encoded(main.text)}`;
  if (input !== null) fragment += `&input=${encoded(input)}`;
  // An import may import the main file in turn.
  if (imports.length > 0) fragment += `&name=${encoded(main.name)}`;
  for (const { name, text } of imports) fragment += `&file=${encoded(name)}&text=${encoded(text)}`;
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
  const code = first("code");
  if (code === undefined) throw new Error("It has no `code`.");

  const program = programOf(language, withLineFeeds(code), first("input") ?? null);
  program.files[0].name = first("name") ?? program.files[0].name;
  let latest: ProgramFile | null = null;
  for (const { key, value } of fields) {
    if (key === "file") program.files.push((latest = { name: value, text: "" }));
    if (key === "text" && latest) latest.text = withLineFeeds(value);
  }
  return checked(program);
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
