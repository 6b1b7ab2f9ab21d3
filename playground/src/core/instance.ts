// The compiler in WebAssembly. `src/web/exports.rs` in the crate is the other side.

interface Exports {
  memory: WebAssembly.Memory;
  gfsc_playground_message(length: number): number;
  gfsc_playground_answer(): number;
}

export class Instance {
  private readonly exports: Exports;
  private panic: string | null = null;

  constructor(module: WebAssembly.Module) {
    const page = {
      milliseconds: () => performance.now(),
      panicked: (address: number, length: number) => {
        this.panic = new TextDecoder().decode(this.bytes(address, length));
      },
    };
    this.exports = new WebAssembly.Instance(module, { ...placeholders(module), page }).exports as unknown as Exports;
  }

  /** The request and the answer are JSON. After an exception, the instance cannot be used again. */
  answer(request: string, attachment: Uint8Array = new Uint8Array()): string {
    const { gfsc_playground_message: message, gfsc_playground_answer: answer } = this.exports;
    try {
      const json = new TextEncoder().encode(`${request}\0`);
      const room = this.bytes(message(json.length + attachment.length), json.length + attachment.length);
      room.set(json);
      room.set(attachment, json.length);
      const length = answer();
      return new TextDecoder().decode(this.bytes(message(length), length));
    } catch (error) {
      // Rust stops without a panic only when it cannot allocate.
      const isOutOfMemory = this.panic === null && String(error).includes("unreachable");
      if (isOutOfMemory) throw new Error("the browser has no more memory for this program");
      throw new Error(`gfsc has a bug; please report it with this program (${this.panic ?? String(error)})`);
    }
  }

  /** A view lasts only until the memory grows. WebAssembly's numbers arrive as signed. */
  private bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address >>> 0, length >>> 0);
  }
}

/** The `zip` crate links `wasm-bindgen` for the sake of encrypting, which gfsc never does. Its imports still have to exist. */
function placeholders(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = () => {
      throw new Error(`${name} was called`);
    };
  }
  return imports;
}
