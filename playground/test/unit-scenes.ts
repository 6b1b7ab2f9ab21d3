// Each view of a hand-out and of the teacher's side, with something in it. `appearance.test.ts` goes through them.

import { join } from "node:path";
import type { Page } from "playwright-core";
import { button, openExample, shows } from "./browser";
import { LOOPS, check, dropPaths, folder, handout, isChecked, isMarked, problem, read, saved, write } from "./units";

type Scenes = Record<string, (page: Page) => Promise<unknown>>;

export const HANDOUT = handout(join(LOOPS, "assignment.toml"));

const WRONG = "set r0 6\nset r1 7\njeq 2 r1 0\nset r2 13\n";

/** Each goes on from the one before. */
export const HANDOUT_SCENES: Scenes = {
  statement: (page) => page.locator(".statement").first().waitFor(),
  async passing(page) {
    await write(page, read(LOOPS, "solutions/count.gfss"));
    await check(page, /every case/);
  },
  async failing(page) {
    await problem(page, 2).click();
    await write(page, WRONG);
    await check(page, /1 of 2/);
  },
  async case(page) {
    await button(page, "Debug this case").first().click();
    await shows(page.locator(".slider"), "0 of 4");
  },
  "handed-in": (page) => saved(page, "Hand in"),
  "not-the-answer": (page) => openExample(page, "sort"),
};

const CLASS = {
  "ada/count.gfss": read(LOOPS, "solutions/count.gfss"),
  "ada/multiply.gfss": read(LOOPS, "solutions/multiply.gfss"),
  "ada/sort.gfss": read(LOOPS, "solutions/sort.gfss"),
  "ben/multiply.gfss": WRONG,
  "cleo/notes.txt": "I could not get started.",
};

export const TEACHING_SCENES: Scenes = {
  async desk(page) {
    await button(page, "Open").click();
    await button(page, "For teachers").click();
  },
  async marking(page) {
    const endless = "version = 1\nmax-steps = 1_000_000_000_000\ntimeout = 9000\n[[case]]\nstatus = 0";
    await dropPaths(page, folder({ "assignment.toml": endless }));
    await dropPaths(page, folder({ "ada.gfs": "log 1", "ben.gfs": "jeq 0 r0 r0" }));
    await isMarked(page, "Marking: 1 of 2 students");
    await button(page, "Stop").click();
  },
  async "unit-mistake"(page) {
    await dropPaths(page, folder({ "assignment.toml": "version = 1\n[[case]]\noutptu = 1" }));
    await page.locator(".failure").waitFor();
  },
  async unit(page) {
    await dropPaths(page, LOOPS);
    await isChecked(page);
    await isMarked(page);
    await page.locator("summary").nth(1).click();
  },
  async class(page) {
    await dropPaths(page, folder(CLASS));
    await isMarked(page, /^Marked 3/);
    await dropPaths(
      page,
      join(folder({ "a.csv": "Student,ID,Loops (2)\nPoints Possible,,10\nada,1,\ndan,2,\n" }), "a.csv"),
    );
    await button(page, "Save the gradebook").scrollIntoViewIfNeeded();
  },
  async student(page) {
    await button(page, "ben").click();
    await page.locator(".lines").waitFor();
  },
  async reviewing(page) {
    await button(page, "Open in the debugger").click();
    await shows(page.locator(".slider"), "0 of 4");
  },
};
