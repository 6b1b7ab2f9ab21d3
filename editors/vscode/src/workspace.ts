// What running and debugging both need: gfsc itself, and the file that the user means.

import * as vscode from "vscode";

import { findGfsc } from "./find";

export const LANGUAGES = ["gfs", "ezasm", "minimips", "fake", "tinycpu"].map((name) => `gfsc-${name}`);

export function gfscOrAdvice(): string | undefined {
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

/** Saves everything, since the file's imports may have been edited too. A button in a title bar gives its `uri`. */
export async function savedFile(uri?: vscode.Uri): Promise<string | undefined> {
  uri ??= vscode.window.activeTextEditor?.document.uri;
  if (uri?.scheme !== "file") {
    void vscode.window.showInformationMessage(
      uri?.scheme === "untitled" ? "Save the file first." : "Open a program first.",
    );
    return undefined;
  }
  await vscode.workspace.saveAll(false);
  return uri.fsPath;
}
