import assert from "node:assert/strict";
import { test } from "node:test";
import { button, eventually, line, link, openExample, run, shows, source, sourceIs, view, visit } from "./browser";

test("a mistake is shown, and its fix mends it", () =>
  visit(link("gfs", "-- 😀\nad r0 1\nlog r0"), async (page) => {
    await shows(page.locator(".remarks"), /^Line 2unknown instruction ad\nhelp: did you mean add\?/);
    await page.locator(".cm-lintRange-error").hover();
    await page.getByRole("button", { name: "Change to add" }).click();
    await sourceIs(page, "-- 😀\nadd r0 1\nlog r0");
    await shows(page.locator(".remarks"), "");
  }));

test("words have colours and hovers", () =>
  visit(link("gfs", "add r0 1 -- more"), async (page) => {
    await shows(page.locator(".token-comment"), "-- more");
    await page.locator(".token-keyword").hover();
    await shows(page.locator(".cm-tooltip"), /^Adds 1 to r0\.Written as add/);
  }));

test("Tab takes a completion, and Enter still ends a line", () =>
  visit(link("ezasm", ""), async (page) => {
    await source(page).click();
    await page.keyboard.type("mov");
    await page.getByRole("option", { name: /^move/ }).waitFor();
    await page.keyboard.press("Tab");
    await page.keyboard.type(" $t0 $t");
    await page.getByRole("option", { name: /^\$t1/ }).waitFor();
    await page.keyboard.press("Enter");
    await sourceIs(page, "move $t0 $t\n");
  }));

test("Format lays a program out", () =>
  visit(link("gfs", "  set   r0,1\nlog  r0"), async (page) => {
    await button(page, "Format").click();
    await sourceIs(page, "set r0 1\nlog r0\n");
  }));

test("an arrow joins a jump to where it lands, and one that an edit has moved can be aimed again", () =>
  visit(link("gfs", "set r0 2\nlog r0\n-- a comment\nsub r0 1\njne -2 r0 0\nhalt"), async (page) => {
    const drawn = () =>
      page.locator(".arrows svg").evaluateAll((all) => all.map((slice) => slice.childElementCount).join(""));
    await eventually(drawn, "011110");
    await line(page, 4).click();
    await page.keyboard.type("\nlog 9");
    await eventually(drawn, "0001110");
    await button(page, "Re-aim 1 jump that moved").click();
    await eventually(drawn, "0111110");
    assert.equal(await run(page), "2\n9\n1\n9\n");
  }));

test("an import has a tab of its own, which can be removed and had back", () =>
  visit(link("ezasm", 'import "lib/seven.ez"\ncall seven'), async (page) => {
    await shows(page.locator(".remarks"), /cannot find the file/);
    await button(page, "Add a file").click();
    await page.getByLabel("Name").fill("../seven.ez");
    assert.ok(await button(page, "Add").isDisabled());
    await page.getByLabel("Name").fill("lib/seven.ez");
    await page.keyboard.press("Enter");
    await source(page).fill("seven:\nprinti 7\nreturn");
    assert.equal(await run(page), "7");
    await eventually(() => page.locator(".has-errors").count(), 0);
    await button(page, "lib/seven.ez").click();
    await button(page, "Remove it").click();
    assert.match((await run(page))!, /cannot find the file/);
    await button(page, "Undo").click();
    assert.equal(await run(page), "7");
  }));

test("a program opens at its top, wherever the last was scrolled to", () =>
  visit(link("gfs", "log 1\n".repeat(100)), async (page) => {
    await source(page).press("Control+End");
    const scrolled = () => page.locator(".cm-scroller").evaluate((scroller) => scroller.scrollTop > 0);
    await eventually(scrolled, true);
    await openExample(page, "mandelbrot");
    await eventually(scrolled, false);
  }));

test("the reference and the example follow the language", () =>
  visit("", async (page) => {
    await view(page, "Reference");
    await page.getByLabel("Language").selectOption("tinycpu");
    await button(page, "fibonacci.casm").waitFor();
    await page.getByRole("searchbox").fill("halt");
    await shows(page.locator(".entry .form"), "HALT");
  }));
