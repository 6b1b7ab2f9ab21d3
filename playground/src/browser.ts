// The few things that are asked of the browser besides drawing.

const scripts = new Map<string, string>();

export function startWorker(script: string): Worker {
  const address = scripts.get(script) ?? URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  scripts.set(script, address);
  return new Worker(address);
}

/** One of the parts that `page.html` holds as gzip in base 64. */
export function unpacked(id: string, type: string): Response {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": type } });
}

export function download(name: string, contents: Uint8Array | number[]): void {
  const link = document.createElement("a");
  // With any other type, a browser may add an extension.
  link.href = URL.createObjectURL(new Blob([new Uint8Array(contents)], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The page's own address, without any link. */
export function bareAddress(): string {
  return location.href.replace(/#.*/, "");
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** For storage and history, which a private window or a frame may refuse. */
export function ifAllowed<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
