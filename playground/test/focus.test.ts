// The keyboard and the pointer stay with what the user meant.

import assert from "node:assert/strict";
import { test } from "node:test";
import { alert, button, isFocused, link, output, prompt, shows, source, sourceIs, view, visit } from "./browser";

test("a double click on Stop, or on what closes a dialog, does nothing more", () =>
  visit(link("gfs", "jmp   0"), async (page) => {
    const downloads: string[] = [];
    page.on("download", (download) => downloads.push(download.suggestedFilename()));
    await button(page, "Run").click();
    await shows(page.locator(".outcome"), /^Running/);
    await button(page, "Stop").dblclick({ delay: 60 });
    await shows(page.locator(".outcome"), /^Stopped/);

    // The dialog's own button is put right over one of the page's.
    const format = (await button(page, "Format").boundingBox())!;
    await button(page, "About").click();
    const place = `position: fixed; left: ${format.x}px; top: ${format.y}px`;
    await button(page, "Close").evaluate((close, place) => close.setAttribute("style", place), place);
    await button(page, "Close").dblclick({ delay: 60 });
    await page.keyboard.press("Control+Enter");
    await shows(page.locator(".outcome"), /^Running [\d,]{7,}/);
    await sourceIs(page, "jmp   0");
    await shows(alert(page), "");
    assert.deepEqual(downloads, []);
  }));

test("the focus returns after input is sent, and stays on Stop", () =>
  visit(link("ezasm", "readi $t0\nprinti $t0\nagain:\nbeq $t0 0 again"), async (page) => {
    await button(page, "Run").press("Enter");
    await isFocused(prompt(page));
    await page.keyboard.type("7\n");
    await shows(page.locator(".outcome"), /^Finished/);
    await isFocused(button(page, "Run"));

    await page.keyboard.press("Enter");
    await prompt(page).waitFor();
    await button(page, "Stop").press("Enter");
    await shows(page.locator(".outcome"), /^Stopped/);
    await isFocused(button(page, "Stop"));

    await view(page, "Debug");
    await button(page, "Step").press("Enter");
    await isFocused(prompt(page));
    await page.keyboard.type("8\n");
    await isFocused(button(page, "Step"));
    await page.keyboard.press("Enter");
    await shows(output(page), /8$/);
  }));

test("input that is typed after the run has ended does not go into the source", () =>
  visit(link("ezasm", "readi $t0\nprinti $t0"), async (page) => {
    await source(page).press("Control+a");
    await page.keyboard.press("Control+Enter");
    await isFocused(prompt(page));
    await page.keyboard.type("5\n");
    await isFocused(output(page));
    await page.keyboard.type("678\n");
    await sourceIs(page, "readi $t0\nprinti $t0");
  }));

test("a new program and a new file get the focus", () =>
  visit(link("ezasm", "printi 1"), async (page) => {
    await button(page, "Open").click();
    await button(page, "New program").click();
    await page.keyboard.type("printi 2");
    await sourceIs(page, "printi 2");
    await button(page, "Add a file").click();
    await page.keyboard.press("Enter");
    await page.keyboard.type("f:");
    await sourceIs(page, "f:");
    await isFocused(source(page));
  }));
