// Every case and example, in the WebAssembly that is in the page, against the native gfsc.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { after, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { Instance } from "../src/core/instance";
import type { Progress, Source, Typed } from "../src/core/protocol";
import { GFSC, PAGE, ROOT } from "./paths";

const packed = /id="compiler"[^>]*>([^<]*)/.exec(readFileSync(PAGE, "utf8"))![1];
const compiler = new WebAssembly.Module(gunzipSync(Buffer.from(packed, "base64")));
const scratch = mkdtempSync(join(tmpdir(), "gfsc-"));
after(() => rmSync(scratch, { recursive: true }));

function ask(instance: Instance, request: object) {
  const { answer, refused } = JSON.parse(instance.answer(JSON.stringify(request)));
  return { answer: answer?.[Object.keys(request)[0]!], refused };
}

function native(command: string, options: string[], cwd: string, input: Buffer) {
  const { stdout, stderr, status } = spawnSync(command, options, { cwd, input, maxBuffer: 1 << 28 });
  // Warnings come first, and the page has those in its editor.
  const report = stderr.toString().replace(/^warning: [^]*?\n\n/gm, (warning) => (status === 1 ? warning : ""));
  return { output: stdout.toString("latin1"), report, status };
}

/** With `typed`, each piece is given only when the program waits for it. */
function interpreted(program: Source, input: Buffer, checks: boolean, typed?: Typed[]) {
  const instance = new Instance(compiler);
  const { refused } = ask(instance, { run: { program, input: typed ? null : [...input], checks } });
  if (refused) return { output: "", report: refused.report, status: 1 };
  let output = "";
  for (let isWaiting = false; ;) {
    const progress: Progress = ask(instance, { advance: { typed: isWaiting ? typed!.shift() : null } }).answer;
    output += Buffer.from(progress.output).toString("latin1");
    if (progress.end) return { output, report: progress.end.report, status: progress.end.status };
    isWaiting = progress.isWaiting;
  }
}

/** A program as the page would have it once it is opened, with any file in its folder that it might import. */
function programAt(folder: string, name: string, language: string): Source {
  const read = (name: string) => {
    const bytes = [...readFileSync(join(folder, name))];
    const { answer } = ask(new Instance(compiler), { open: { name, bytes, language } });
    return answer && !answer.isBytecode ? { name, text: answer.text } : { name, text: "", bytes };
  };
  const main = read(name);
  const all = /import/i.test(main.text) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return { language, files: [main, ...all.filter((other) => other.endsWith(".ez") && other !== name).map(read)] };
}

for (const root of ["tests/cases", "examples"]) {
  for (const language of readdirSync(join(ROOT, root)).filter(
    (name) => !["assignments", "library.rs"].includes(name),
  )) {
    const folder = join(ROOT, root, language);
    const names = readdirSync(folder).filter((name) => /\.(gfs|ez|asm|casm|bin|hec)$/.test(name));

    test(`${root}/${language} is the same interpreted, checked, typed to and compiled`, () => {
      assert.ok(names.length > 0);
      for (const name of names) {
        const inputFile = join(folder, `${parse(name).name}.in`);
        const input = existsSync(inputFile) ? readFileSync(inputFile) : Buffer.alloc(0);
        const program = programAt(folder, name, language);
        const same = (actual: object, expected: object) => assert.deepEqual({ name, ...actual }, { name, ...expected });
        const command = ["run", "--lang", language, name];

        const expected = native(GFSC, [...command, "--interpret"], folder, input);
        same(interpreted(program, input, false), expected);
        same(interpreted(program, input, true), native(GFSC, [...command, "--checks"], folder, input));
        if (Buffer.from(input.toString()).equals(input)) {
          const typed = [...input.toString()].map((text) => ({ text, isTheLast: false }));
          same(interpreted(program, input, false, [...typed, { text: "", isTheLast: true }]), expected);
        }

        const built = ask(new Instance(compiler), { executable: { program, target: "x86_64-unknown-linux-gnu" } });
        if (built.refused) {
          same({ output: "", report: built.refused.report, status: 1 }, expected);
          continue;
        }
        writeFileSync(join(scratch, "built"), Buffer.from(built.answer), { mode: 0o755 });
        same(native(join(scratch, "built"), [], folder, input), expected);
      }
    });
  }
}

test("the largest memory can be used and compiled, although addresses have only 32 bits there", () => {
  const text =
    "# gfsc: --word-size 8 --memory 134217728\nalloc $t0 1073000000\nadd $t0 $t0 1072999992\nstore 7 0($t0)\n" +
    "push 0($t0)\npop $t1\nprinti $t1\nadd $t0 $t0 4294967296\nload $t1 0($t0)";
  writeFileSync(join(scratch, "large.ez"), text);
  const [program, input] = [programAt(scratch, "large.ez", "ezasm"), Buffer.alloc(0)];
  const expected = native(GFSC, ["run", "--interpret", "large.ez"], scratch, input);
  assert.deepEqual([expected.output, expected.status], ["7", 70]);
  assert.deepEqual(interpreted(program, input, false), expected);
  assert.deepEqual(interpreted(program, input, true), native(GFSC, ["run", "--checks", "large.ez"], scratch, input));
  const build = (target: string) => ask(new Instance(compiler), { executable: { program, target } });
  writeFileSync(join(scratch, "large"), Buffer.from(build("x86_64-unknown-linux-gnu").answer), { mode: 0o755 });
  assert.deepEqual(native(join(scratch, "large"), [], scratch, input), expected);
  assert.equal(build("x86_64-pc-windows-gnu").refused, undefined);
});
