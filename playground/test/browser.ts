// Opens the page that `.ci/playground` built, from its file, in Chromium.

import assert from "node:assert/strict";
import { after } from "node:test";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { launch } from "./chromium";
import { PATIENCE, eventually } from "./helpers";
import { ADDRESS } from "./paths";

export { eventually, link } from "./helpers";
export { ADDRESS } from "./paths";

const browser = await launch();
after(() => browser.close());

/**
 * Each visit is offline, and starts with empty storage. It fails if the page has an error or asks for anything.
 * `place` is the address of a hand-out, or else what follows the playground's.
 */
export async function visit(place: string, test: (page: Page) => Promise<void>, options?: BrowserContextOptions) {
  const context = await browser.newContext({ offline: true, viewport: { width: 1280, height: 760 }, ...options });
  context.setDefaultTimeout(PATIENCE);
  const problems: string[] = [];
  context.on("weberror", (error) => problems.push(String(error.error().stack)));
  context.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  context.on("request", (request) => {
    const isOwnPage = request.isNavigationRequest() && /^file:[^#]*\.html(#|$)/.test(request.url());
    if (!isOwnPage && !request.url().startsWith("blob:")) problems.push(request.url());
  });
  try {
    const page = await context.newPage();
    await page.goto(place.startsWith("file:") ? place : ADDRESS + place);
    await button(page, "Run").waitFor();
    await test(page);
  } finally {
    await context.close();
    assert.deepEqual(problems, []);
  }
}

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const output = (page: Page) => page.getByRole("log", { name: "Output" });
export const source = (page: Page) => page.getByRole("textbox", { name: /^Source of/ });
export const view = (page: Page, name: string) => page.getByRole("tab", { name }).click();
export const choose = (page: Page, name: string) => page.getByRole("radio", { name, exact: true }).check();
export const line = (page: Page, number: number) =>
  source(page)
    .locator(".cm-line")
    .nth(number - 1);

export const shows = (locator: Locator, expected: string | RegExp) => eventually(() => locator.textContent(), expected);

export const sourceIs = (page: Page, expected: string) =>
  eventually(async () => (await source(page).locator(".cm-line").allTextContents()).join("\n"), expected);

/** Presses Run, and gives the output once the program has ended. */
export async function run(page: Page) {
  await button(page, "Run").click();
  await shows(page.locator(".outcome"), /^(Finished|A fault|It could not)/);
  return output(page).textContent();
}

export async function openExample(page: Page, title: string) {
  await button(page, "Open").click();
  await page.getByRole("button", { name: new RegExp(`^${title} `) }).click();
}

export async function downloaded(page: Page, action: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}

export const alert = (page: Page) => page.getByRole("alert");

export async function drop(page: Page, files: Record<string, Buffer | string>) {
  const all = Object.entries(files).map(([name, bytes]) => ({ name, bytes: Buffer.from(bytes).toString("latin1") }));
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const { name, bytes } of all) {
      transfer.items.add(new File([Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))], name));
    }
    return transfer;
  }, all);
  await source(page).dispatchEvent("drop", { dataTransfer });
}

/** As pasting a link into the address of a page that is open. */
export const follow = (page: Page, fragment: string) =>
  page.evaluate((fragment) => (location.hash = fragment), fragment);

export async function rename(page: Page, from: string, to: string) {
  await button(page, from).click();
  await page.getByLabel("Name", { exact: true }).fill(to);
  await page.keyboard.press("Enter");
  await button(page, to).waitFor();
}

export const clickLineNumber = (page: Page, number: number) =>
  page.locator(".cm-lineNumbers").getByText(String(number), { exact: true }).click();

/** Another tab of the same browser. */
export async function secondTab(page: Page) {
  const other = await page.context().newPage();
  await other.goto(ADDRESS);
  await button(other, "Run").waitFor();
  return other;
}

/** The text of each stored program's main file, in order. */
export const storedTexts = (page: Page) =>
  page.evaluate(() =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith("gfsc.program."))
      .map((key): string => JSON.parse(localStorage[key]).program.files[0].text)
      .sort(),
  );

/** Waits until the element has the focus. */
export const isFocused = (locator: Locator) =>
  eventually(() => locator.evaluate((element) => element === document.activeElement), true);

export const prompt = (page: Page) => page.getByRole("textbox", { name: "Input", exact: true });

export const toggle = (page: Page, name: string) => page.getByRole("switch", { name, exact: true });
export const box = (page: Page, name: string) => page.getByRole("textbox", { name, exact: true });

/** Waits until the middle of the element can be seen: it is on the screen, not scrolled away, and not covered. */
export const isInView = (locator: Locator) =>
  eventually(
    () =>
      locator.evaluate((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      }),
    true,
  );
