// Two windows on one browser's storage.

import { test } from "node:test";
import type { Page } from "playwright-core";
import {
  alert,
  button,
  eventually,
  follow,
  link,
  rename,
  secondTab,
  shows,
  source,
  sourceIs,
  storedTexts,
  visit,
} from "./browser";

/** Both windows start on one stored program. */
const twoWindows = (steps: (first: Page, second: Page) => Promise<void>) =>
  visit("", async (first) => {
    await source(first).fill("log 1");
    const second = await secondTab(first);
    await sourceIs(second, "log 1");
    await steps(first, second);
  });

async function append(page: Page, text: string) {
  await source(page).press("Control+End");
  await page.keyboard.insertText(text);
}

/** As when the browser has put it to sleep. */
async function deafen(page: Page) {
  await page.addInitScript(
    `for (const kind of ["storage", "focus"]) addEventListener(kind, (event) => event.stopImmediatePropagation())`,
  );
  await page.reload();
  await source(page).waitFor();
}

test("two windows on one program stay in step", () =>
  twoWindows(async (first, second) => {
    await source(second).fill("log 2");
    await sourceIs(first, "log 2");
  }));

test("Open gives a program as it is now, not as it was when the list came up", () =>
  twoWindows(async (first, second) => {
    await button(first, "Open").click();
    await append(second, "2");
    await shows(first.locator(".first-line"), "log 12");
    await first.locator(".own .card").click();
    await append(first, "3");
    await sourceIs(second, "log 123");
  }));

test("Rename keeps what another window has typed meanwhile", () =>
  twoWindows(async (first, second) => {
    await button(first, "factorial.gfs").click();
    await append(second, "2");
    await sourceIs(first, "log 12");
    await first.getByLabel("Name", { exact: true }).fill("a.gfs");
    await first.keyboard.press("Enter");
    await button(second, "a.gfs").waitFor();
    await eventually(() => storedTexts(second), ["log 12"]);
  }));

test("a window that has missed a change never writes over it", () =>
  twoWindows(async (first, second) => {
    await deafen(first);
    await append(second, "2");
    await eventually(() => storedTexts(first), ["log 12"]);
    await sourceIs(first, "log 1");
    await rename(first, "factorial.gfs", "a.gfs");
    await sourceIs(first, "log 12");
    await button(second, "a.gfs").waitFor();

    await append(second, "3");
    await eventually(() => storedTexts(first), ["log 123"]);
    await append(first, "4");
    await shows(alert(first), /is now a copy/);
    await eventually(() => storedTexts(second), ["log 123", "log 124"]);
  }));

test("of two writes in the same moment, neither is lost", () =>
  twoWindows(async (first, second) => {
    // For a moment after one window has written, the other's storage still gives the older version.
    await second.evaluate("{ const old = { ...localStorage }; Storage.prototype.getItem = (key) => old[key]; }");
    await append(first, "2");
    await eventually(() => storedTexts(second), ["log 12"]);
    await append(second, "3");
    await eventually(() => storedTexts(first), ["log 12", "log 13"]);
  }));

test("a program in another language is a second program", () =>
  twoWindows(async (first, second) => {
    for (const language of ["fake", "gfs", "tinycpu", "ezasm"]) {
      await second.getByLabel("Language").selectOption(language);
      await eventually(() => storedTexts(first), language === "gfs" ? ["log 1"] : ["log 1", "log 1"]);
    }
    await source(second).fill("printi 2");
    await eventually(() => storedTexts(first), ["log 1", "printi 2"]);
    await sourceIs(first, "log 1");
    await button(first, "factorial.gfs").waitFor();
  }));

test("the open program can be deleted, and had back", () =>
  visit(link("gfs", ""), async (page) => {
    await source(page).fill("log 1");
    await button(page, "Open").click();
    await button(page, "Delete main.gfs").click();
    await eventually(() => storedTexts(page), []);
    await button(page, "Undo").click();
    await page.locator(".own .card").click();
    await sourceIs(page, "log 1");
  }));

test("a program that is deleted in another window stays deleted", () =>
  twoWindows(async (first, second) => {
    await button(second, "Open").click();
    await button(second, "Delete factorial.gfs").click();
    await shows(alert(first), /^factorial\.gfs was deleted in another window/);
    await source(first).fill("log 2");
    await eventually(() => storedTexts(first), ["log 2"]);
    await button(first, "Undo").click();
    await eventually(() => storedTexts(first), ["log 1", "log 2"]);
  }));

test("coming back to a program that has been deleted does not open another of the user's", () =>
  visit(link("gfs", ""), async (page) => {
    await source(page).fill("log 1");
    await follow(page, link("gfs", "log 0"));
    await sourceIs(page, "log 0");
    await source(page).fill("log 2");
    await eventually(() => storedTexts(page), ["log 1", "log 2"]);
    await page.evaluate(() => localStorage.removeItem(`gfsc.program.1.${history.state.id}`));
    await page.reload();
    await button(page, "factorial.gfs").waitFor();
  }));
