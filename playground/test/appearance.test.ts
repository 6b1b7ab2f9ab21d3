// Every view, light and dark, wide and narrow. With SCREENSHOTS=FOLDER it also saves a picture of each.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import axe from "axe-core";
import { button, output, shows, visit } from "./browser";
import { GFSC } from "./paths";
import { SCENES } from "./scenes";

const SIZES = { wide: { width: 1280, height: 720 }, narrow: { width: 360, height: 740 } };

for (const [size, viewport] of Object.entries(SIZES)) {
  for (const colorScheme of ["light", "dark"] as const) {
    test(`${size} and ${colorScheme}, every view fits and axe finds nothing serious`, () =>
      visit(
        "",
        async (page) => {
          await page.evaluate(axe.source);
          const findings = [];
          for (const [scene, arrange] of Object.entries(SCENES)) {
            await arrange(page);
            const folder = process.env.SCREENSHOTS;
            if (folder) await page.screenshot({ path: join(folder, `${size}-${colorScheme}-${scene}.png`) });
            const { violations } = (await page.evaluate("axe.run()")) as axe.AxeResults;
            for (const { id, nodes, impact } of violations) {
              if (impact === "serious" || impact === "critical") findings.push(`${scene}: ${id}: ${nodes[0].html}`);
            }
            const width = await page.evaluate(() => document.documentElement.scrollWidth);
            if (width > viewport.width) findings.push(`${scene} is ${width} pixels wide`);
          }
          assert.deepEqual(findings, []);
        },
        { viewport, colorScheme },
      ));
  }
}

test("the theme can be switched, and stays so", () =>
  visit("", async (page) => {
    await button(page, "Dark theme").click();
    await page.reload();
    await button(page, "Light theme").waitFor();
    assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme), "dark");
  }));

test("a program can be run and stepped with keys alone, and the editor does not keep the focus", () =>
  visit("", async (page) => {
    const tabTo = async (selector: string) => {
      for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
        assert.ok(presses < 30, `Tab never comes to ${selector}`);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo("button.main");
    await page.keyboard.press("Enter");
    await shows(output(page), /^1\n2\n6\n/);
    await tabTo(".cm-content");
    await tabTo("[role=tab]");
    await page.keyboard.press("ArrowRight");
    await shows(page.locator(".slider"), "0 of 121");
    await tabTo("[type=range]");
    for (let step = 0; step < 4; step++) await page.keyboard.press("ArrowRight");
    await shows(page.locator(".slider"), "4 of 121");
    await page.keyboard.press("Control+Enter");
    await shows(page.locator(".outcome"), "Finished in 121 steps.");
  }));

test("About has the version of the command line's gfsc", () =>
  visit("", async (page) => {
    await button(page, "About").click();
    const version = execFileSync(GFSC, ["--version"], { encoding: "utf8" }).trim();
    await page.getByRole("dialog").getByText(`This is ${version},`).waitFor();
  }));
