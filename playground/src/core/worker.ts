// Is sent the compiled module, and then requests. It replies to each in turn.

import { Instance } from "./instance";
import type { Posted } from "./protocol";

let module: WebAssembly.Module;
let instance: Instance | null = null;

onmessage = ({ data }: MessageEvent<WebAssembly.Module | Posted>) => {
  if (!("request" in data)) {
    module = data;
    return;
  }
  try {
    instance ??= new Instance(module);
    postMessage(instance.answer(data.request, data.attachment));
  } catch (error) {
    instance = null;
    const report = `error: ${error instanceof Error ? error.message : String(error)}\n`;
    postMessage(JSON.stringify({ refused: { report, suggestion: null } }));
  }
};
