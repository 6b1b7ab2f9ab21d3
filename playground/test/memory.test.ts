// The debugger's view of memory.

import { test } from "node:test";
import type { Page } from "playwright-core";
import { box, button, choose, eventually, isFocused, isInView, link, shows, view, visit } from "./browser";

async function runToTheEnd(page: Page) {
  await view(page, "Debug");
  await button(page, "Continue").click();
  await shows(page.locator(".news"), /^The program has ended/);
}

test("a click on a string goes to the latest write to any of it", () =>
  visit(
    link("ezasm", "alloc $t0 64\nstore 'a' 0($t0)\nstore 'b' 4($t0)\nstore 'c' 8($t0)\nstore 'B' 4($t0)\nmove $t1 1"),
    async (page) => {
      await runToTheEnd(page);
      await page.locator(".cells .text .value").click();
      await shows(page.locator(".line-next"), "store 'B' 4($t0)");
    },
  ));

const bars = (page: Page) => () => page.locator(".bar-of-value .label").allTextContents();

const SORT = `alloc $s0 20
store 3 0($s0)
store 0 4($s0)
store 2 8($s0)
store 1 12($s0)
store 0 16($s0)
pass:
move $a0 $s0
add $s2 $s0 16
pair:
call order
add $a0 $a0 4
blt $a0 $s2 pair
inc $s1
blt $s1 4 pass
exit
order:
push $t0
push $t1
load $t0 0($a0)
load $t1 4($a0)
ble $t0 $t1 done
store $t1 0($a0)
store $t0 4($a0)
done:
pop $t1
pop $t0
return`;

for (const [kind, language, code, expected] of [
  ["a sort whose routine pushes", "ezasm", SORT, "0 0 1 2 3"],
  ["data with zeros at both ends", "gfs", "mem 0 0 0 0 0 4 7 0 0 0 0\nset r0 1", "0 0 0 0 0 4 7 0 0 0 0"],
  ["labelled data", "minimips", "load r1 r0 count\nstop\ncount:\n4\ntable:\n0\n5\n3\n0\nspare:\n9", "0 5 3 0"],
]) {
  test(`the bars are the array alone, and whole: ${kind}`, () =>
    visit(link(language, code), async (page) => {
      await runToTheEnd(page);
      await choose(page, "Bars");
      await eventually(bars(page), expected.split(" "));
    }));
}

test("an address that is named is in view, and marked", () =>
  visit(
    link("gfs", `mem ${Array.from({ length: 300 }, (_, index) => 1000 + index).join(" ")}\nset r0 197`),
    async (page) => {
      await runToTheEnd(page);
      const marked = page.locator(".memory [aria-current]");
      for (const [name, value] of [
        ["99", "1099"],
        ["r0", "1197"],
        ["0x64", "1100"],
      ]) {
        await box(page, "Show memory at").fill(name);
        await shows(marked, value);
        await isInView(marked);
      }
      await box(page, "Show memory at").fill("300");
      await shows(page.locator(".memory [role=status]"), "Not shown: memory has no address 300.");
    },
    { viewport: { width: 1000, height: 560 } },
  ));

test("an address among the zeros that are left out is shown too", () =>
  visit(link("ezasm", "alloc $t0 80000\nstore 1 0($t0)"), async (page) => {
    await runToTheEnd(page);
    await box(page, "Show memory at").fill("40000($t0)");
    await shows(page.locator(".memory [aria-current]"), "0");
  }));

test("registers and memory are each one stop for Tab, and arrows move within them", () =>
  visit(link("gfs", `mem ${"7 ".repeat(100)}`), async (page) => {
    await runToTheEnd(page);
    const value = (name: string) => page.getByRole("button", { name: new RegExp(`^${name}: `) });
    await value("r0").focus();
    await page.keyboard.press("Tab");
    await isFocused(page.getByRole("switch", { name: "Hex" }));
    await value("Address 0").focus();
    for (const key of ["ArrowRight", "ArrowRight", "ArrowDown"]) await page.keyboard.press(key);
    await isFocused(value("Address 12"));
    await page.keyboard.press("Tab");
    await isFocused(box(page, "Show memory at"));
    await page.keyboard.press("Shift+Tab");
    await isFocused(value("Address 12"));
  }));

test("the numbers have the zeros that were stored at either end", () =>
  visit(
    link(
      "ezasm",
      `alloc $s0 20\n${[0, 3, 7, 0, 0].map((value, index) => `store ${value} ${4 * index}($s0)`).join("\n")}`,
    ),
    async (page) => {
      await runToTheEnd(page);
      await eventually(() => page.locator(".cells .value").allTextContents(), ["0", "3", "7", "0", "0"]);
    },
  ));
