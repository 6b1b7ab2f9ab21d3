// What the editor knows of a file besides its text.

import { test } from "node:test";
import {
  button,
  clickLineNumber,
  line,
  link,
  rename,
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
