// Runs a file as a task, which has a terminal for the program's input.

import { homedir } from "node:os";
import { basename, dirname } from "node:path";
import * as vscode from "vscode";

import { gfscOrAdvice } from "./workspace";

const SOURCE = "gfsc";

/**
 * VS Code says that a process "failed to launch" if it ends at once with any status but 0. So a shell reports the
 * status instead. It is given the command as arguments, which it does not interpret.
 */
const WRAPPER =
  process.platform === "win32"
    ? []
    : ["/bin/sh", "-c", `"$@"; printf '\\nThe program has ended, with status %s.\\n' $?`, "sh"];

/** Each start waits for the one before, so that a double click leaves one run. */
let latestStart: Promise<unknown> = Promise.resolve();

export function run(file: string, checks: boolean): Promise<unknown> {
  const next = (): Promise<void> => start(file, checks);
  return (latestStart = latestStart.then(next, next));
}

async function start(file: string, checks: boolean): Promise<void> {
  const command = gfscOrAdvice();
  if (command === undefined) return;
  await Promise.all(vscode.tasks.taskExecutions.filter(({ task }) => task.source === SOURCE).map(stop));
  const [program = command, ...words] = [...WRAPPER, command, "run", ...(checks ? ["--checks"] : []), "--"];
  // A window with no folder refuses to start a terminal anywhere but at home.
  const execution = vscode.workspace.workspaceFolders?.length
    ? new vscode.ProcessExecution(program, [...words, basename(file)], { cwd: dirname(file) })
    : new vscode.ProcessExecution(program, [...words, file], { cwd: homedir() });
  const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, "run", SOURCE, execution);
  task.presentationOptions = { focus: true, clear: true, echo: false };
  await vscode.tasks.executeTask(task);
}

/** Otherwise VS Code would ask what to do with a run that still waits for input. */
function stop(execution: vscode.TaskExecution): Promise<void> {
  return new Promise((resolve) => {
    const listener = vscode.tasks.onDidEndTask((ended) => {
      if (ended.execution !== execution) return;
      listener.dispose();
      resolve();
    });
    execution.terminate();
  });
}
