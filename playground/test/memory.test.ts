// The debugger's view of memory.

import { test } from "node:test";
import type { Page } from "playwright-core";
import { button, link, shows, view, visit } from "./browser";

async function runToTheEnd(page: Page) {
  await view(page, "Debug");
  await button(page, "Continue").click();
  await shows(page.locator(".news"), /^The program has ended/);
}

test("a click on a string goes to the latest write to any of it", () =>
  visit(
    link("ezasm", "alloc $t0 64\nstore 'a' 0($t0)\nstore 'b' 4($t0)\nstore 'c' 8($t0)\nstore 'B' 4($t0)\nmove $t1 1"),
    async (page) => {
      await runToTheEnd(page);
      await page.locator(".cells .text .value").click();
      await shows(page.locator(".line-next"), "store 'B' 4($t0)");
    },
  ));
