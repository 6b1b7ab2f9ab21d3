// Gathers the licences of the extension and of the packages that are bundled into it.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";

type Lock = { packages: Record<string, { dev?: boolean }> };

const lock = JSON.parse(readFileSync("package-lock.json", "utf8")) as Lock;
const bundled = Object.keys(lock.packages).filter((path) => path !== "" && !lock.packages[path]?.dev);
let text = "";
for (const folder of ["../..", ...bundled]) {
  for (const name of readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name))) {
    const owner = folder === "../.." ? "gfsc" : folder.split("node_modules/").pop();
    text += `== ${owner} ==\n\n${readFileSync(`${folder}/${name}`, "utf8")}\n`;
  }
}
writeFileSync("out/LICENSES.txt", text);
