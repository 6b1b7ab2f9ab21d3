// `npm run measure` prints the figures in `docs/performance.md`. It is no test.

import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { launch } from "./chromium";
import { PAGE } from "./paths";

const ROUNDS = 9;

/** Runs in the page. It presses Run as soon as there is one, and gives the times since the navigation began. */
const FIRST_RUN = `window.times = new Promise((resolve) => {
  let ready;
  new MutationObserver(() => {
    const button = document.querySelector("button.main");
    if (button && !ready) [ready] = [performance.now(), button.click()];
    if (document.querySelector(".state.good")) resolve({ ready, ran: performance.now() });
  }).observe(document, { childList: true, subtree: true, attributes: true });
})`;

const rounds: { ready: number; ran: number }[] = [];
for (let round = 0; round < ROUNDS; round++) {
  // A new browser has no compiled code to reuse.
  const browser = await launch();
  const page = await browser.newPage();
  await page.addInitScript(FIRST_RUN);
  await page.goto(pathToFileURL(PAGE).href);
  rounds.push(await page.evaluate("times"));
  await browser.close();
}
console.log(`size: ${statSync(PAGE).size} bytes`);
for (const moment of ["ready", "ran"] as const) {
  const times = rounds.map((round) => Math.round(round[moment])).sort((first, second) => first - second);
  console.log(`${moment}: median ${times[ROUNDS >> 1]} ms, from ${times[0]} to ${times.at(-1)}`);
}
