// What is dropped on the page: files, and folders.
//
// Browsers have two ways to read a folder. Firefox and Safari have only the older, which Chromium refuses to a page that
// is opened from a file.

export interface Folder {
  name: string;
  entries(): AsyncIterable<File | Folder>;
}

export type Chosen = File | Folder;

/** TypeScript does not know these members yet. */
type Item = DataTransferItem & { getAsFileSystemHandle?: () => Promise<Handle> };
type Handle = FileSystemFileHandle | (FileSystemDirectoryHandle & { values(): AsyncIterable<Handle> });

/** It has to be called before the event has passed. */
export function dropped({ items }: DataTransfer): Chosen[] {
  return [...items].flatMap((item: Item): Chosen | [] => {
    const entry = item.webkitGetAsEntry();
    if (!entry?.isDirectory) return item.getAsFile() ?? [];
    const handle = item.getAsFileSystemHandle?.();
    return handle ? ofHandle(entry.name, handle) : ofEntry(entry as FileSystemDirectoryEntry);
  });
}

function ofHandle(name: string, folder: Handle | Promise<Handle>): Folder {
  async function* entries(): AsyncIterable<Chosen> {
    const own = await folder;
    if (own.kind !== "directory") return;
    for await (const handle of own.values())
      yield handle.kind === "file" ? handle.getFile() : ofHandle(handle.name, handle);
  }
  return { name, entries };
}

function ofEntry(folder: FileSystemDirectoryEntry): Folder {
  async function* entries(): AsyncIterable<Chosen> {
    const reader = folder.createReader();
    // They come some at a time, and then none.
    for (let some; (some = await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader))).length > 0;) {
      for (const entry of some) {
        if (entry.isDirectory) yield ofEntry(entry as FileSystemDirectoryEntry);
        else yield new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      }
    }
  }
  return { name: folder.name, entries };
}
