// Names of files, which may have folders.

export function withoutFolders(name: string): string {
  return name.slice(name.lastIndexOf("/") + 1);
}

export function stem(name: string): string {
  return withoutFolders(name).replace(/(?<=.)\.[^.]*$/, "");
}

/** In lower case, without its dot. */
export function extensionOf(name: string): string {
  return withoutFolders(name)
    .slice(stem(name).length + 1)
    .toLowerCase();
}

/** Where `path` leads from the folder of the file `from`. Only the start of the result may have `..`. */
export function beside(from: string, path: string): string {
  const parts = from.split("/").slice(0, -1);
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

/** `text`, as a part of a name that any system allows. */
export function asFileName(text: string): string {
  const LONGEST = 60;
  return [...text.replace(/[^\p{L}\p{N}\p{M}_-]+/gu, " ").trim()].slice(0, LONGEST).join("") || "unit";
}
