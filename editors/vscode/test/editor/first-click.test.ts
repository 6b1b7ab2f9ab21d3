import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";

import { inVsCode } from "./vscode";

const PROGRAM = `import "lib.ez"
prints "Number? "
readi $a0
call twice
add $t0 $r0 1
printi $t0
div $t1 $t0 $a0
exit
`;
const FILES = { "main.ez": PROGRAM, "lib.ez": "twice:\n  add $r0 $a0 $a0\n  return\n" };

const shows = (page: Page, selector: string, text: string | RegExp) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor();
const line = (page: Page, text: string) => page.locator(".editor-instance .view-line").filter({ hasText: text });
const register = (page: Page, name: string, value: number) =>
  shows(page, ".debug-variables .expression", new RegExp(`^\\${name}\\W+${value}$`));
const stoppedAt = (page: Page, number: number) =>
  shows(page, ".debug-call-stack .stack-frame .line-number", `${number}:1`);

async function enter(page: Page, text: string) {
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

for (const hasFolder of [true, false]) {
  test(`${hasFolder ? "in a folder" : "with no folder"}, a file is run and debugged`, () =>
    inVsCode(FILES, hasFolder, async ({ page, folder, screenshot }) => {
      const run = page.locator(".editor-actions").getByRole("button", { name: "Run File", exact: true });
      await run.click();
      await shows(page, ".xterm-rows", "Number?");
      // The first run is still waiting, and the second takes its place.
      await enter(page, "");
      await page.keyboard.type("777");
      await shows(page, ".xterm-rows", "777");
      await run.click();
      await shows(page, ".xterm-rows", /^(?!.*777).*Number\?/s);
      await enter(page, "20");
      await shows(page, ".xterm-rows", /Number\? 20\s*41/);
      await screenshot("run");
      await run.click();
      await shows(page, ".xterm-rows", /^(?!.*41).*Number\?/s);
      await enter(page, "0");
      await shows(page, ".xterm-rows", /division of 1 by zero.*The program has ended, with status 70/s);

      await line(page, "printi").click();
      await page.keyboard.press("F9");
      await page.keyboard.press("F5");
      await shows(page, ".repl", "Type the program's input");
      await page.locator(".repl-input-wrapper .monaco-editor.focused").waitFor();
      await enter(page, "5");
      await stoppedAt(page, 6);
      await register(page, "$t0", 11);
      await screenshot("breakpoint");
      await page.getByRole("button", { name: /^Step Back/ }).click();
      await stoppedAt(page, 5);
      await register(page, "$t0", 0);
      await page.getByRole("button", { name: /^Step Back/ }).click();
      await shows(page, ".debug-call-stack .stack-frame", /twice.*lib\.ez/);
      await screenshot("back");

      await page.locator(".debug-variables .expression").filter({ hasText: "$a0" }).dblclick();
      await page.locator(".debug-variables input").fill("0");
      await page.keyboard.press("Enter");
      await register(page, "$a0", 0);
      await page.keyboard.press("F5");
      await stoppedAt(page, 6);
      await page.keyboard.press("F5");
      await shows(page, ".exception-widget", "division of 11 by zero");
      await register(page, "$t0", 11);
      await screenshot("fault");
      await page.keyboard.press("F5");
      await shows(page, ".repl", "The program has ended, with status 70.");
      assert.equal(await page.locator(".tab.dirty").count(), 0);
      assert.equal(readFileSync(join(folder, "main.ez"), "utf8"), PROGRAM);
    }));
}

test("Debug stops at the start, signatures show, and a diff has no false errors", () =>
  inVsCode(
    FILES,
    true,
    async ({ page, screenshot }) => {
      await line(page, "exit").click();
      await page.keyboard.press("Control+End");
      await page.keyboard.type("retrun\n");
      await page.locator(".squiggly-error").waitFor();
      await page.keyboard.type("add $t0 ");
      await shows(page, ".parameter-hints-widget .parameter.active", /^A$/);
      await screenshot("signature");
      await page.keyboard.press("F5");
      await shows(page, ".monaco-dialog-box", "main.ez:10");
      await screenshot("refused");
      await page.keyboard.press("Escape");
      await line(page, "retrun").click();
      await page.keyboard.press("Home");
      await page.keyboard.press("Control+Shift+End");
      await page.keyboard.press("Delete");

      await page.keyboard.press("F1");
      await enter(page, "gfsc: Debug File");
      await stoppedAt(page, 1);
      await page.keyboard.press("Shift+F5");

      await page.locator(".editor-actions").getByRole("button", { name: "Open Changes" }).click();
      await shows(page, ".monaco-diff-editor .editor.original", "twice");
      await page
        .locator(".editor.modified .view-line")
        .filter({ hasText: "printi" })
        .hover({ position: { x: 9, y: 9 } });
      await shows(page, ".monaco-hover", "Written as");
      await screenshot("diff");
      assert.equal(await page.locator(".squiggly-error, .squiggly-warning").count(), 0);
    },
    (folder) => {
      execSync("git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm One", {
        cwd: folder,
      });
      appendFileSync(join(folder, "main.ez"), "# Changed.\n");
    },
  ));
