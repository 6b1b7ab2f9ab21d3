// The grammars, under the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

import manifest from "../package.json";

const registry = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: async (scope) => {
    const { path } = manifest.contributes.grammars.find((grammar) => grammar.scopeName === scope)!;
    return textmate.parseRawGrammar(readFileSync(path, "utf8"), path);
  },
});

/** Each coloured piece of the line, as `kind:text`. */
async function pieces(language: string, line: string) {
  const { tokens } = (await registry.loadGrammar(`source.gfsc.${language}`))!.tokenizeLine(line, null);
  const coloured = tokens.filter((token) => token.scopes.length > 1);
  return coloured
    .map((token) => `${token.scopes[1].split(".")[0]}:${line.slice(token.startIndex, token.endIndex)}`)
    .join(" ");
}

test("each kind of word has its colour", async () => {
  for (const [language, line, expected] of [
    ["gfs", "JEQ -2 r0 @ -- add r1", "keyword:JEQ constant:-2 variable:r0 variable:@ comment:-- add r1"],
    ["gfs", "ad r4 1", "constant:1"],
    ["ezasm", `add: prints "a#\\"" '#' # b`, `entity:add keyword:prints string:"a#\\"" string:'#' comment:# b`],
    ["ezasm", "addf $ft0 -4($sp) 2.5", "keyword:addf variable:$ft0 constant:-4 variable:$sp constant:2.5"],
    ["minimips", "x: mult r31,0x1f,r32 ; y", "entity:x keyword:mult variable:r31 constant:0x1f comment:; y"],
    ["fake", "to l1 if $0<=&1&&2", "keyword:to keyword:if variable:$0 keyword:<= variable:&1 keyword:&& constant:2"],
    ["tinycpu", "lbl Go;x", "keyword:lbl entity:Go comment:;x"],
    ["tinycpu", "JMP_EQ GP_I32_0 1F", "keyword:JMP_EQ variable:GP_I32_0 constant:1F"],
  ]) {
    assert.equal(await pieces(language, line), expected);
  }
});

test("every line of every example starts with a colour", async () => {
  for (const folder of ["gfs", "ezasm", "minimips", "minimips-classic", "fake", "tinycpu"]) {
    for (const name of readdirSync(`../../examples/${folder}`).filter((name) => /\.(gfs|ez|c?asm)$/.test(name))) {
      for (const line of readFileSync(`../../examples/${folder}/${name}`, "utf8").split("\n")) {
        const found = await pieces(folder.replace("-classic", ""), line);
        assert.equal(found.charAt(found.indexOf(":") + 1), line.trim().charAt(0), `${name}: ${line}`);
      }
    }
  }
});

test("no extension that other assemblers use is claimed", () => {
  const claimed = manifest.contributes.languages.flatMap((language) => language.extensions ?? []);
  assert.deepEqual(claimed, [".gfs", ".gfss", ".ez", ".casm"]);
});
