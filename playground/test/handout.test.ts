// A hand-out, as a student uses it.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { alert, button, drop, eventually, output, run, shows, sourceIs, storedTexts, view, visit } from "./browser";
import { ROOT } from "./paths";
import { LOOPS, check, handout, handoutOf, problem, read, saved, states, summary, write } from "./units";

const FORMATS = join(ROOT, "tests/formats");
const loops = handout(join(LOOPS, "assignment.toml"));
const small = handout(join(FORMATS, "unit-1.toml"));
const solution = (name: string) => read(LOOPS, `solutions/${name}.gfss`);

/** Each problem has to leave its own number in r0. */
const numbers = (title: string, wanted: Record<string, number>) =>
  handoutOf(
    `title = "${title}"\nlang = "gfs"\nstarter-text = "set r0 0"\n` +
      Object.entries(wanted)
        .map(([name, number]) => `[[problem]]\nname = "${name}"\n[[problem.case]]\nend = { r0 = ${number} }\n`)
        .join(""),
  );

test("it opens on the first problem, with its statement and its starter", () =>
  visit(loops, async (page) => {
    assert.equal(await page.title(), "From counting to sorting");
    await shows(page.locator(".sheet h2"), "Count up");
    await shows(page.locator(".statement code").first(), "r0");
    await sourceIs(page, read(LOOPS, "starters/count.gfss"));
    assert.deepEqual(await states(page), Array(7).fill("not started"));
  }));

test("a failure shows its start, what was expected and what came, and is a click from the debugger", () =>
  visit(loops, async (page) => {
    await problem(page, 2).click();
    await write(page, "set r0 1\nset r1 1\nset r2 r0\nadd r2 r1");
    await check(page, "It passes 0 of 2 cases.");
    const failure = page.locator(".case").first();
    await shows(failure.locator(".facts"), /^Startr06r17Expectedr242What camer2 is 13, but should be 42/);
    await failure.getByRole("button").click();
    await button(page, "Continue").click();
    await shows(page.locator(".registers"), /r06.*r17.*r213/);
  }));

test("the rules are told and checked, also where every case is hidden", () =>
  visit(
    handoutOf('lang = "gfs"\nrules = { forbid = ["mul"] }\n[[case]]\nhidden = true\nend = { r0 = 86421 }'),
    async (page) => {
      await shows(page.getByRole("list", { name: "Rules" }), "Do not use mul.");
      await write(page, "mul r0 2");
      await check(page, "Your program could not be tried.");
      await shows(page.locator(".failure"), /forbids `mul`/);
      await write(page, "add r0 2");
      await check(page, /^It has no errors, and breaks no rule/);
    },
  ));

test("a problem is done only while its answer is the one that passed", () =>
  visit(loops, async (page) => {
    await write(page, solution("count"));
    await check(page, "It passes every case here.");
    assert.equal((await states(page))[0], "done");
    await write(page, "log 1");
    await shows(summary(page), "Your program has changed since this check.");
    assert.equal((await states(page))[0], "started");
  }));

test("work is kept for each problem, and survives a newer hand-out, where it is checked afresh", () => {
  const newer = numbers("Week 1", { zeroth: 9, second: 5, first: 1 });
  const other = numbers("Week 2", { first: 1 });
  return visit(numbers("Week 1", { first: 1, second: 2 }), async (page) => {
    await write(page, "set r0 1");
    await problem(page, 2).click();
    await sourceIs(page, "set r0 0");
    await write(page, "set r0 2");
    await page.reload();
    await sourceIs(page, "set r0 2");
    await eventually(() => states(page), ["done", "done"]);

    await page.goto(newer);
    await eventually(() => states(page), ["not started", "started", "done"]);
    await problem(page, 3).click();
    await sourceIs(page, "set r0 1");

    await page.goto(other);
    await sourceIs(page, "set r0 0");
    await button(page, "Open").click();
    await page.getByRole("button", { name: /Week 1: first/ }).click();
    await button(page, "Make it my answer").click();
    await check(page, /^It passes every case here/);
  });
});

