import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { findGfsc } from "../src/find";

test("gfsc is found on the PATH or by the setting, but not in the current folder", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "gfsc-"));
  context.after(() => rmSync(folder, { recursive: true }));
  process.env.HOME = folder;
  process.chdir(folder);
  const path = join(folder, "gfsc");
  writeFileSync(path, "", { mode: 0o755 });
  assert.equal(findGfsc("", `/nowhere:${folder}`), path);
  assert.equal(findGfsc("~/gfsc", ""), path);
  assert.equal(findGfsc("", ".:"), undefined);
  assert.equal(findGfsc("/nowhere/gfsc", folder), undefined);
});
