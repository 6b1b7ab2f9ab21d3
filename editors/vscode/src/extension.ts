// Starts the language server, and runs or debugs the current file.

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findGfsc } from "./find";

const LANGUAGES = ["gfs", "ezasm", "minimips", "fake", "tinycpu"].map((name) => `gfsc-${name}`);
const COMMANDS = { "gfsc.run": ["run"], "gfsc.check": ["run", "--checks"], "gfsc.debug": ["debug"] };

let client: LanguageClient | undefined;

function gfscOrAdvice(): string | undefined {
  const setting = vscode.workspace.getConfiguration("gfsc").get("path", "");
  const found = findGfsc(setting, process.env["PATH"] ?? "");
  if (found === undefined) {
    const problem = setting ? `There is no gfsc at ${setting}.` : "gfsc is not on the PATH.";
    const remedy =
      "Install it with `cargo install --path .` in its source, or with `pip install` and the wheel for your system. " +
      "If you have it already, give its path in the setting gfsc.path.";
    void vscode.window.showErrorMessage(`${problem} ${remedy}`, "Open the setting").then((choice) => {
      if (choice) void vscode.commands.executeCommand("workbench.action.openSettings", "gfsc.path");
    });
  }
  return found;
}

async function restartServer(): Promise<void> {
  await deactivate();
  const command = gfscOrAdvice();
  if (command === undefined) return;
  const documentSelector = LANGUAGES.map((language) => ({ language }));
  const synchronize = { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.ez") };
  client = new LanguageClient("gfsc", "gfsc", { command, args: ["lsp"] }, { documentSelector, synchronize });
  await client.start();
}

/** A task has a terminal for the program's input and the debugger, and no shell that could misread a file's name. */
async function runFile(words: string[]): Promise<void> {
  const [document, command] = [vscode.window.activeTextEditor?.document, gfscOrAdvice()];
  if (document === undefined || command === undefined) return;
  if (document.isUntitled) {
    void vscode.window.showInformationMessage("Save the file first.");
    return;
  }
  // Its imports may have been edited too.
  await vscode.workspace.saveAll(false);
  const file = document.uri.fsPath;
  const execution = new vscode.ProcessExecution(command, [...words, "--", basename(file)], { cwd: dirname(file) });
  const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, words.join(" "), "gfsc", execution);
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  for (const [name, words] of Object.entries(COMMANDS)) {
    context.subscriptions.push(vscode.commands.registerCommand(name, () => runFile(words)));
  }
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("gfsc.path")) await restartServer();
    }),
  );
  await restartServer();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
  client = undefined;
}
