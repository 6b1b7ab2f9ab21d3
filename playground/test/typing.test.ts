// A right program that is typed from top to bottom is left with no warning.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { readExamples } from "../build/examples";
import { eventually, link, run, shows, source, sourceIs, storedTexts, visit } from "./browser";
import { ROOT } from "./paths";

/** A mistake comes and goes above the program, so that the empty bar is known to be about the finished text. */
async function hasNoWarning(page: Page) {
  await page.keyboard.press("Control+Home");
  await page.keyboard.type("?\n");
  await shows(page.locator(".remarks"), /^Line 1/);
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Backspace");
  await shows(page.locator(".remarks"), "");
}

test("a forward jump is written before its target", () =>
  visit(link("gfs", ""), async (page) => {
    const text = "set r0 3\njeq 2 r0 3\nlog 111\nlog 222\nlog 333";
    await source(page).click();
    await page.keyboard.type(text, { delay: 30 });
    await hasNoWarning(page);
    await sourceIs(page, text);
    assert.equal(await run(page), "222\n333\n");
  }));

for (const { path, program } of readExamples(join(ROOT, "examples"))) {
  const [main, ...imports] = program.files;
  const others = imports.map(({ name, text }) => `&file=${name}&text=${encodeURIComponent(text)}`).join("");
  test(`${path} is typed a character at a time`, () =>
    visit(link(program.language, "") + others, async (page) => {
      await source(page).click();
      // Enter keeps a line's indent for the next.
      const text = main.text.replace(/^ +/gm, "");
      await page.keyboard.type(text);
      await hasNoWarning(page);
      await eventually(() => storedTexts(page), [text]);
    }));
}
