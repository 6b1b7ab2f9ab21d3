// The programs in `examples/`, whose folders are named after their languages.

import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join, parse } from "node:path";
import type { ProgramFile } from "../src/core/protocol";
import type { Example } from "../src/work/program";

export function readExamples(root: string): Example[] {
  const examples: Example[] = [];
  const folders = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  for (const { name: language } of folders.filter(({ name }) => name !== "assignments")) {
    const folder = join(root, language);
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
    const read = (name: string): ProgramFile => ({ name, text: readFileSync(join(folder, name), "utf8") });
    // A program has its output beside it. The other files are for programs to import.
    for (const name of names.filter((name) => !/\.(in|out)$/.test(name))) {
      const stem = parse(name).name;
      if (!names.includes(`${stem}.out`)) continue;
      const main = read(name);
      const imports = names.filter((other) => main.text.includes(`"${other}"`)).map(read);
      const input = existsSync(join(folder, `${stem}.in`)) ? read(`${stem}.in`).text : null;
      examples.push({
        path: `${language}/${name}`,
        title: stem,
        summary: firstSentence(main.text),
        program: { language, files: [main, ...imports], input },
      });
    }
  }
  return examples;
}

/** Each example starts with a comment that says what it does, after any that gives its options. */
function firstSentence(text: string): string {
  const comment = text.split("\n").find((line) => !line.includes("gfsc: ")) ?? "";
  return comment.replace(/^\W+/, "").replace(/(?<=[^.]\.) .*/, "");
}