test("two windows follow each other, and a clash loses neither version", () => {
  const address = numbers("Week 1", { first: 1 });
  return visit(address, async (page) => {
    const other = await page.context().newPage();
    await other.goto(address);
    await write(other, "set r0 5");
    await sourceIs(page, "set r0 5");
    // A window is not told of its own writes, so this is a change that it has missed.
    await page.evaluate(() => {
      const key = 'gfsc.answer.1.["Week 1","first"]';
      localStorage[key] = localStorage[key].replace("set r0 5", "set r0 6");
    });
    await other.close();
    await write(page, "set r0 7");
    await shows(alert(page), /Open has the other version/);
    assert.deepEqual(await storedTexts(page), ["set r0 6"]);
    await page.reload();
    await sourceIs(page, "set r0 7");
  });
});

test("a browser that stores nothing still hands in every answer", () =>
  visit(numbers("Week 1", { first: 1, second: 2 }), async (page) => {
    await page.evaluate("Storage.prototype.setItem = () => { throw new Error('full'); }; 0");
    await write(page, "set r0 1");
    await shows(alert(page), /will not store your work/);
    await problem(page, 2).click();
    await write(page, "set r0 2");
    assert.match(String(await saved(page, "Hand in")), /set r0 1[^]*set r0 2/);
  }));

test("version 1 of the stored answers opens, and hands in version 1 of the file", () =>
  visit(small, async (page) => {
    await page.evaluate((stored) => Object.assign(localStorage, stored), JSON.parse(read(FORMATS, "answers-1.json")));
    await page.reload();
    await eventually(() => states(page), ["done", "done"]);
    assert.equal(String(await saved(page, "Hand in")), read(FORMATS, "hand-in-1.txt"));
  }));

test("a hand-in file opens again, and what it replaces is not lost", () =>
  visit(small, async (page) => {
    await write(page, "printi 1");
    await drop(page, { "mine.txt": read(FORMATS, "hand-in-1.txt") });
    await eventually(() => states(page), ["done", "done"]);
    assert.equal(await run(page), "Héllo, Ada");
    assert.deepEqual(await storedTexts(page), ["printi 1"]);
    await button(page, "Undo").click();
    await sourceIs(page, "printi 1");
    await drop(page, { "cut.txt": read(FORMATS, "hand-in-1.txt").slice(0, 200) });
    await shows(alert(page), /cut\.txt cannot be opened: it is a hand-in file, but is damaged/);
  }));

test("a replaced answer is copied, even if the one before it did not fit", () =>
  visit(numbers("Week 1", { first: 1, second: 2 }), async (page) => {
    const answer = async (first: string, second: string) => {
      await problem(page, 1).click();
      await write(page, first);
      await problem(page, 2).click();
      await write(page, second);
    };
    await answer("set r0 1", "set r0 2");
    const handIn = String(await saved(page, "Hand in"));
    await answer("log 111", "log 222");
    await page.evaluate(`{
      const setItem = Storage.prototype.setItem;
      Storage.prototype.setItem = function (key, value) {
        if (value.includes("log 111")) throw new Error("full");
        setItem.call(this, key, value);
      };
    }; 0`);
    await drop(page, { "mine.txt": handIn });
    await sourceIs(page, "set r0 2");
    assert.deepEqual(await storedTexts(page), ["log 222"]);
  }));

test("the plain playground opens a hand-in file as programs", () =>
  visit("", async (page) => {
    await drop(page, { "mine.txt": read(FORMATS, "hand-in-1.txt") });
    await shows(alert(page), /has 2 answers/);
    assert.equal(await run(page), "Héllo, Ada");
    assert.equal((await storedTexts(page)).length, 2);
  }));

