// Every view, light and dark, on a Chromebook and on a phone. With SCREENSHOTS=FOLDER it also saves a picture of each.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import axe from "axe-core";
import { button, isInView, link, output, shows, view, visit } from "./browser";
import { GFSC } from "./paths";
import { SCENES } from "./scenes";
import { HANDOUT, HANDOUT_SCENES, TEACHING_SCENES } from "./unit-scenes";

const SIZES = {
  chromebook: { width: 1366, height: 650 },
  upright: { width: 360, height: 640 },
  sideways: { width: 740, height: 340 },
};

const TOURS = [
  { name: "the playground", place: "", scenes: SCENES },
  { name: "a hand-out", place: HANDOUT, scenes: HANDOUT_SCENES },
  { name: "the teacher's side", place: "", scenes: TEACHING_SCENES },
];

for (const [size, viewport] of Object.entries(SIZES)) {
  for (const colorScheme of ["light", "dark"] as const) {
    for (const { name, place, scenes } of TOURS)
      test(`${size} and ${colorScheme}, every view of ${name} fits and axe finds nothing serious`, () =>
        visit(
          place,
          async (page) => {
            await page.evaluate(axe.source);
            const findings = [];
            for (const [scene, arrange] of Object.entries(scenes)) {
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

for (const viewport of [SIZES.upright, SIZES.sideways, { width: 320, height: 568 }]) {
  test(`at ${viewport.width} by ${viewport.height}, Step is in view along with the output and memory`, () =>
    visit(
      link("gfs", `mem ${"7 ".repeat(100)}\nlog 5\nstore 9 99\nlog 6`),
      async (page) => {
        await view(page, "Debug");
        for (let step = 0; step < 3; step++) await button(page, "Step").click();
        await shows(page.locator(".slider"), "3 of 4");
        const changed = page.locator(".cells .changed");
        await changed.focus();
        for (const part of [changed, button(page, "Step"), output(page).getByText("5"), page.locator(".line-next")])
          await isInView(part);
      },
      { viewport },
    ));
}

test("at 320 pixels, no tab is clipped", () =>
  visit(
    "",
    async (page) => {
      const hidden = await page
        .locator(".tabs")
        .evaluateAll((all) => all.map((tabs) => tabs.scrollWidth - tabs.clientWidth));
      assert.deepEqual(hidden, [0, 0]);
      await view(page, "Compile");
      assert.equal(await page.locator(".panel").evaluate((panel) => panel.scrollWidth - panel.clientWidth), 0);
    },
    { viewport: { width: 320, height: 568 } },
  ));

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
