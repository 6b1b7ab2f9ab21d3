// Opening and saving files.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { strToU8, unzipSync, zipSync } from "fflate";
import type { Page } from "playwright-core";
import {
  alert,
  box,
  button,
  downloaded,
  drop,
  eventually,
  link,
  openExample,
  run,
  shows,
  sourceIs,
  storedTexts,
  toggle,
  visit,
} from "./browser";
import { GFSC, ROOT } from "./paths";

const scratch = mkdtempSync(join(tmpdir(), "gfsc-"));
after(() => rmSync(scratch, { recursive: true }));

const MAIN = 'import "../util.ez"\ncall f';
const util = (number: number) => `f:\nprinti ${number}\nreturn`;

const tabsAre = (page: Page, names: string[]) => eventually(() => page.locator(".tab.file").allTextContents(), names);

/** Saves the program, and unpacks it in a new folder. */
async function saved(page: Page) {
  const { name, path } = await downloaded(page, () => page.keyboard.press("Control+s"));
  const [folder, bytes] = [mkdtempSync(join(scratch, "saved")), readFileSync(path)];
  for (const [member, contents] of Object.entries(unzipSync(bytes))) {
    mkdirSync(dirname(join(folder, member)), { recursive: true });
    writeFileSync(join(folder, member), contents);
  }
  const gfsc = (...rest: string[]) => execFileSync(GFSC, ["run", ...rest], { cwd: folder, encoding: "utf8" });
  return { name, bytes, folder, gfsc };
}

test("chosen files become one program with its imports", () =>
  visit("", async (page) => {
    const folder = join(ROOT, "examples/ezasm");
    await button(page, "Open").click();
    await page.locator("[type=file]").setInputFiles([join(folder, "lib/sqrt.ez"), join(folder, "roots.ez")]);
    await tabsAre(page, ["roots.ez", "lib/sqrt.ez"]);
    assert.equal(await run(page), readFileSync(join(folder, "roots.out"), "utf8"));
  }));

test("a program of several files saves as a whole, which gfsc runs and the page opens", () =>
  visit("", async (page) => {
    const expected = readFileSync(join(ROOT, "examples/ezasm/roots.out"), "utf8");
    await openExample(page, "roots");
    const { name, bytes, gfsc } = await saved(page);
    assert.deepEqual([name, gfsc("roots.ez")], ["roots.zip", expected]);
    await visit("", async (other) => {
      await drop(other, { [name]: bytes });
      await tabsAre(other, ["roots.ez", "lib/sqrt.ez"]);
      assert.equal(await run(other), expected);
    });
  }));

test("a file of data joins its program, and is saved with it", () =>
  visit("", async (page) => {
    await drop(page, { "a.asm": "load r0,2,r1\nscall 1\nadd r1,1,r1\nstop", "data.txt": "0x2 0x1f" });
    await tabsAre(page, ["a.asm"]);
    assert.equal(await run(page), "31\n");
    assert.equal((await saved(page)).gfsc("a.asm", "--data", "a.data"), "31\n");
  }));

for (const [order, drops] of Object.entries<Record<string, string>[]>({
  together: [{ "main.ez": MAIN, "util.ez": util(7) }],
  "after it": [{ "main.ez": MAIN }, { "util.ez": util(7) }],
  "before it": [{ "util.ez": util(7) }, { "main.ez": MAIN }],
})) {
  test(`a library from the folder above joins its program when it is opened ${order}, and again`, () =>
    visit("", async (page) => {
      for (const files of drops) {
        await drop(page, files);
        await page.locator(".tab.file", { hasText: Object.keys(files)[0] }).waitFor();
      }
      await tabsAre(page, ["src/main.ez", "util.ez"]);
      assert.equal(await run(page), "7");
      await drop(page, { "util.ez": util(8) });
      await eventually(() => run(page), "8");
      // The second is the copy with the earlier library. The library is no program of its own.
      assert.deepEqual(await storedTexts(page), [MAIN, MAIN]);
      assert.equal((await saved(page)).gfsc("src/main.ez"), "8");
      await button(page, "Undo").click();
      assert.equal(await run(page), "7");
    }));
}

test("a folder or a zip keeps its own names, and what is no program in it is passed over", () =>
  visit("", async (page) => {
    const members = {
      "lab/code/main.ez": MAIN,
      "lab/util.ez": util(7),
      "lab/old/util.ez.bak": "",
      "lab/.git/a.ez": "",
    };
    const zip = zipSync(Object.fromEntries(Object.entries(members).map(([name, text]) => [name, strToU8(text)])));
    await drop(page, { "lab.zip": Buffer.from(zip) });
    await tabsAre(page, ["code/main.ez", "util.ez"]);

    const { folder } = await saved(page);
    await openExample(page, "hello");
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"] as const)
      await session.send("Input.dispatchDragEvent", { type, x: 900, y: 400, data });
    await tabsAre(page, ["code/main.ez", "util.ez"]);
    assert.equal(await run(page), "7");
  }));

