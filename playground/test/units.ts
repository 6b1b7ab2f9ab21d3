// What the tests of hand-outs and of the teacher's view do in Chromium.

import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { button, downloaded, shows, source } from "./browser";

export * from "./unit-files";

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
