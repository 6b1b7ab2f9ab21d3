// Starts the real VS Code with the packed extension. `.ci/vscode` provides code-server, gfsc and VSIX.

import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { chromium, type Page } from "playwright-core";

const PATIENCE = Number(process.env.PATIENCE ?? 60_000);
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "telemetry.telemetryLevel": "off",
  // A terminal that is drawn on a canvas has no text to read.
  "terminal.integrated.gpuAcceleration": "off",
};

function onPath(name: string): string {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  return paths.find(existsSync) ?? name;
}

export interface Window {
  page: Page;
  folder: string;
  screenshot(name: string): Promise<void>;
}

/** Opens the first of `files`, in their folder or, as a double click does, alone. */
export async function inVsCode(
  files: Record<string, string>,
  hasFolder: boolean,
  use: (window: Window) => Promise<void>,
  prepare?: (folder: string) => void,
) {
  const home = mkdtempSync(join(tmpdir(), "gfsc-"));
  const folder = join(home, "my work");
  mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  prepare?.(folder);
  // VS Code takes its PATH from a login shell, so gfsc goes where pipx would put it.
  mkdirSync(join(home, ".local/bin"), { recursive: true });
  symlinkSync(onPath("gfsc"), join(home, ".local/bin/gfsc"));
  mkdirSync(join(home, "data/User"), { recursive: true });
  writeFileSync(join(home, "data/User/settings.json"), JSON.stringify(SETTINGS));
  // conda's code-server needs the Node.js that is beside it.
  const PATH = [dirname(onPath("code-server")), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const own = ["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions")];
  execFileSync("code-server", [...own, "--install-extension", process.env.VSIX!], { env });
  const quiet = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
  const server = spawn("code-server", [...own, ...quiet, "--auth", "none", "--bind-addr", "127.0.0.1:0"], {
    env,
    detached: true,
  });
  const address = await new Promise<string>((resolve, reject) => {
    server.on("exit", () => reject(new Error("code-server has ended")));
    server.stdout.on("data", (text) => {
      const found = /listening on (http\S+)/.exec(String(text));
      if (found) resolve(found[1]);
    });
  });
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") });
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(PATIENCE);
  const screenshot = async (name: string) => {
    const path = `${process.env.SCREENSHOTS}/${hasFolder ? "folder" : "file"}-${name}.png`;
    if (process.env.SCREENSHOTS) await page.screenshot({ path });
  };
  try {
    const file = `vscode-remote://${new URL(address).host}${join(folder, Object.keys(files)[0])}`;
    const query = { payload: JSON.stringify([["openFile", file]]), ...(hasFolder ? { folder } : { ew: "true" }) };
    await page.goto(`${address}?${new URLSearchParams(query).toString().replaceAll("+", "%20")}`);
    await use({ page, folder, screenshot });
  } catch (error) {
    await screenshot("failure");
    throw error;
  } finally {
    await browser.close();
    process.kill(-server.pid!, "SIGKILL");
    rmSync(home, { recursive: true, maxRetries: 5 });
  }
}
