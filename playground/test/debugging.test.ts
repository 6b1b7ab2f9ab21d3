import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import {
  box,
  button,
  choose,
  eventually,
  follow,
  line,
  link,
  openExample,
  output,
  prompt,
  run,
  shows,
  view,
  visit,
} from "./browser";

const next = (page: Page) => page.locator(".line-next");
const slider = (page: Page) => page.locator(".slider");
const value = (page: Page, name: string) => page.getByRole("button", { name: new RegExp(`^${name}: `) });

test("from a fault, it steps back and goes to what wrote the value", () =>
  visit(link("gfs", "set r0 2\nsub r0 1\nset r1 10\ndiv r1 r0\nlog r1\njmp -4"), async (page) => {
    await run(page);
    await button(page, "Step back from the fault").click();
    await shows(page.locator(".news"), "Fault: division of 10 by zero");
    await button(page, "Back").click();
    await shows(slider(page), "8 of 9");
    await shows(next(page), "div r1 r0");
    await value(page, "r0").click();
    await shows(page.locator(".news"), "This is what last wrote r0. It makes it 0.");
    await shows(next(page), "sub r0 1");
    await shows(value(page, "r0"), "1");
    await shows(output(page), "10");
    await page.getByRole("slider").fill("1");
    await shows(output(page), "");
    await shows(page.locator(".value.changed"), "2");
  }));

for (const [language, code, divisor, writer] of [
  ["ezasm", "move $t1 0\nmove $t0 8\ndiv $t2 $t0 $t1", "\\$t1", "move $t1 0"],
  ["minimips", "add r5 r0 0\nadd r1 r0 8\ndiv r2 r1 r5\nstop", "r5", "add r5 r0 0"],
]) {
  test(`in ${language}, the register that is 0 is there to be clicked after a division by it`, () =>
    visit(link(language, code), async (page) => {
      await run(page);
      await button(page, "Step back from the fault").click();
      await button(page, "Back").click();
      await value(page, divisor).click();
      await shows(next(page), writer);
    }));
}

test("what was typed to a run is given to the debugger too", () =>
  visit(link("ezasm", "readi $t0\nreadi $t1\ndiv $t2 $t0 $t1"), async (page) => {
    await button(page, "Run").click();
    await page.getByRole("textbox", { name: "Input", exact: true }).fill("7 0");
    await page.keyboard.press("Enter");
    await button(page, "Step back from the fault").click();
    await shows(page.locator(".news"), "Fault: division of 7 by zero");
  }));

test("it asks for input, and the slider then grows", () =>
  visit(link("ezasm", "move $t1 1\nreadi $t0\nprinti $t0\nprinti $t1"), async (page) => {
    await view(page, "Debug");
    await shows(slider(page), "0 of 1+");
    await button(page, "Continue").click();
    await page.getByRole("textbox", { name: "Input", exact: true }).fill("7");
    await page.keyboard.press("Enter");
    await shows(output(page), "7\n71");
    await shows(output(page).locator(".typed"), "7\n");
    await shows(slider(page), "4 of 4");
  }));

test("a breakpoint stops it either way, and follows its line through an edit", () =>
  visit(link("gfs", "add r0 1\nlog r0\njne -2 r0 5"), async (page) => {
    await view(page, "Debug");
    await page.locator(".cm-lineNumbers").getByText("2", { exact: true }).click();
    for (const [name, steps] of [
      ["Continue", 1],
      ["Continue", 4],
      ["Continue backward", 1],
    ] as const) {
      await button(page, name).click();
      await shows(slider(page), `${steps} of 15`);
    }
    await line(page, 1).click();
    await page.keyboard.press("Home");
    await page.keyboard.type("set r0 1\n");
    await shows(slider(page), "0 of 13");
    await button(page, "Continue").click();
    await shows(next(page), "log r0");
  }));

