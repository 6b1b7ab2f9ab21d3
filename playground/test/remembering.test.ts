// What the editor knows of a file besides its text.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  clickLineNumber,
  line,
  link,
  openExample,
  rename,
  run,
  secondTab,
  shows,
  source,
  sourceIs,
  view,
  visit,
} from "./browser";

const LOOP = "set r0 2\nlog r0\nsub r0 1\njne -2 r0 0";

test("a rename keeps the breakpoints, and what can be undone", () =>
  visit(link("gfs", LOOP), async (page) => {
    await view(page, "Debug");
    await clickLineNumber(page, 3);
    await line(page, 4).click();
    await page.keyboard.type(" -- again");
    await rename(page, "main.gfs", "loop.gfs");
    await source(page).press("Control+z");
    await sourceIs(page, LOOP);
    await shows(page.locator(".cm-lineNumbers .breakpoint"), "3");
    await page.locator(".line-next").waitFor();
    await button(page, "Continue").click();
    await shows(page.locator(".line-next"), "sub r0 1");
  }));

test("a change from another window can be undone", () =>
  visit("", async (page) => {
    await source(page).fill("log 1 -- 😀");
    const other = await secondTab(page);
    await sourceIs(other, "log 1 -- 😀");
    await source(page).fill("log 1 -- 😁");
    await sourceIs(other, "log 1 -- 😁");
    await source(other).press("Control+z");
    await sourceIs(page, "log 1 -- 😀");
  }));

test("a true warning of a jump, and what can be undone, outlast a rename, a reload and another program", () =>
  visit(link("gfs", LOOP), async (page) => {
    const reaim = button(page, "Re-aim 1 jump that moved");
    await line(page, 2).click();
    await page.keyboard.insertText("\nlog 9");
    await reaim.waitFor();
    await rename(page, "main.gfs", "loop.gfs");
    await reaim.waitFor();
    await page.reload();
    await reaim.waitFor();
    await openExample(page, "hello");
    await button(page, "Open").click();
    await page.locator(".own .card").click();
    await reaim.click();
    assert.equal(await run(page), "2\n9\n1\n9\n");
    await source(page).press("Control+z");
    await source(page).press("Control+z");
    await sourceIs(page, LOOP);
  }));

test("breakpoints outlast a reload, and show only where they stop a run", () =>
  visit(link("gfs", LOOP), async (page) => {
    await view(page, "Debug");
    await clickLineNumber(page, 3);
    await page.reload();
    await source(page).waitFor();
    assert.equal(await page.locator(".cm-gutters .breakpoint").count(), 0);
    await view(page, "Debug");
    await shows(page.locator(".cm-lineNumbers .breakpoint"), "3");
  }));
