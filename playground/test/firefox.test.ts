// The main jobs in Firefox. Playwright drives only its own build of that, so these use Puppeteer.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch, type Page } from "puppeteer-core";
import { eventually, link } from "./helpers";
import { ADDRESS, ROOT } from "./paths";
import { LOOPS, filesIn, folder, handout, zipped } from "./unit-files";

const executablePath = process.env.FIREFOX ?? execFileSync("which", ["firefox-esr"], { encoding: "utf8" }).trim();
const browser = await launch({ browser: "firefox", executablePath, defaultViewport: { width: 1280, height: 760 } });
after(() => browser.close());

async function visit(fragment: string, job: (page: Page) => Promise<void>) {
  const context = await browser.createBrowserContext();
  const [page, problems] = [await context.newPage(), [] as unknown[]];
  page.on("pageerror", (error) => problems.push(error));
  try {
    await page.goto(ADDRESS + fragment);
    await job(page);
  } finally {
    await context.close();
    assert.deepEqual(problems, []);
  }
}

/** A button, a tab or a switch, by its name. */
const click = (page: Page, name: string) =>
  page.locator(`::-p-xpath((//button|//label)[@aria-label="${name}" or normalize-space()="${name}"])`).click();
const shows = (page: Page, selector: string, expected: string | RegExp) =>
  eventually(() => page.$$eval(selector, (all) => all.map((one) => one.textContent).join("|")), expected);

async function type(page: Page, selector: string, text: string) {
  await page.locator(selector).click();
  await page.keyboard.type(text);
}

test("a program is typed, mended, run, and there after a reload", () =>
  visit(link("gfs", "log 7\nlog 8\n"), async (page) => {
    await page.locator(".cm-content").click();
    await page.keyboard.down("Control");
    await page.keyboard.press("a");
    await page.keyboard.up("Control");
    await page.keyboard.type("set r0 3\njeq 2 r0 3\nlog 1\nlgo 2");
    await page.locator(".remarks .button").click();
    await shows(page, ".remarks", "");
    await page.reload();
    await click(page, "Run");
    await shows(page, ".log", "2\n");
    await shows(page, ".cm-line", "set r0 3|jeq 2 r0 3|log 1|log 2");
  }));

test("input is typed, and an endless program is stopped", () =>
  visit(link("ezasm", "readi $t0\nprinti $t0\nagain:\nj again"), async (page) => {
    await click(page, "Run");
    await type(page, ".prompt textarea", "21\n");
    await shows(page, ".log", "21\n21");
    await click(page, "Stop");
    await shows(page, ".outcome", /^Stopped/);
  }));

test("a fault is traced to its cause, and mended by changing a value", () =>
  visit(link("gfs", "mem 3 0 1\nload r1 1\nset r0 8\ndiv r0 r1\nlog r0"), async (page) => {
    await click(page, "Run");
    await click(page, "Step back from the fault");
    await shows(page, ".news", /^Fault: division/);
    await click(page, "r1: 0");
    await shows(page, ".line-next", "load r1 1");
    await click(page, "Watch or change a value");
    await type(page, "[aria-label='Register or address']", "1");
    await type(page, "[aria-label='New value']", "2\n");
    await click(page, "Continue");
    await shows(page, ".log", "4\n");
    await click(page, "Bars");
    await shows(page, ".bar-of-value", "3|2|1");
  }));

test("a line lights its machine code, and the graph is drawn", () =>
  visit(link("gfs", "log r0\nadd r0 1\njne -2 r0 3"), async (page) => {
    await click(page, "Compile");
    await shows(page, ".listing .line-lit", /; 1: log r0\|.*call gfsc_/);
    await click(page, "Graph");
    await shows(page, ".graph", /2: add r0 1/);
  }));

test("a second tab follows the first, and both type into one program", () =>
  visit(link("gfs", ""), async (page) => {
    await type(page, ".cm-content", "log 1");
    const other = await page.browserContext().newPage();
    await other.goto(ADDRESS);
    await type(other, ".cm-content", "2");
    await page.bringToFront();
    await shows(page, ".cm-line", "log 12");
  }));

test("a hand-out checks an answer and keeps it, and the teacher's view marks a class", async () => {
  await visit("", async (page) => {
    await page.goto(handout(join(LOOPS, "assignment.toml")));
    await page.locator(".cm-content").click();
    await page.keyboard.type("add r1 1\nlog r1\nprint 10\njne -3 r1 r0");
    await click(page, "Check");
    await shows(page, ".sheet .summary p", "It passes every case here.");
    await page.reload();
    await page.locator(".pill[data-state=done]").wait();
  });
  await visit("", async (page) => {
    const unit = join(ROOT, "examples/assignments/sum");
    const files = folder({ "unit.zip": zipped(filesIn(unit)), "class.zip": zipped(filesIn(join(unit, "handed-in"))) });
    await click(page, "Open");
    await (await page.$("input[type=file]"))?.uploadFile(join(files, "unit.zip"));
    await shows(page, ".tray .state", "No mistake was found.");
    await (await page.$$("input[type=file]"))[3]?.uploadFile(join(files, "class.zip"));
    await shows(page, ".tray .state", /Marked 2 students, 1 with full marks/);
  });
});
