// The teacher's view, against the command line.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import type { Page } from "playwright-core";
import { alert, button, output, run, shows, sourceIs, storedTexts, toggle, visit } from "./browser";
import { ROOT } from "./paths";
import { LOOPS, check, dropPaths, filesIn, folder, gfsc, handout, isChecked, isMarked } from "./units";
import { problem, read, saved, tray, write, zipped } from "./units";

const solution = (name: string) => read(LOOPS, `solutions/${name}.gfss`);
const marks = (page: Page) =>
  page
    .locator(".marks tbody tr")
    .evaluateAll((rows) => rows.map((row) => `${row.children[0]?.textContent} ${row.children[1]?.textContent}`.trim()));

/** The page's CSV and feedback have to be the command line's, byte for byte. */
async function assertSameReports(page: Page, assignment: string, download: string) {
  const letters = folder();
  const csv = gfsc("grade", assignment, download, "--format", "csv", "--feedback", letters);
  assert.equal(String(await saved(page, "Save the marks as CSV")), csv);
  const texts = (files: Record<string, Uint8Array>) =>
    Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, strFromU8(bytes)]));
  assert.deepEqual(texts(unzipSync(await saved(page, "Save the feedback"))), texts(filesIn(letters)));
}

async function openUnit(page: Page, text: string) {
  const assignment = join(folder({ "a.toml": `version = 1\n${text}` }), "a.toml");
  await dropPaths(page, assignment);
  await isChecked(page);
  return assignment;
}

test("a teacher hands out a unit, two students solve, check and hand in, and the teacher marks both", () =>
  visit("", async (teacher) => {
    await dropPaths(teacher, LOOPS);
    await isChecked(teacher);
    const made = await saved(teacher, "Save the hand-out");
    const assignment = join(LOOPS, "assignment.toml");
    assert.ok(made.equals(readFileSync(fileURLToPath(handout(assignment)))), "it is the command line's hand-out");
    const address = pathToFileURL(join(folder({ "week1.html": made }), "week1.html")).href;

    const work: Record<string, Buffer> = {};
    await visit(address, async (ada) => {
      for (const name of ["count", "multiply", "total", "smallest", "reverse", "search", "sort"]) {
        await sourceIs(ada, read(LOOPS, `starters/${name}.gfss`));
        await write(ada, solution(name));
        await check(ada, /^It passes every case/);
        if (name !== "sort") await button(ada, "Next problem").click();
      }
      work["byronada_501_9001_answers.txt"] = await saved(ada, "Hand in");
    });
    await visit(address, async (ben) => {
      // It passes the cases that he can see, and not the hidden one.
      await problem(ben, 2).click();
      await write(ben, "set r0 1\nset r1 1\njeq 2 r1 0\nset r2 42");
      await check(ben, /^It passes every case/);
      work["okriben_502_9002_answers.txt"] = await saved(ben, "Hand in");
    });

    const gradebook =
      "Student,ID,Section,Quiz (1),Loops (2)\n    Points Possible,,,5,10\n" +
      '"Byron, Ada",501,A,,\n"Okri, Ben",502,A,,\n';
    const files = folder({ "submissions.zip": zipped(work), "export.csv": gradebook });
    await dropPaths(teacher, join(files, "submissions.zip"));
    await isMarked(teacher, "Marked 2 students, 1 with full marks.");
    await assertSameReports(teacher, assignment, join(files, "submissions.zip"));
    await shows(teacher.locator(".by-case tr", { hasText: "a negative number" }), /hidden1 of 2$/);

    await dropPaths(teacher, join(files, "export.csv"));
    await teacher.getByLabel("Column").selectOption("Loops (2)");
    const options = ["--gradebook", join(files, "export.csv"), "--column", "Loops"];
    const filled = gfsc("grade", assignment, join(files, "submissions.zip"), ...options);
    assert.match(filled, /501,A,,10\n/);
    assert.equal(String(await saved(teacher, "Save the gradebook")), filled);

    await button(teacher, "okriben").click();
    await teacher.locator(".case", { hasText: "a negative number" }).getByRole("button").click();
    await button(teacher, "Continue").click();
    await shows(teacher.locator(".registers"), /r0-8.*r113.*r242/);
    await write(teacher, "log 86421");
    await button(teacher, "Back to the class").click();
    await teacher.getByRole("dialog", { name: /^okriben/ }).waitFor();
    await teacher.reload();
    const stored = await teacher.evaluate(() => JSON.stringify([localStorage, sessionStorage, history.state]));
    assert.doesNotMatch(stored, /86421|r2 42|okri/);
  }));

