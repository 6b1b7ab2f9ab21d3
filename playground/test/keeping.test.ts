// Links and the browser's storage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  ADDRESS,
  alert,
  box,
  button,
  choose,
  link,
  openExample,
  prompt,
  rename,
  run,
  shows,
  source,
  sourceIs,
  toggle,
  view,
  visit,
} from "./browser";
import { ROOT } from "./paths";

const FORMAT = JSON.parse(readFileSync(join(ROOT, "tests/formats/playground-1.json"), "utf8"));

test("links and storage of the first format open", () =>
  visit("", async (page) => {
    for (const { fragment, output } of [...FORMAT.links, ...FORMAT.linksWithAStart]) {
      await page.goto(ADDRESS + fragment);
      assert.equal(await run(page), output);
    }
    await page.evaluate(({ key, value }) => localStorage.setItem(key, JSON.stringify(value)), FORMAT.storage);
    await page.evaluate(() => localStorage.setItem("gfsc.program.1.damaged", '{"savedAt":9e15,"program":{}}'));
    await page.goto(ADDRESS);
    assert.equal(await run(page), FORMAT.storage.output);
  }));

test("a shared link gives someone else the program, its imports and its input", async () => {
  for (const title of ["roots", "reverse"]) {
    let [address, expected] = ["", ""];
    await visit("", async (page) => {
      await openExample(page, title);
      expected = (await run(page))!;
      await button(page, "Share").click();
      address = await page.getByLabel("Link", { exact: true }).inputValue();
    });
    assert.match(address, /#lang=\w+&size=\d+&code=[\w%.~-]+&(input|name)=/);
    await visit(new URL(address).hash, async (page) => assert.equal(await run(page), expected));
  }
});

test("Share says whether the link holds the input, and can add what was typed", () =>
  visit(link("ezasm", "readi $t0\nadd $t0 $t0 $t1\nprinti $t0"), async (page) => {
    await rename(page, "main.ez", "echo.ez");
    await toggle(page, "Starting values").check();
    await box(page, "The starting values").fill("$t1=100");
    await button(page, "Run").click();
    await prompt(page).fill("7");
    await page.keyboard.press("Enter");
    await button(page, "Share").click();
    await shows(page.getByRole("dialog"), /holds the program and its starting values\..* It has no input/);
    await toggle(page, "Add what I typed in Console").check();
    await shows(
      page.getByRole("dialog"),
      /holds the program, its input and its starting values\. Nothing is uploaded\.Add/,
    );
    await visit(new URL(await box(page, "Link").inputValue()).hash, async (other) => {
      await button(other, "echo.ez").waitFor();
      assert.equal(await run(other), "107");
    });
  }));

test("a shared link that is cut short anywhere says so", () =>
  visit(link("gfs", "log 12\nlog 3 -- é"), async (page) => {
    await button(page, "Share").click();
    const whole = await box(page, "Link").inputValue();
    await page.keyboard.press("Escape");
    for (let end = whole.indexOf("&size") + 1; end < whole.length; end++) {
      await page.goto(whole.slice(0, end));
      await shows(alert(page), /cut short|has no code/);
      await button(page, "Dismiss").dispatchEvent("click");
    }
  }));

test("work survives a reload, and neither a link nor a change to that overwrites it", () =>
  visit("", async (page) => {
    await source(page).fill("log 1");
    await page.reload();
    await sourceIs(page, "log 1");
    await page.goto(ADDRESS + link("gfs", "log 2"));
    await sourceIs(page, "log 2");
    await page.goto(ADDRESS);
    await sourceIs(page, "log 1");
    await page.goto(ADDRESS + link("gfs", "log 2"));
    await source(page).fill("log 3");
    await page.waitForURL(ADDRESS);
    await page.reload();
    await sourceIs(page, "log 3");
    await button(page, "Open").click();
    await page.getByRole("button", { name: /^factorial\.gfs log 1/ }).click();
    await sourceIs(page, "log 1");
  }));

test("storage that is full is told of, and the program still runs", () =>
  visit("", async (page) => {
    await page.evaluate("Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }");
    await source(page).fill("log 1");
    await shows(alert(page), /will not store your work/);
    assert.equal(await run(page), "1\n");
    page.once("dialog", (dialog) => dialog.dismiss());
    await openExample(page, "hello");
    await sourceIs(page, "log 1");
  }));

test("a damaged link says what is wrong, and leaves the work", () =>
  visit("", async (page) => {
    await source(page).fill("log 1");
    for (const [fragment, problem] of [
      ["#lang=gfs&code=log%202%0", /cut short/],
      ["#lang=constructor&code=log%202", /lang is not one of gfs, /],
      ["#lang=gfs", /has no code/],
      ["#lang=ezasm&code=&file=..%2Fa.ez", /A file's name looks like/],
      [`#lang=ezasm&code=${"&file=a".repeat(50)}`, /up to 50 files/],
    ] as const) {
      await page.goto(ADDRESS + fragment);
      await shows(alert(page), problem);
      await sourceIs(page, "log 1");
    }
  }));

test("markup in a link, a name, a message and the output stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const code = `prints "${markup}"\nreadln $sp 0\nload $t0 0($zero) # ${markup}`;
  await visit(`${link("ezasm", code, markup)}&name=${encodeURIComponent(markup)}`, async (page) => {
    await page.evaluate(`window.images = 0;
      new MutationObserver(() => (images += document.querySelectorAll("img[src=x]").length))
        .observe(document.body, { childList: true, subtree: true })`);
    assert.ok((await run(page))!.startsWith(`${markup}\n${markup}:`));
    await page.locator(".token-string").hover();
    await shows(page.locator(".cm-tooltip"), /<img/);
    await button(page, "Step back from the fault").click();
    await shows(page.locator(".news"), /^Fault/);
    await view(page, "Compile");
    await choose(page, "Graph");
    await shows(page.locator(".graph"), /<img/);
    await source(page).fill(`import "${markup}.ez"`);
    await shows(page.locator(".remarks"), /<img/);
    await button(page, "Open").click();
    await shows(page.locator(".own"), /^<img.*<img/);
    assert.equal(await page.evaluate("images"), 0);
  });
});
