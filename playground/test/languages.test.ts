// Which language a program is in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { button, downloaded, drop, eventually, link, run, shows, source, sourceIs, view, visit } from "./browser";
import { GFSC } from "./paths";

const ROUNDING = "set r0 -7\ndiv r0 2\nlog r0";

test("a saved program says which revision it is in", () =>
  visit(link("gfs-v2", ROUNDING), async (page) => {
    assert.equal(await run(page), "-4");
    const { name, path } = await downloaded(page, () => button(page, "Save this file").click());
    assert.equal(execFileSync(GFSC, ["run", path], { encoding: "utf8" }), "-4");
    await visit("", async (other) => {
      await drop(other, { [name]: readFileSync(path) });
      await button(other, name).waitFor();
      assert.equal(await run(other), "-4");
    });
  }));

test("the list and the reference have the language that runs, and the list can change it", () =>
  visit(link("gfs", ROUNDING), async (page) => {
    const [list, division] = [page.getByLabel("Language"), page.locator("summary", { hasText: /^div/ })];
    await view(page, "Reference");
    await shows(division, /drops the fraction/);
    await source(page).fill(`-- gfsc: --lang gfs-v2\n${ROUNDING}`);
    await shows(division, /down/);
    await eventually(() => list.inputValue(), "gfs-v2");
    await list.selectOption("gfs");
    await sourceIs(page, `-- gfsc: --lang gfs\n${ROUNDING}`);
    assert.equal(await run(page), "-3\n");
  }));

test("a file cannot take another language's extension", () =>
  visit(link("gfs-v2", ROUNDING), async (page) => {
    await button(page, "main.gfs").click();
    for (const [name, problem] of [
      ["a.EZ", /^\.ez is for EzASM/],
      ["a.hec", /^\.hec is for bytecode/],
      ["a.gfss", ""],
      ["a.txt", ""],
    ] as const) {
      await page.getByLabel("Name", { exact: true }).fill(name);
      await shows(page.locator("dialog [aria-live]"), problem);
      assert.equal(await button(page, "Rename").isDisabled(), problem !== "");
    }
  }));

test("the language that is chosen is the one that runs, also on the way back from a copy", () =>
  visit(link("gfs", ""), async (page) => {
    const list = page.getByLabel("Language");
    await source(page).fill(`-- gfsc: --lang gfs-v2\n${ROUNDING}`);
    await eventually(() => list.inputValue(), "gfs-v2");
    await list.selectOption("ezasm");
    await shows(source(page), /--lang ezasm/);
    await list.selectOption("gfs");
    await sourceIs(page, `-- gfsc: --lang gfs\n${ROUNDING}`);
    assert.equal(await run(page), "-3\n");
  }));

test("a script keeps its first line when it is saved", () =>
  visit(link("gfs-v2", `#!/usr/bin/env gfsc\n${ROUNDING}`), async (page) => {
    const { path } = await downloaded(page, () => button(page, "Save this file").click());
    assert.match(readFileSync(path, "utf8"), /^#!/);
    assert.equal(execFileSync(GFSC, ["run", path], { encoding: "utf8" }), "-4");
  }));
