// The counts in the margin, and the debugger's cache.

import { test } from "node:test";
import type { Page } from "playwright-core";
import { button, eventually, link, prompt, run, shows, source, toggle, view, visit } from "./browser";

const countsAre = (page: Page, expected: unknown) =>
  eventually(() => page.locator(".heat").allTextContents(), expected);

test("the margin has each line's count, and what never ran is dimmed, until the program changes", () =>
  visit(link("gfs", "-- three times\nadd r0 1\njne -1 r0 3\nhalt\nlog 9"), async (page) => {
    await toggle(page, "Count each line").check();
    await run(page);
    await countsAre(page, ["3", "3", "1", "0"]);
    await shows(page.locator(".line-unrun"), "log 9");
    await source(page).click();
    await page.keyboard.type("9");
    await countsAre(page, []);
  }));

test("a step that waits for input is counted once, and an endless program shows its counts so far", () =>
  visit(link("ezasm", "readi $t0\nagain:\ninc $t1\njump again"), async (page) => {
    await toggle(page, "Count each line").check();
    await button(page, "Run").click();
    await countsAre(page, ["0", "0", "0"]);
    await prompt(page).fill("1");
    await page.keyboard.press("Enter");
    await countsAre(page, /^1,[\d.]+M,[\d.]+M$/);
    await button(page, "Stop").click();
    await countsAre(page, /^1,[\d.]+M,[\d.]+M$/);
  }));

test("the cache's lines fill with each hit and miss, and empty again on the way back", () =>
  visit(link("minimips", "load r1 r0 100\nload r1 r0 101\nstore r1 r0 132\nstop"), async (page) => {
    await view(page, "Debug");
    await toggle(page, "Cache").check();
    const traffic = page.locator(".traffic");
    await shows(traffic, "hits 0, misses 0 ");
    await button(page, "Step").click();
    await shows(page.locator(".cache .miss"), "line 1:100 to 103");
    await button(page, "Step").click();
    await shows(traffic, "hits 1, misses 1 This step: hit at 101");
    await button(page, "Step").click();
    await shows(page.locator(".cache .miss"), "line 1:132 to 135");
    await button(page, "Back").click();
    await shows(page.locator(".cache .hit"), "line 1:100 to 103");

    await page.getByLabel("Writes").selectOption("back");
    await shows(traffic, "hits 0, misses 0, write-backs 0 ");
    await button(page, "Continue").click();
    await shows(page.locator(".cache li").nth(1), "line 1:132 to 135dirty");
  }));
