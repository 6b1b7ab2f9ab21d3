import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PAGE = join(ROOT, "target/dist/playground.html");
export const GFSC = join(ROOT, "target/debug/gfsc");
