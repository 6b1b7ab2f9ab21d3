import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PAGE = join(ROOT, "target/dist/playground.html");
export const ADDRESS = pathToFileURL(PAGE).href;
export const GFSC = join(ROOT, "target/debug/gfsc");
