import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { readExamples } from "../build/examples";
import {
  button,
  eventually,
  line,
  link,
  openExample,
  output,
  prompt,
  run,
  shows,
  source,
  view,
  visit,
} from "./browser";
import { ROOT } from "./paths";

test("every example of every language runs, with its input and its imports", () =>
  visit("", async (page) => {
    const examples = readExamples(join(ROOT, "examples"));
    const languages = await page
      .getByLabel("Language")
      .locator("option")
      .evaluateAll((all) => all.map((one) => one.getAttribute("value")));
    assert.deepEqual(new Set(examples.map(({ program }) => program.language)), new Set(languages));
    for (const { title, program } of examples) {
      await openExample(page, title);
      assert.equal(await run(page), readFileSync(join(ROOT, "examples", program.language, `${title}.out`), "utf8"));
    }
  }));

test("input is typed when the program asks, and can be ended", () =>
  visit("", async (page) => {
    await openExample(page, "guess");
    await page.getByRole("switch", { name: "Give the input beforehand" }).uncheck();
    await button(page, "Run").click();
    for (const [question, answer] of [
      ["50", "<"],
      ["25", "="],
    ]) {
      await shows(output(page), new RegExp(`Is it ${question}\\? $`));
      await page.keyboard.type(`${answer}\n`);
    }
    await shows(output(page), "Is it 50? <\nIs it 25? =\nGot it!\n");

    await button(page, "Run").click();
    await button(page, "End the input").click();
    await shows(page.locator(".outcome"), /^A fault at line 10/);
  }));

for (const [name, start, rounds] of [
  ["Console", "Run", 30_000_000],
  ["Debug", "Continue", 1_500_000],
] as const) {
  const code = `readi $t0\nagain:\ninc $t1\nblt $t1 ${rounds} again\nreadi $t1\nreadi $t2\nadd $t0 $t1 $t2\nprinti $t0`;
  test(`in ${name}, what is typed while the program computes waits for its next read`, () =>
    visit(link("ezasm", code), async (page) => {
      await view(page, name);
      await button(page, start).click();
      await prompt(page).waitFor();
      await page.keyboard.type("1\n1234\n10000", { delay: 15 });
      await page.keyboard.press("Enter");
      await shows(output(page), /11234$/);
    }));
}

for (const [kind, code, end] of [
  ["an endless loop", "log 7\njmp 0", /^7$/],
  ["a flood of lines", "add r0 1\nlog r0\njmp -2", /\d\n\d+$/],
  ["one endless line", "print 120\njmp -1", /x{1000}$/],
] as const) {
  test(`${kind} leaves the page alive, and Stop ends it`, () =>
    visit(link("gfs", code), async (page) => {
      await button(page, "Run").click();
      await shows(page.locator(".outcome"), /^Running [\d,]{9,} steps/);
      await button(page, "Stop").click();
      await shows(page.locator(".outcome"), /^Stopped after/);
      const text = (await output(page).textContent())!;
      assert.match(text.slice(-1000), end);
      assert.ok(text.length <= 1 << 20);
      await eventually(async () => page.workers().length, 1);
      await source(page).fill("log 42");
      assert.equal(await run(page), "42\n");
    }));
}

test("a fault points at its line, until the program is changed", () =>
  visit(link("gfs", "log 1\n\ndiv r0 r1\nlog 2"), async (page) => {
    assert.equal(await run(page), "1\nmain.gfs:3: fault: division of 0 by zero\n    div r0 r1\n");
    await shows(page.locator(".line-fault"), "div r0 r1division of 0 by zero");
    await line(page, 2).click();
    await page.keyboard.type("-- ");
    await eventually(() => page.locator(".line-fault").count(), 0);
  }));

test("a fault in an import brings up that file", () =>
  visit(`${link("ezasm", 'import "a.ez"\ncall f')}&file=a.ez&text=f%3A%0Adiv%20%24t0%201%20%24zero`, async (page) => {
    await run(page);
    await shows(page.locator(".outcome"), /^A fault at line 2 of a\.ez/);
    await shows(page.locator(".line-fault"), /^div/);
  }));

test("the switch turns on the checks", () =>
  visit(link("ezasm", "printi $t3"), async (page) => {
    assert.equal(await run(page), "0");
    await page.getByRole("switch", { name: "Checks" }).check();
    assert.match((await run(page))!, /^main\.ez:1: fault: .*\$t3/);
  }));

test("a program in another language can be tried as that", () =>
  visit(link("gfs", "move $t0 5\nprinti $t0"), async (page) => {
    assert.match((await run(page))!, /^error: /);
    await button(page, "Try it as EzASM").click();
    await shows(output(page), "5");
  }));

test("a line that is half typed is there after a look at the reference", () =>
  visit(link("ezasm", "readi $t0\nprinti $t0"), async (page) => {
    await button(page, "Run").click();
    await prompt(page).fill("77");
    await view(page, "Reference");
    await view(page, "Console");
    await prompt(page).press("Enter");
    await shows(output(page), "77\n77");
  }));