test("a label is gone to, and a breakpoint there stops on its condition or its count", () =>
  visit(link("ezasm", "move $t0 0\nagain:\ninc $t0\nblt $t0 9 again\nexit"), async (page) => {
    const enter = async (name: string, text: string) => {
      await page.getByLabel(name, { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    };
    await view(page, "Debug");
    await button(page, "Go to a line, or stop on a condition").click();
    await enter("Line or label", "again");
    await button(page, "Run to line 3").click();
    await shows(slider(page), "1 of 20");
    await enter("Condition or count", "$t0 = five");
    await shows(page.locator(".occasions"), "Never stops at line 3: five is no register, cell or number");
    await enter("Condition or count", "$t0 == 5");
    await button(page, "Continue").click();
    await shows(slider(page), "11 of 20");
    await enter("Condition or count", "2");
    await button(page, "Continue backward").click();
    await shows(slider(page), "3 of 20");
    await page.reload();
    await view(page, "Debug");
    await shows(page.locator(".occasions"), "Stops at line 3 on visit 2");
    await button(page, "Clear the breakpoint at line 3").click();
    await button(page, "Continue").click();
    await shows(slider(page), "20 of 20");
  }));

test("starting again after an edit does not take the editor from the file that is being typed in", () =>
  visit(`${link("ezasm", 'import "a.ez"\ncall f')}&file=a.ez&text=f%3A%0Areturn`, async (page) => {
    await view(page, "Debug");
    await shows(slider(page), "0 of 3");
    await button(page, "a.ez").click();
    await line(page, 1).click();
    await page.keyboard.type("\ninc $t0");
    await shows(slider(page), "0 of 4");
    assert.equal(await button(page, "a.ez").getAttribute("aria-current"), "true");
  }));

test("played as bars, a sort sorts", () =>
  visit("", async (page) => {
    await openExample(page, "sort");
    await view(page, "Debug");
    await choose(page, "Bars");
    await button(page, "Step").click();
    const heights = () =>
      page.locator(".fill").evaluateAll((all) => all.map((one) => Math.round(parseFloat(one.style.height) * 0.09)));
    await eventually(heights, [5, 9, 2, 7, 1, 8, 3]);
    await page.getByLabel("Steps a second").selectOption("10000");
    await button(page, "Play").click();
    await shows(page.locator(".news"), "The program has ended, with status 0.");
    assert.deepEqual(await heights(), [1, 2, 3, 5, 7, 8, 9]);
  }));

test("it shows the calls, and goes over and out of them", () =>
  visit(
    link("ezasm", "call outer\nexit\nouter:\ncall inner\nreturn\ninner:\npush 5\npop $t0\nreturn"),
    async (page) => {
      await view(page, "Debug");
      await shows(slider(page), "0 of 7");
      await page.getByRole("slider").fill("3");
      await shows(page.locator(".calls"), "inner from line 4outer from line 1");
      await shows(page.locator(".cells .changed"), "5");
      await button(page, "Finish this routine").click();
      await shows(page.locator(".calls"), "outer from line 1");
      await page.getByRole("slider").fill("0");
      await shows(next(page), "call outer");
      await button(page, "Go over a call").click();
      await shows(next(page), "exit");
    },
  ));

test("it says when the start of the output has been dropped", () =>
  visit(link("gfs", "print 120\nadd r0 1\njne -2 r0 300000"), async (page) => {
    await view(page, "Debug");
    await button(page, "Continue").click();
    await shows(page.locator(".cut"), "Only the end of the output is shown.");
  }));

test("an endless program can be paused and stepped back", () =>
  visit(link("gfs", "add r0 1\nlog r0\njmp -2"), async (page) => {
    await view(page, "Debug");
    await button(page, "Continue").click();
    await shows(slider(page), /^[\d,]{7,} of .*\+$/);
    await button(page, "Pause").click();
    await shows(page.locator(".news"), /^Next/);
    const steps = async () => Number(await page.getByRole("slider").inputValue());
    const before = await steps();
    await button(page, "Back").click();
    await eventually(steps, before - 1);
  }));

const COUNTDOWN = 'readi $t0\nloop:\ndec $t0\nbgt $t0 0 loop\nprints "done"';

async function answer(page: Page, text: string) {
  await button(page, "Continue").click();
  await prompt(page).fill(text);
  await page.keyboard.press("Enter");
  await shows(output(page), `${text}\ndone`);
}

test("a wrong answer can be taken back, and the slider then fits the new one", () =>
  visit(link("ezasm", COUNTDOWN), async (page) => {
    await view(page, "Debug");
    await answer(page, "50");
    assert.equal(await page.locator(".unread").count(), 0);
    await button(page, "Continue backward").click();
    await shows(page.locator(".unread samp"), "50↵");
    await shows(slider(page), "0 of 102");
    await button(page, "Take it back").click();
    await shows(slider(page), "0 of 0+");
    await answer(page, "2");
    await button(page, "Back").click();
    await shows(slider(page), "5 of 6");
  }));

test("a restart forgets what was typed", () =>
  visit(link("ezasm", COUNTDOWN), async (page) => {
    await view(page, "Debug");
    await answer(page, "50");
    await button(page, "Restart").click();
    await shows(slider(page), "0 of 0+");
    await answer(page, "2");
  }));

const COUNTING = "mem 0 0\nadd r0 1\njne -1 r0 3\nstore r0 1\nlog r0";

test("a watched value stops the run either way, and stays watched through a restart", () =>
  visit(link("gfs", COUNTING), async (page) => {
    await view(page, "Debug");
    await button(page, "Watch or change a value").click();
    await page.keyboard.type("r0\n");
    await button(page, "Continue").click();
    await shows(page.locator(".news"), "Watched: r0 goes from 0 to 1 at line 2.");
    await button(page, "Continue").click();
    await shows(page.locator(".news"), "Watched: r0 goes from 1 to 2 at line 2.");
    await button(page, "Continue backward").click();
    await shows(slider(page), "3 of 9");
    await button(page, "Restart").click();
    await shows(slider(page), "0 of 9");
    await button(page, "Continue").click();
    await shows(page.locator(".value.watched"), "1");
    await button(page, "Stop watching r0").click();
    await button(page, "Continue").click();
    await shows(slider(page), "9 of 9");
  }));

test("another program does not take over the watches", () =>
  visit(link("gfs", COUNTING), async (page) => {
    await view(page, "Debug");
    await value(page, "r0").click({ button: "right" });
    await button(page, "Watch").click();
    await button(page, "Stop watching r0").waitFor();
    await follow(page, link("gfs", "add r0 1\nadd r0 1"));
    await shows(slider(page), "0 of 2");
    assert.equal(await page.locator(".watches").count(), 0);
  }));

test("a value can be changed, until the run goes back past that", () =>
  visit(link("gfs", COUNTING), async (page) => {
    await view(page, "Debug");
    await button(page, "Step").click();
    await value(page, "r0").click({ button: "right" });
    await box(page, "New value").fill("ten");
    await button(page, "Change").click();
    await shows(page.locator(".news"), "Not done: ten is not a number that this machine has.");
    await box(page, "New value").fill("-7");
    await page.keyboard.press("Enter");
    await shows(value(page, "r0"), "-7");
    await shows(slider(page), "1 of 23");
    await button(page, "Back").click();
    await shows(value(page, "r0"), "0");
    await shows(slider(page), "0 of 9");
  }));

for (const key of ["F9", "Control+b"]) {
  test(`${key} sets a breakpoint wherever the focus is`, () =>
    visit(link("gfs", COUNTING), async (page) => {
      await line(page, 4).click();
      await view(page, "Debug");
      await button(page, "Step").click();
      await page.keyboard.press(key);
      await button(page, "Continue").click();
      await shows(next(page), "store r0 1");
    }));
}