test("input goes to the program that has its name, and to no other", () =>
  visit("", async (page) => {
    await drop(page, { "p.ez": "readi $t0", "q.ez": "readi $t1", "p.in": "5", "r.in": "6" });
    await shows(alert(page), /^r\.in was left out.*\nThese are 2 programs/);
    assert.equal(await box(page, "All of the input").inputValue(), "5");
    await button(page, "Open").click();
    await page.getByRole("button", { name: /^q\.ez/ }).click();
    await sourceIs(page, "readi $t1");
    assert.equal(await toggle(page, "Give the input beforehand").isChecked(), false);
  }));

test("a zip that is damaged, or holds too much, is refused", () =>
  visit(link("gfs", "log 1"), async (page) => {
    const huge = Buffer.from(zipSync({ "a.gfs": new Uint8Array(9 << 20) }));
    await drop(page, { "huge.zip": huge, "cut.zip": huge.subarray(0, 100), "empty.zip": Buffer.from(zipSync({})) });
    await shows(alert(page), /^huge\.zip holds more than 8 MiB.*\ncut\.zip is damaged.*\nempty\.zip holds no program/);
    await sourceIs(page, "log 1");
  }));

test("a dropped file may be in another encoding, a missing import, input or bytecode", () =>
  visit("", async (page) => {
    await drop(page, { "notes.txt": Buffer.from('\ufeffimport "a.ez"\r\nprints "é"\r\ncall f\r\n', "utf16le") });
    await sourceIs(page, 'import "a.ez"\nprints "é"\ncall f\n');
    await drop(page, { "a.ez": "f:\nreadi $t0\nprinti $t0\nreturn", "notes.in": "5" });
    await button(page, "a.ez").waitFor();
    assert.equal(await run(page), "é5");

    const example = join(ROOT, "examples/tinycpu/power");
    const bytes = execFileSync(GFSC, [`${example}.casm`, "--emit", "bytecode", "-o", "-"]);
    await drop(page, { "power.bin": bytes });
    await button(page, "power.bin").waitFor();
    await page.reload();
    assert.equal(await run(page), readFileSync(`${example}.out`, "utf8"));
    assert.deepEqual(readFileSync((await downloaded(page, () => button(page, "Save this file").click())).path), bytes);
  }));

test("a file that is no program, or too large, is refused", () =>
  visit(link("gfs", "log 1"), async (page) => {
    await drop(page, { "essay.pdf": "%PDF-1.7\n\0\0", "huge.gfs": "\n".repeat((4 << 20) + 1) });
    await shows(alert(page), /essay\.pdf is a PDF.*\nhuge\.gfs is larger than 4 MiB/);
    await sourceIs(page, "log 1");
  }));

const zipped = (files: Record<string, string>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))));

test("a newer import replaces the one with its path, and the older text is kept", () =>
  visit("", async (page) => {
    const main = 'import "a/util.ez"\nimport "b/util.ez"\ncall f\ncall g';
    const other = (number: number) => util(number).replace("f:", "g:");
    await drop(page, { "p.zip": zipped({ "m.ez": main, "a/util.ez": util(1), "b/util.ez": other(2) }) });
    await tabsAre(page, ["m.ez", "a/util.ez", "b/util.ez"]);
    await drop(page, { "q.zip": zipped({ "b/util.ez": other(3) }) });
    await shows(alert(page), /copy of the program with the earlier b\/util.ez/);
    assert.equal(await run(page), "13");
    await page.reload();
    await button(page, "Open").click();
    await page.locator(".own .card").last().click();
    assert.equal(await run(page), "12");
  }));

test("a program may have data in its name, and a file that is left out changes nothing", () =>
  visit("", async (page) => {
    await drop(page, { "a.data": "0x1 0x2" });
    await shows(alert(page), /^a.data was left out[^]*takes data\.$/);
    assert.deepEqual(await storedTexts(page), []);
    for (const name of ["database.txt", "data_sort.txt"]) {
      await drop(page, { [name]: "set r0 4\nlog r0" });
      await tabsAre(page, [name]);
    }
  }));

test("an import with any name comes out of a zip, and other files stay in it", () =>
  visit("", async (page) => {
    const files = { "m.ez": 'import "lib/macros.inc"\ncall f', "lib/macros.inc": util(4), "notes.pdf": "%PDF" };
    await drop(page, { "p.zip": zipped(files) });
    await tabsAre(page, ["m.ez", "lib/macros.inc"]);
    assert.equal(await run(page), "4");
    await shows(alert(page), "");
  }));

test("Save says what the command line has to be given besides", () =>
  visit(`${link("minimips-classic", "stop")}&set=r1%3D3&data=0x1%200x2`, async (page) => {
    await saved(page);
    await shows(alert(page), /starting values are not in the saved file[^]*--data main.data/);
  }));

test("each file that is removed can be had back", () =>
  visit(
    `${link("ezasm", 'import "x.ez"\ncall f')}&file=x.ez&text=${encodeURIComponent(util(1))}&file=y.ez&text=`,
    async (page) => {
      for (const name of ["x.ez", "y.ez"]) {
        if ((await button(page, name).getAttribute("aria-current")) !== "true") await button(page, name).click();
        await button(page, name).click();
        await button(page, "Remove it").click();
      }
      await tabsAre(page, ["main.ez"]);
      await button(page, "Undo").first().click();
      await button(page, "Undo").click();
      await tabsAre(page, ["main.ez", "x.ez", "y.ez"]);
      assert.equal(await run(page), "1");
    },
  ));
