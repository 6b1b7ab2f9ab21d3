// Reads all that a teacher has dropped into memory, so that a later change on the disk changes no mark.

import type { Parcel, ParcelEntry } from "../core/protocol";
import type { Chosen } from "../work/dropped";

const MOST_BYTES = 256 << 20;
const MOST_ENTRIES = 50_000;

export interface Delivery {
  /** What the teacher would call it. */
  name: string;
  parcel: Parcel;
  /** Those of each file in turn. */
  bytes: Uint8Array;
}

export async function delivered(chosen: Chosen[]): Promise<Delivery> {
  const [entries, contents] = [[] as ParcelEntry[], [] as Uint8Array[]];
  const paths = new Set<string>();
  let size = 0;

  async function add(one: Chosen, above: string): Promise<void> {
    if (entries.length === MOST_ENTRIES) throw new Error("up to 50,000 files and folders can be dropped at once");
    if (one instanceof File) {
      const path = one.webkitRelativePath && !above ? one.webkitRelativePath : above + one.name;
      if (paths.has(path)) throw new Error(`two files are named ${path}`);
      paths.add(path);
      size += one.size;
      if (size > MOST_BYTES) throw new Error("up to 256 MiB can be dropped at once; the command line takes more");
      const buffer = await one.arrayBuffer().catch(() => null);
      if (!buffer) throw new Error(`${path} cannot be read`);
      entries.push({ path, size: buffer.byteLength });
      contents.push(new Uint8Array(buffer));
      return;
    }
    entries.push({ path: above + one.name, size: null });
    // The grader never looks inside it, and it may have thousands of files.
    if (one.name !== ".git") for await (const inner of one.entries()) await add(inner, `${above}${one.name}/`);
  }

  for (const one of chosen) await add(one, "");
  const bytes = new Uint8Array(contents.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const content of contents) {
    bytes.set(content, offset);
    offset += content.length;
  }
  const tops = new Set(entries.map(({ path }) => path.split("/")[0]));
  return { name: tops.size === 1 ? [...tops].join() : `${tops.size} files and folders`, parcel: { entries }, bytes };
}

export function isContainer(chosen: Chosen): boolean {
  return !(chosen instanceof File) || /\.(zip|tar|tar\.gz|tgz)$/i.test(chosen.name);
}

/** One loose program is the usual thing to drop, and need not wait to be looked at. */
export function mayBeTeachers(chosen: Chosen[]): boolean {
  return chosen.length > 1 || chosen.some((one) => isContainer(one) || /\.toml(\.txt)?$/i.test(one.name));
}
