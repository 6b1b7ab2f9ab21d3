// Starts the compiler, and then draws the page.

import { render } from "preact";
import { unpacked } from "./browser";
import { Core } from "./core/core";
import type { Language } from "./core/protocol";
import { Page } from "./page";
import { App } from "./ui/app";
import { applyTheme } from "./ui/theme";

async function start(root: HTMLElement): Promise<void> {
  try {
    const compiler = await WebAssembly.compileStreaming(unpacked("compiler", "application/wasm"));
    const core = new Core(compiler);
    const languages = (await core.ask("languages", null)) as [Language, ...Language[]];
    const text = document.getElementById("unit")?.textContent;
    const embedded = text ? { text, ...(await core.ask("openHandout", text)) } : null;
    if (embedded) document.title = embedded.unit.name;
    const page = new Page(compiler, core, languages, embedded);
    root.replaceChildren();
    render(<App page={page} />, root);
  } catch (error) {
    root.replaceChildren();
    render(<p class="loading">gfsc could not start, and may need a newer browser. {String(error)}</p>, root);
  }
}

applyTheme();
void start(document.getElementById("page") ?? document.body);