test("the editor, Run and a case's debugging have the problem's machine, input and imports", () =>
  visit(
    handoutOf('lang = "ezasm"\nword-size = 8\nstarter = "s.ez"\n[[case]]\ninput = "7"\noutput = "1"', {
      "s.ez": 'import "lib/big.ez"\ncall big\nreadi $t1\nadd $t0 $t0 $t1\nprinti $t0',
      "lib/big.ez": "big:\nmove $t0 5000000000\nreturn",
    }),
    async (page) => {
      await button(page, "Debug this case").click();
      await button(page, "Continue").click();
      await shows(output(page), "5000000007");
      await button(page, "lib/big.ez").click();
      await write(page, "big:\nmove $t0 6000000000\nmvoe");
      await shows(page.locator(".remarks"), /^Line 3(?!.*more$)/);
    },
  ));

test("checking an endless program can be stopped", () =>
  visit(
    handoutOf('lang = "gfs"\nmax-steps = 1_000_000_000_000\ntimeout = 9000\n[[case]]\nstatus = 0'),
    async (page) => {
      await write(page, "jeq 0 r0 r0");
      await check(page, "Checking");
      await button(page, "Stop checking").click();
      await write(page, "log 1");
      await check(page, /^It passes every case/);
    },
  ));

test("whatever a unit holds stays text", () => {
  const bait = "</script><img src=x onerror=alert(1)><!--";
  const statement = `${bait}\n\n**a** [b](javascript:alert(1)) ![c](https://example.org/c.png) &lt;\n\n3. \`<i>\``;
  const address = handoutOf(
    `title = "${bait}"\nstatement-file = "s.md"\n[[problem]]\nname = "${bait}"\nstarter-text = "${bait}"\n` +
      `[[problem.case]]\nname = "${bait}"\noutput = "${bait}"`,
    { "s.md": statement },
  );
  return visit(address, async (page) => {
    await sourceIs(page, bait);
    await check(page, /could not be tried/);
    await view(page, "Problem");
    await shows(page.locator("h1"), bait);
    await shows(page.locator(".statement"), `${bait}a [b](javascript:alert(1)) !c <<i>`);
    const tags = await page.locator(".statement *").evaluateAll((all) => all.map(({ localName }) => localName));
    assert.deepEqual(tags, ["p", "p", "strong", "a", "ol", "li", "code"]);
    assert.equal(await page.locator("#page img[src]").count(), 0);
  });
});

test("a mended starter or library reaches whoever has not changed it, and an old starter is not handed in", () => {
  const version = (starter: string, library: string) =>
    handoutOf(
      'title = "U"\nlang = "ezasm"\nstarter = "s.ez"\n' +
        ["a", "b"].map((name) => `[[problem]]\nname = "${name}"\ncase = [{ input = "1", output = "2" }]\n`).join(""),
      { "s.ez": `import "lib.ez"\n${starter}`, "lib.ez": `f:\n${library}\nreturn` },
    );
  const newer = version("# mended", "printi 2");
  return visit(version("# old", "printi 1"), async (page) => {
    await button(page, "Debug this case").click();
    await button(page, "Continue").waitFor();
    await problem(page, 2).click();
    await write(page, 'import "lib.ez"\ncall f');
    assert.doesNotMatch(String(await saved(page, "Hand in")), /# old/);
    await page.goto(newer);
    await eventually(() => states(page), ["not started", "done"]);
    await problem(page, 1).click();
    await sourceIs(page, 'import "lib.ez"\n# mended');
  });
});

test("starting again keeps a copy of the answer", () =>
  visit(loops, async (page) => {
    await write(page, "log 77");
    await button(page, "Start again").click();
    await sourceIs(page, read(LOOPS, "starters/count.gfss"));
    assert.deepEqual(await storedTexts(page), ["log 77"]);
  }));

test("two units with one name lose neither's answer", () => {
  const second = numbers("Homework", { main: 2 });
  return visit(numbers("Homework", { main: 1 }), async (page) => {
    await write(page, "set r0 1");
    await page.goto(second);
    await write(page, "set r0 2");
    await write(page, "set r0 3");
    assert.deepEqual(await storedTexts(page), ["set r0 1"]);
  });
});
