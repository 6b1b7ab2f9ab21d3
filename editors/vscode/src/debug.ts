// Connects VS Code's debugger to `gfsc dap`.

import * as vscode from "vscode";

import { run } from "./run";
import { gfscOrAdvice, savedFile } from "./workspace";

const TYPE = "gfsc";

function configurationFor(program: string): vscode.DebugConfiguration {
  return { type: TYPE, request: "launch", name: "Debug this file", program };
}

/** With no breakpoint to stop at, it stops at the start. Otherwise it would only be another way to run. */
export async function debug(file: string): Promise<void> {
  const isHere = (breakpoint: vscode.Breakpoint): boolean =>
    breakpoint.enabled && breakpoint instanceof vscode.SourceBreakpoint && breakpoint.location.uri.fsPath === file;
  const stopOnEntry = !vscode.debug.breakpoints.some(isHere);
  await vscode.debug.startDebugging(undefined, { ...configurationFor(file), stopOnEntry });
}

/** F5 with no `launch.json` gives an empty configuration. Undefined means that there is nothing to debug. */
async function complete(given: vscode.DebugConfiguration): Promise<vscode.DebugConfiguration | undefined> {
  if (given["program"] === undefined) {
    const file = await savedFile();
    if (file === undefined) return undefined;
    // "Run Without Debugging" is Run, with its terminal.
    if (given["noDebug"]) return void run(file, false);
    given = { ...configurationFor(file), ...given };
  }
  return gfscOrAdvice() === undefined ? undefined : { internalConsoleOptions: "openOnSessionStart", ...given };
}

function adapterFor(session: vscode.DebugSession): vscode.DebugAdapterExecutable | undefined {
  const command = gfscOrAdvice();
  if (command === undefined) return undefined;
  return new vscode.DebugAdapterExecutable(command, ["dap"], { cwd: session.workspaceFolder?.uri.fsPath });
}

export function registerDebugger(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(TYPE, { resolveDebugConfiguration: (_, given) => complete(given) }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, { createDebugAdapterDescriptor: adapterFor }),
    // What the user types next is meant for the program, and must not land in its source.
    vscode.debug.onDidReceiveDebugSessionCustomEvent(({ event }) => {
      if (event === "gfsc/waitingForInput") void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
    }),
  );
}
