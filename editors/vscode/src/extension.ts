// Starts the language server, and runs or debugs the current file.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { debug, registerDebugger } from "./debug";
import { run } from "./run";
import { LANGUAGES, gfscOrAdvice, savedFile } from "./workspace";

const COMMANDS: Record<string, (file: string) => Promise<unknown>> = {
  "gfsc.run": (file) => run(file, false),
  "gfsc.check": (file) => run(file, true),
  "gfsc.debug": debug,
};

let client: LanguageClient | undefined;

async function restartServer(fileEvents: vscode.FileSystemWatcher): Promise<void> {
  await deactivate();
  const command = gfscOrAdvice();
  if (command === undefined) return;
  // Other schemes have copies, such as the old side of a diff, whose problems are not the user's to mend.
  const documentSelector = LANGUAGES.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  const synchronize = { fileEvents };
  client = new LanguageClient("gfsc", "gfsc", { command, args: ["lsp"] }, { documentSelector, synchronize });
  await client.start();
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  for (const [name, action] of Object.entries(COMMANDS)) {
    const command = async (uri?: vscode.Uri): Promise<void> => {
      const file = await savedFile(uri);
      if (file !== undefined) await action(file);
    };
    context.subscriptions.push(vscode.commands.registerCommand(name, command));
  }
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.ez");
  context.subscriptions.push(
    watcher,
    registerDebugger(),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("gfsc.path")) await restartServer(watcher);
    }),
  );
  await restartServer(watcher);
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
  client = undefined;
}
