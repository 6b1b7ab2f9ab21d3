// What a program is given besides its files.

import assert from "node:assert/strict";
import { test } from "node:test";
import { box, button, link, openExample, output, run, shows, source, toggle, view, visit } from "./browser";

test("input that is switched off stays with its own program", () =>
  visit(link("ezasm", "readi $t0\nprinti $t0", "12"), async (page) => {
    const beforehand = toggle(page, "Give the input beforehand");
    await beforehand.uncheck();
    await openExample(page, "roots");
    await beforehand.check();
    assert.equal(await box(page, "All of the input").inputValue(), "");
    await button(page, "Open").click();
    await page.getByRole("button", { name: /^main\.ez/ }).click();
    await view(page, "Reference");
    await page.reload();
    await beforehand.check();
    assert.equal(await run(page), "12");
  }));

test("a run, the debugger and the compiler start from the given values", () =>
  visit(link("gfs", "set r0 1\nmem 1 2\nload r1 1\nadd r0 r1\nlog r0"), async (page) => {
    await toggle(page, "Starting values").check();
    await box(page, "The starting values").fill("r9=1");
    assert.match((await run(page))!, /^error: in the starting values: `r9` is no register/);
    await box(page, "The starting values").fill("r0=4000\nmemory=9,321");
    assert.equal(await run(page), "4321\n");
    await view(page, "Debug");
    await button(page, "Continue").click();
    await shows(output(page), /^4321/);
    await view(page, "Compile");
    await shows(page.locator(".listing"), /0x10e1/);
  }));

test("classic mini-MIPS can be given its data", () =>
  visit(link("minimips-classic", "load r0,2,r1\nscall 1\nstop"), async (page) => {
    await toggle(page, "Data").check();
    await box(page, "The data").fill("0x2 0x1f");
    await page.reload();
    await source(page).waitFor();
    assert.equal(await run(page), "31\n");
  }));
