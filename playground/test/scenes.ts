// Each view of the page, with something in it. `appearance.test.ts` goes through them.

import type { Page } from "playwright-core";
import { box, button, choose, isInView, line, link, openExample, prompt, run, shows, toggle, view } from "./browser";

const seek = async (page: Page, step: number) => {
  await shows(page.locator(".slider"), /^0 of [\d,]+$/);
  await page.getByRole("slider").fill(String(step));
  await shows(page.locator(".news"), /^Next/);
};

const opened = (page: Page, fragment: string) => page.evaluate((fragment) => (location.hash = fragment), fragment);

/** Each goes on from the one before. */
export const SCENES: Record<string, (page: Page) => Promise<unknown>> = {
  opening: (page) => page.locator(".arrow").first().waitFor(),
  run,
  async examples(page) {
    await button(page, "Open").click();
  },
  async share(page) {
    await page.keyboard.press("Escape");
    await button(page, "Share").click();
  },
  async about(page) {
    await page.keyboard.press("Escape");
    await button(page, "About").click();
  },
  async bars(page) {
    await page.keyboard.press("Escape");
    await openExample(page, "sort");
    await view(page, "Debug");
    await choose(page, "Bars");
    await page.locator(".cm-lineNumbers").getByText("12", { exact: true }).click();
    await seek(page, 102);
  },
  async condition(page) {
    await button(page, "Go to a line, or stop on a condition").click();
    await page.getByLabel("Condition or count", { exact: true }).fill("r0 == 5");
    await page.keyboard.press("Enter");
    await page.locator(".occasions").waitFor();
  },
  async cache(page) {
    await button(page, "Go to a line, or stop on a condition").click();
    await toggle(page, "Cache").check();
    await page.locator(".cache").waitFor();
    await seek(page, 3);
    await page.locator(".traffic").scrollIntoViewIfNeeded();
  },
  async counts(page) {
    await toggle(page, "Cache").uncheck();
    await view(page, "Console");
    await toggle(page, "Count each line").check();
    await run(page);
    await page.locator(".heat").first().waitFor();
  },
  async assembly(page) {
    await view(page, "Compile");
    await line(page, 8).click();
    await page.locator(".listing .line-lit").first().waitFor();
  },
  async finding(page) {
    await button(page, "Find in the listing").click();
    await page.keyboard.type("cmp\n");
  },
  async passes(page) {
    await choose(page, "Passes");
    await button(page, "Later pass").click();
    await page.locator(".stage[aria-busy=false] .line-lit").first().waitFor();
  },
  async graph(page) {
    await choose(page, "Graph");
    await page.locator(".graph .lit").waitFor();
  },
  async calls(page) {
    await openExample(page, "queens");
    await view(page, "Debug");
    await choose(page, "Numbers");
    await page
      .locator(".slider")
      .getByText(/^0 of [\d,]{6,}$/)
      .waitFor();
    await seek(page, 60);
  },
  async watching(page) {
    await button(page, "Watch or change a value").click();
    await page.keyboard.type("$sp\n");
    await button(page, "Continue").click();
    await shows(page.locator(".news").first(), /^Watched/);
    await box(page, "Show memory at").fill("$sp");
    await isInView(page.locator(".memory [aria-current]"));
  },
  async unread(page) {
    await opened(page, link("ezasm", 'prints "Number? "\nreadi $t0\nprinti $t0\nreadi $t1\nprinti $t1'));
    await shows(page.locator(".slider"), "0 of 1+");
    await button(page, "Continue").click();
    await prompt(page).fill("21");
    await page.keyboard.press("Enter");
    await shows(page.locator(".slider"), "3 of 3+");
    await page.getByRole("slider").fill("1");
    await button(page, "Take it back").waitFor();
  },
  async search(page) {
    await view(page, "Reference");
    await page.getByRole("searchbox").fill("print");
    await page.locator(".entry").nth(9).waitFor({ state: "detached" });
  },
  async reference(page) {
    await page.getByRole("searchbox").fill("");
    await page.locator("summary").nth(3).click();
  },
  async prompt(page) {
    await openExample(page, "guess");
    await view(page, "Console");
    await page.getByRole("switch", { name: "Give the input beforehand" }).uncheck();
    await button(page, "Run").click();
    await page.getByRole("textbox", { name: "Input" }).fill("<");
    await page.keyboard.press("Enter");
    await shows(page.getByRole("log"), /25/);
  },
  async fault(page) {
    await opened(page, link("ezasm", "alloc $t0 8\nmove $t1 5\nstore $t1 8($t0)\nprinti $t1", "1 2"));
    await page.getByRole("switch", { name: "Checks" }).check();
    await run(page);
  },
  async given(page) {
    await opened(page, link("minimips-classic", "load r0,1,r1\nscall 1\nstop"));
    await toggle(page, "Data").check();
    await toggle(page, "Starting values").check();
  },
  async mistake(page) {
    await opened(page, link("gfs", "set r0 3\nad r0 1\nlog r0\njne 7 r0 0"));
    await run(page);
    await page.locator(".cm-lintRange-error").hover();
    await page.locator(".cm-diagnosticAction").waitFor();
  },
};
