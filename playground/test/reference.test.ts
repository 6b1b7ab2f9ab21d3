// Searching the reference.

import { test } from "node:test";
import type { Page } from "playwright-core";
import { eventually, link, run, shows, view, visit } from "./browser";

const query = (page: Page) => page.getByRole("searchbox");
const first = (page: Page) => page.locator(".reference :is(.form, dt)").first();

for (const [language, word, expected] of [
  ["ezasm", "$sp", /^\$sp$/],
  ["ezasm", "$t4", /^\$t0 to/],
  ["gfs", "@", /^@$/],
  ["gfs", "+", /^add /],
  ["fake", "+", / = /],
  ["gfs", "multiply", /^mul /],
  ["ezasm", "j", /^j(ump)? /],
] as const) {
  test(`in ${language}, a search for ${word} finds it first`, () =>
    visit(link(language, ""), async (page) => {
      await view(page, "Reference");
      await query(page).fill(word);
      await shows(first(page), expected);
    }));
}

test("for a word that the language lacks, it gives what to write, with those instructions", () =>
  visit(link("minimips", ""), async (page) => {
    await view(page, "Reference");
    await query(page).fill("print");
    await shows(page.locator(".advice"), /add r20 VALUE 0\s+scall 1/);
    await page.locator(".form", { hasText: /^scall / }).waitFor();
  }));

test("a search is kept through a run", () =>
  visit(link("gfs", "log 1"), async (page) => {
    await view(page, "Reference");
    await query(page).fill("jne");
    await run(page);
    await view(page, "Reference");
    await eventually(() => query(page).inputValue(), "jne");
    await shows(first(page), /^jne /);
  }));

test("it finds how to write a comment", () =>
  visit(link("ezasm", ""), async (page) => {
    await view(page, "Reference");
    await query(page).fill("comment");
    await eventually(() => page.locator(".entry").count(), 0);
    await shows(page.locator("div.reference"), /A comment starts with #\.$/);
  }));
