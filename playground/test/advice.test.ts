// What the page says about a mistake, and what it offers.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, link, run, shows, sourceIs, visit } from "./browser";

const OVERRUN = "alloc $t1 8\nnext: store 1 0($t1)\nadd $t1 $t1 4096\nj next";

for (const [language, code, advice] of [
  ["ezasm", OVERRUN, "switch on Checks"],
  ["minimips-classic", "scall 1\n.word 5", "switch on Data"],
  ["minimips", "add r0,5,r1\nadd r0,7,r2\nstop", "choose that language"],
]) {
  test(`advice names the page's own controls: ${advice}`, () =>
    visit(link(language, code), async (page) => {
      assert.match(String(await run(page)), new RegExp(advice));
      await shows(page.locator(".source"), new RegExp(advice));
      assert.doesNotMatch(await page.locator("main").innerText(), /--[a-z]{4}/);
    }));
}

test("the debugger's fault names the switch too", () =>
  visit(link("ezasm", OVERRUN), async (page) => {
    await run(page);
    await button(page, "Step back from the fault").click();
    await shows(page.locator(".news"), /switch on Checks/);
  }));

test("the bar that shows an error has its fix", () =>
  visit(link("gfs", "set r0 3\nad r0 1\nlog r0"), async (page) => {
    await page.locator(".remarks").getByRole("button", { name: /add/ }).click();
    await sourceIs(page, "set r0 3\nadd r0 1\nlog r0");
    await shows(page.locator(".remarks"), "");
  }));
