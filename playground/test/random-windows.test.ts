// Two windows edit, rename, open, delete and reload at random, against a plain model of what should be stored.
// SEEDS=N tries more seeds than the usual few.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { button, eventually, secondTab, source, sourceIs, visit } from "./browser";

const ACTIONS = 45;

interface Program {
  name: string;
  text: string;
}

interface Window {
  page: Page;
  /** None while it shows an example. */
  program: Program | null;
  /** A dialog stays up while the other window goes on. */
  dialog: "open" | "rename" | null;
}

/** Park and Miller's generator. */
function generator(seed: number) {
  let state = 48271 * (seed + 1);
  return <T>(choices: T[]) => choices[(state = (state * 48271) % 2147483647) % choices.length];
}

const stored = (page: Page) =>
  page.evaluate(() =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith("gfsc.program."))
      .map((key) => JSON.parse(localStorage[key]).program.files[0])
      .map(({ name, text }) => `${name}: ${text}`)
      .sort(),
  );

class Model {
  programs: Program[] = [];
  private count = 0;

  constructor(
    readonly windows: Window[],
    private readonly pick: ReturnType<typeof generator>,
  ) {}

  choices(window: Window) {
    if (window.dialog === "rename") return [window.program ? "finishRenaming" : "close"] as const;
    if (window.dialog)
      return this.programs.length > 0 ? (["open", "open", "delete", "create"] as const) : (["create"] as const);
    return window.program
      ? (["type", "type", "type", "showOpen", "showOpen", "startRenaming", "reload"] as const)
      : (["showOpen", "reload"] as const);
  }

  async type({ page, program }: Window) {
    const word = ` ${++this.count}`;
    await source(page).press("Control+End");
    await page.keyboard.insertText(word);
    program!.text += word;
  }

  async showOpen(window: Window) {
    await button(window.page, "Open").click();
    window.dialog = "open";
  }

  /** A program's first word is its own for good. */
  private card({ page }: Window, { text }: Program) {
    return page.locator(".own").filter({ has: page.locator(".first-line", { hasText: text.split(" ")[0] }) });
  }

  async open(window: Window) {
    [window.program, window.dialog] = [this.pick(this.programs), null];
    await this.card(window, window.program).locator(".card").click();
  }

  async create(window: Window) {
    [window.program, window.dialog] = [{ name: "main.gfs", text: `--${++this.count}.` }, null];
    this.programs.push(window.program);
    await button(window.page, "New program").click();
    await source(window.page).fill(window.program.text);
  }

  async delete(window: Window) {
    const program = this.pick(this.programs);
    await this.card(window, program).locator(".button").click();
    this.programs = this.programs.filter((other) => other !== program);
    for (const own of this.windows) if (own.program === program) own.program = null;
  }

  async startRenaming(window: Window) {
    await button(window.page, window.program!.name).click();
    window.dialog = "rename";
  }

  async finishRenaming(window: Window) {
    [window.program!.name, window.dialog] = [`file${++this.count}.gfs`, null];
    await window.page.getByLabel("Name", { exact: true }).fill(window.program!.name);
    await window.page.keyboard.press("Enter");
  }

  async close(window: Window) {
    await window.page.keyboard.press("Escape");
    window.dialog = null;
  }

  async reload({ page }: Window) {
    await page.reload();
    await source(page).waitFor();
  }
}

for (let seed = 0; seed < Number(process.env.SEEDS ?? 2); seed++) {
  test(`two windows lose no text, with seed ${seed}`, () =>
    visit("", async (first) => {
      const windows = [first, await secondTab(first)].map((page): Window => ({ page, program: null, dialog: null }));
      const pick = generator(seed);
      const [model, done] = [new Model(windows, pick), [] as string[]];
      try {
        while (done.length < ACTIONS) {
          const window = pick(windows);
          const action = pick([...model.choices(window)]);
          done.push(`${windows.indexOf(window)} ${action}`);
          await model[action](window);
          for (const { page, program, dialog } of windows) {
            await eventually(() => stored(page), model.programs.map(({ name, text }) => `${name}: ${text}`).sort());
            if (program && !dialog) await sourceIs(page, program.text);
          }
        }
      } catch (error) {
        assert.fail(`after ${done.join(", ")}: ${error}`);
      }
    }));
}
