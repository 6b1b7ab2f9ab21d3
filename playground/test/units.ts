// What the tests of hand-outs and of the teacher's view share.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { zipSync } from "fflate";
import type { Page } from "playwright-core";
import { button, downloaded, shows, source } from "./browser";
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

export async function write(page: Page, text: string) {
  await source(page).click();
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

export const summary = (page: Page) => page.locator(".sheet .summary p");
export const problem = (page: Page, number: number) => page.locator(".pill").nth(number - 1);
export const states = (page: Page) =>
  page.locator(".pill").evaluateAll((all) => all.map((one) => one.getAttribute("data-state")));

export async function check(page: Page, expected: string | RegExp) {
  await button(page, "Check").click();
  await shows(summary(page), expected);
}

export async function saved(page: Page, name: string) {
  return readFileSync((await downloaded(page, () => button(page, name).click())).path);
}

/** Drops files and folders from the disk, as a file manager does. */
export async function dropPaths(page: Page, ...files: string[]) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await session.send("Input.dispatchDragEvent", { type, x: 160, y: 20, data });
  await session.detach();
}

export const tray = (page: Page, name: string) => page.getByRole("region", { name });
export const isChecked = (page: Page) => shows(tray(page, "The unit").getByRole("status"), /^No mistake was found/);
export const isMarked = (page: Page, expected: string | RegExp = /^Marked/) =>
  page.locator(".tray .state").getByText(expected).waitFor();
