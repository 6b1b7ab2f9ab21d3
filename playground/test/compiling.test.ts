import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { button, choose, downloaded, eventually, line, link, openExample, shows, source, view, visit } from "./browser";
import { ROOT } from "./paths";

const LOOP = "mem 4 5 6\nload r1 r0\nlog r1\nadd r0 1\njne -3 r0 @";

// `.ci/run` installs both emulators.
for (const [system, name, emulator] of [
  ["Linux", "roots", "env"],
  ["ARM Linux", "roots", "qemu-aarch64"],
  ["Windows", "roots.exe", "wine"],
]) {
  test(`the executable for ${system} runs, with the right output`, () =>
    visit("", async (page) => {
      await openExample(page, "roots");
      await view(page, "Compile");
      const file = await downloaded(page, () => button(page, system).click());
      assert.equal(file.name, name);
      const path = `${file.path}-${name}`;
      copyFileSync(file.path, path);
      chmodSync(path, 0o755);
      const expected = readFileSync(join(ROOT, "examples/ezasm/roots.out"), "utf8");
      assert.equal(execFileSync(emulator, [path], { encoding: "utf8" }), expected);
    }));
}

test("a line's counterparts are lit at every stage, and lead back to it", () =>
  visit(link("gfs", LOOP), async (page) => {
    const lit = async () => (await page.locator(".listing .line-lit").allTextContents()).join("\n");
    await view(page, "Compile");
    await line(page, 3).click();
    await eventually(lit, /^ +; 3: log r1\n[^]*call gfsc_/);
    await choose(page, "AArch64");
    await eventually(lit, /^ +; 3: log r1\n[^]*bl gfsc_/);
    await choose(page, "CLIF");
    await eventually(lit, /^ +; 3: log r1\n[^]*call fn/);
    await choose(page, "IR");
    await eventually(lit, /^ +@2 ; 3: log r1\n/);
    await choose(page, "Passes");
    await page.getByLabel("Pass", { exact: true }).selectOption({ label: "1. lower" });
    await eventually(lit, /jump block4$/);
    await page.locator(".listing").getByText("r1 = memory[r0]").click();
    await shows(page.locator(".source .line-lit"), "load r1 r0");
  }));

test("the graph has the program's blocks and edges, and follows an edit", () =>
  visit(link("gfs", LOOP), async (page) => {
    await view(page, "Compile");
    await choose(page, "Graph");
    const counts = () =>
      Promise.all([".block", ".terminal", ".edge"].map((part) => page.locator(`.graph ${part}`).count()));
    await eventually(counts, [2, 2, 4]);
    const [block, loop] = await Promise.all(
      [".block", ".edge"].map((part) =>
        page
          .locator(part)
          .nth(part === ".block" ? 1 : 2)
          .boundingBox(),
      ),
    );
    assert.ok(Math.abs(loop!.x - block!.x - block!.width) < 9 && loop!.width < 40, "a loop stays beside its block");
    await page.locator(".graph").getByText("4: add r0 1").click();
    await shows(page.locator(".source .line-lit"), "add r0 1");
    await line(page, 1).click();
    await page.keyboard.type(" x");
    await shows(page.getByRole("group", { name: "Errors" }), /^error: /);
  }));

test("a graph that is too large to draw says so", () =>
  visit(link("gfs", "jeq 2 r0 1\nlog 1\n".repeat(200)), async (page) => {
    await view(page, "Compile");
    await choose(page, "Graph");
    await shows(page.getByRole("group", { name: "Errors" }), /only 300 blocks/);
  }));

test("each line of the first example lights its own code", () =>
  visit("", async (page) => {
    const lit = async () => (await page.locator(".listing .line-lit").allTextContents()).join("\n");
    await view(page, "Compile");
    await source(page).getByText("add", { exact: true }).click();
    await eventually(lit, /: add r0 1\n.* (add|lea) /);
  }));

test("it says when a line has been optimised away", () =>
  visit(link("minimips", "add r1 r0 5\nadd r1 r0 6\nadd r20 r1 0\nscall 1\nstop"), async (page) => {
    await view(page, "Compile");
    await line(page, 1).click();
    await shows(page.locator(".news"), /Line 1 has no code of its own here: it was optimised away/);
    await line(page, 4).click();
    await shows(page.locator(".news"), "The machine code that Cranelift makes. ");
  }));

test("a string is no block of the graph", () =>
  visit(link("minimips", `add r20 r0 text\nscall 4\nstop\ntext:\n"${"long ".repeat(80)}"`), async (page) => {
    await view(page, "Compile");
    await choose(page, "Graph");
    await eventually(() => page.locator(".graph .block").count(), 1);
  }));

test("a match in the listing leads to its line", () =>
  visit(link("gfs", LOOP), async (page) => {
    await view(page, "Compile");
    await choose(page, "IR");
    await button(page, "Find in the listing").click();
    await page.keyboard.type("r1 = memory[r0]\n");
    await shows(page.locator(".source .line-lit"), "load r1 r0");
  }));

test("CLIF has the switch for the processor that it follows", () =>
  visit(link("gfs", LOOP), async (page) => {
    await view(page, "Compile");
    await choose(page, "CLIF");
    await choose(page, "AArch64");
    await choose(page, "Assembly");
    await shows(page.locator(".listing"), /\bstp /);
  }));
