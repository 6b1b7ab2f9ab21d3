// main.ts WASM NOTICES PAGE: puts the scripts, the styles, the examples and the compiler into one file.

import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { readExamples } from "./examples";

const LARGEST_PAGE = 6 << 20;

const [wasm, notices, output] = process.argv.slice(2);
if (!wasm || !notices || !output) throw new Error("usage: main.ts WASM NOTICES PAGE");

/** The folders of the npm packages that have gone into the page. */
const packages = new Set<string>();

function bundle(entry: string, constants: Record<string, unknown> = {}): string {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    legalComments: "none",
    target: ["chrome103", "firefox113", "safari16.4"],
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(folder);
  }
  // esbuild escapes `</script`, but this too would change where a browser thinks that a script ends.
  return (outputFiles[0]?.text ?? "").trim().replaceAll("<!--", "\\x3C!--");
}

function licences(ofCrates: string): string {
  let text = "";
  for (const folder of ["..", ...[...packages].sort()]) {
    for (const name of readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name))) {
      const owner = folder === ".." ? "gfsc" : folder.split("node_modules/").pop();
      text += `== ${owner} ==\n\n${readFileSync(`${folder}/${name}`, "utf8")}\n`;
    }
  }
  return text + ofCrates;
}

function version(): string {
  const found = /^version = "(.+)"$/m.exec(readFileSync("../Cargo.toml", "utf8"))?.[1];
  if (!found) throw new Error("Cargo.toml has no version");
  return found;
}

function packed(bytes: Buffer | string): string {
  return gzipSync(bytes, { level: 9 }).toString("base64");
}

const skeleton = readFileSync("src/page.html", "utf8");
const parts: Record<string, string> = {
  styles: bundle("src/styles/main.css"),
  script: bundle("src/main.tsx", {
    CORE_WORKER: bundle("src/core/worker.ts"),
    LAYOUT_WORKER: bundle("src/compile/layout-worker.ts"),
    EXAMPLES: readExamples("../examples"),
    VERSION: version(),
    SKELETON: skeleton,
  }),
  compiler: packed(readFileSync(wasm)),
  // Last, since it has to know what the others were made from.
  licences: packed(licences(readFileSync(notices, "utf8"))),
};
const page = skeleton.replace(/\/\* (\w+) \*\//g, (_, name: string) => parts[name] ?? "");
const size = Buffer.byteLength(page);
if (size > LARGEST_PAGE) throw new Error(`the page has ${size} bytes, and may have ${LARGEST_PAGE}`);
mkdirSync(dirname(output), { recursive: true });
writeFileSync(output, page);
console.log(`wrote ${output}: ${size} bytes`);