for (const name of ["largest", "sum"]) {
  test(`the sample class of ${name} has the command line's marks, as a folder and as a zip`, () =>
    visit("", async (page) => {
      const unit = join(ROOT, "examples/assignments", name);
      const files = folder({
        "unit.zip": zipped(filesIn(unit, `${name}/`)),
        "c.zip": zipped(filesIn(join(unit, "handed-in"))),
      });
      for (const [own, download] of [
        [unit, join(unit, "handed-in")],
        [join(files, "unit.zip"), join(files, "c.zip")],
      ] as const) {
        await page.reload();
        await button(page, "Run").waitFor();
        await dropPaths(page, own);
        await isChecked(page);
        await dropPaths(page, download);
        await isMarked(page);
        await assertSameReports(page, join(unit, "assignment.toml"), download);
      }
    }));
}

test("a unit's mistakes are told, and a class waits for it to be mended", () =>
  visit("", async (page) => {
    const head = 'version = 1\nlang = "gfs"\nsolution = "s.gfs"\n[[case]]\n';
    const unit = (rest: string) => folder({ "assignment.toml": head + rest, "s.gfs": "log 1" });
    await button(page, "Open").click();
    await button(page, "For teachers").click();
    await dropPaths(page, folder({ "ada.gfs": "log 1", "ben.gfs": "log 2" }));
    await shows(tray(page, "The class"), /as soon as there is a unit/);
    await dropPaths(page, unit("outptu = 1"));
    await shows(tray(page, "The unit").getByRole("alert"), /unknown key `outptu`[^]*assignment.toml:5/);
    await dropPaths(page, unit('output = "2"'));
    await shows(tray(page, "The unit"), /1 problem has to be mended[^]*FAIL the solution/);
    await dropPaths(page, unit('output = "1"'));
    await isChecked(page);
    await isMarked(page);
    assert.deepEqual(await marks(page), ["ada 1", "ben 0"]);
  }));

test("students' copies of the assignment do not make a class a unit", () =>
  visit("", async (page) => {
    await openUnit(page, 'lang = "gfs"\n[[case]]\noutput = "1"');
    const copy = 'version = 1\n[[case]]\noutput = "2"';
    await dropPaths(page, folder({ "ada/assignment.toml": copy, "ada/a.gfs": "log 1", "ben/a.gfs": "log 2" }));
    await isMarked(page);
    assert.deepEqual(await marks(page), ["ada 1", "ben 0"]);
    await toggle(page, "All of it is one student's").check();
    await isMarked(page, "Marked 1 student, 1 with full marks.");
  }));

test("a student's program opens with the imports that the grader found for it", () =>
  visit("", async (page) => {
    await openUnit(page, 'lang = "ezasm"\n[[case]]\ninput = "4"\noutput = "0"');
    const work = {
      "ada_1_7_main.ez": 'import "lib/n.ez"\ncall n\nprinti $t0',
      "ada_1_8_n-1.ez": "n:\nreadi $t0\nreturn",
      "b_2_9_b.ez": "exit",
    };
    await dropPaths(page, folder(work));
    await isMarked(page);
    await button(page, "ada").click();
    await button(page, "Open in the debugger").click();
    await button(page, "Continue").click();
    await shows(output(page), "4");
  }));

test("endless programs hold up nobody else, and Stop keeps the marks so far", () =>
  visit("", async (page) => {
    await openUnit(page, 'lang = "gfs"\nmax-steps = 1_000_000_000_000\ntimeout = 9000\n[[case]]\noutput = "1"');
    const endless = Object.fromEntries([..."abcdef"].map((name) => [`${name}.gfs`, "jeq 0 r0 r0"]));
    await dropPaths(page, folder({ ...endless, "y.gfs": "log 1", "z.gfs": "log 2" }));
    await isMarked(page, "Marking: 2 of 8 students");
    await button(page, "Stop").click();
    await isMarked(page, "Stopped at 2 of 8 students.");
    assert.deepEqual(await marks(page), [..."abcdef", "y 1", "z 0"]);
    assert.equal(await button(page, "Save the marks as CSV").count(), 0);
    await button(page, "Go on").click();
    await shows(tray(page, "The class"), /Marking: 2 of 8[^]*may never end/);
  }));

