// measure-class.ts ASSIGNMENT DOWNLOAD: marks a class in the page, for `benches/run.py page`. It is no test.
//
// It prints JSON: the CSV, the seconds until nine students in ten had a mark and until all had, and the longest that
// the page could not answer its user.

import { readFileSync } from "node:fs";
import { launch } from "./chromium";
import { ADDRESS } from "./paths";

const [assignment, download] = process.argv.slice(2);

/** Runs in the page. */
const WATCH = `window.times = new Promise((resolve) => {
  const start = performance.now();
  let [before, longestPause, most] = [start, 0, null];
  setInterval(() => {
    const now = performance.now();
    [longestPause, before] = [Math.max(longestPause, now - before), now];
    const isDone = /^Marked/.test(document.querySelector(".tray:last-child .state")?.textContent);
    if (isDone || document.querySelector("progress[aria-label]")?.position >= 0.9) most ??= (now - start) / 1000;
    if (isDone) resolve({ most, all: (now - start) / 1000, longestPause });
  }, 10);
}); 0`;

const browser = await launch();
const page = await browser.newPage();
await page.goto(ADDRESS);
await page.getByRole("button", { name: "Open" }).click();
await page.locator("input[type=file]").setInputFiles(assignment);
await page.getByText("No mistake was found").waitFor();
await page.evaluate(WATCH);
await page.locator("input[type=file]").nth(3).setInputFiles(download);
const times: object = await page.evaluate("times");
const [saved] = await Promise.all([page.waitForEvent("download"), page.getByText("Save the marks as CSV").click()]);
console.log(JSON.stringify({ ...times, csv: readFileSync(await saved.path(), "utf8") }));
await browser.close();
