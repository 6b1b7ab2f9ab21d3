// Units, classes and hand-outs on the disk, for the tests in either browser.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { zipSync } from "fflate";
import { GFSC, PAGE, ROOT } from "./paths";

export const LOOPS = join(ROOT, "examples/assignments/loops");
export const read = (...path: string[]) => readFileSync(join(...path), "utf8");

const scratch = mkdtempSync(join(tmpdir(), "gfsc-"));
after(() => rmSync(scratch, { recursive: true }));

/** A new folder with these files in it. */
export function folder(files: Record<string, string | Uint8Array> = {}) {
  const path = mkdtempSync(join(scratch, "f"));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), contents);
  }
  return path;
}

export function filesIn(path: string, prefix = "") {
  const names = readdirSync(path, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => statSync(join(path, name)).isFile());
  return Object.fromEntries(files.map((name) => [prefix + name, readFileSync(join(path, name))]));
}

export const zipped = (files: Record<string, string | Uint8Array>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes)]))));

export const gfsc = (...words: string[]) =>
  execFileSync(GFSC, words, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });

/** The address of a hand-out that the command line has made. */
export function handout(assignment: string) {
  const path = join(folder(), "handout.html");
  gfsc("handout", assignment, "-o", path, "--page", PAGE);
  return pathToFileURL(path).href;
}

export const handoutOf = (text: string, files = {}) =>
  handout(join(folder({ "a.toml": `version = 1\n${text}`, ...files }), "a.toml"));