test("200 students on 20 cases, with endless programs among them, have the command line's marks", () =>
  visit("", async (page) => {
    const cases = Array.from({ length: 20 }, (_, n) => `[[case]]\nstart = { r0 = ${n} }\noutput = "${2 * n}"\n`);
    const assignment = await openUnit(page, `lang = "gfs"\nmax-steps = 2_000_000\n${cases.join("")}`);
    const program = (n: number) => (n % 40 === 0 ? "add r0 1\njeq -1 r0 r0" : `mul r0 ${n % 3}\nlog r0`);
    const work = Array.from({ length: 200 }, (_, n) => [`student${n}_${n}_${9000 + n}_a.gfs`, program(n)]);
    const download = join(folder({ "c.zip": zipped(Object.fromEntries(work)) }), "c.zip");
    await dropPaths(page, download);
    await isMarked(page, "Marked 200 students, 65 with full marks.");
    await assertSameReports(page, assignment, download);
  }));

test("a program that runs out of time gets a note that the command line is faster", () =>
  visit("", async (page) => {
    await openUnit(page, 'lang = "gfs"\ntimeout = 0.01\n[[case]]\noutput = "1"');
    await dropPaths(page, folder({ "a.gfs": "jeq 0 r0 r0", "b.gfs": "log 1" }));
    await isMarked(page);
    await shows(page.locator(".marks tbody tr").first(), /ran out of time in the browser/);
  }));

test("a zip or a folder of programs with some other TOML in it opens as programs", () =>
  visit("", async (page) => {
    await dropPaths(page, folder({ "Cargo.toml": "[package]", "a.gfs": "log 41" }));
    await sourceIs(page, "log 41");
  }));

test("a Canvas download with a student's assignment file in it is a class, also when dropped on the editor", () =>
  visit("", async (page) => {
    await openUnit(page, 'lang = "gfs"\n[[case]]\noutput = "1"');
    await button(page, "Back to the editor").click();
    const copy = 'version = 1\n[[case]]\noutput = "2"';
    const work = { "ada_1_7_a.gfs": "log 1", "ben_2_8_a.gfs": "log 2", "ben_2_9_assignment.toml": copy };
    await dropPaths(page, join(folder({ "c.zip": zipped(work) }), "c.zip"));
    await isMarked(page);
    assert.deepEqual(await marks(page), ["ada 1", "ben 0"]);
    assert.deepEqual(await storedTexts(page), []);
  }));

test("input that is dropped on a student's program goes to it, and the marks stay", () =>
  visit("", async (page) => {
    await openUnit(page, 'lang = "ezasm"\n[[case]]\ninput = "1"\noutput = "1"');
    await dropPaths(page, folder({ "ada.ez": "readi $t0\nprinti $t0", "ben.ez": "exit" }));
    await isMarked(page);
    await button(page, "ada").click();
    await button(page, "Open in the debugger").click();
    await button(page, "Continue").waitFor();
    await dropPaths(page, join(folder({ "case.in": "58" }), "case.in"));
    await shows(alert(page), /Took in case.in/);
    assert.equal(await run(page), "58");
    assert.deepEqual(await storedTexts(page), []);
    await button(page, "Back to the class").click();
    await isMarked(page, /^Marked 2/);
  }));

test("a class that comes before any unit waits for one, and is not stored", () =>
  visit("", async (page) => {
    const file = read(ROOT, "tests/formats/hand-in-1.txt");
    await dropPaths(page, folder({ "ada.txt": file, "ben.txt": file }));
    await shows(tray(page, "The class"), /as soon as there is a unit/);
    await dropPaths(page, join(ROOT, "tests/formats/unit-1.toml"));
    await isMarked(page, "Marked 2 students, 2 with full marks.");
    assert.deepEqual(await storedTexts(page), []);
  }));
