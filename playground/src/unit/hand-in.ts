// The file that holds all of a student's answers: saving it, and opening it again.

import { strToU8 } from "fflate";
import { download } from "../browser";
import type { Core } from "../core/core";
import type { HandIn, HandedAnswer } from "../core/protocol";
import { notices } from "../ui/notices";
import { counted } from "../ui/prose";
import type { Chosen } from "../work/dropped";
import { asFileName } from "../work/paths";
import { MOST_BYTES, checked, type Program } from "../work/program";
import { storage } from "../work/storage";
import type { Workspace } from "../work/workspace";
import { haveSameTexts, type Answer } from "./answer";

/** Gives the file's name. */
export async function saveHandIn(unit: string, answers: Answer[], core: Core): Promise<string> {
  const written: HandedAnswer[] = [];
  for (const answer of answers) {
    answer.catchUp();
    const { language, files } = answer.program.value;
    // A starter is no answer, and a later hand-out may have another.
    if (!answer.isTouched) continue;
    written.push({
      problem: answer.problem.name,
      lang: language,
      file: files.map(({ name, text }) => ({ name, text })),
    });
  }
  const name = `${asFileName(unit)} - answers.txt`;
  download(name, strToU8(await core.ask("writeHandIn", { unit, answer: written })));
  return name;
}

/** Gives nothing if it is no hand-in file, and throws if it is a damaged one. */
export async function readHandIn(chosen: Chosen, core: Core): Promise<HandIn | null> {
  if (!(chosen instanceof File) || chosen.size > MOST_BYTES) return null;
  const buffer = await chosen.arrayBuffer().catch(() => null);
  return buffer && core.ask("readHandIn", { name: chosen.name }, new Uint8Array(buffer));
}

function programOf({ lang, file: [main, ...imports] }: HandedAnswer): Program {
  if (!main) throw new Error("This hand-in file is damaged or cut short.");
  return checked({ language: lang, files: [main, ...imports], input: null });
}

/** For a page that has no unit in it. */
export function openAsPrograms({ answer }: HandIn, workspace: Workspace): void {
  for (const program of answer.map(programOf).reverse()) workspace.adoptOnce(program);
  const text = `That file has ${counted(answer.length, "answer")}. Each is now a program under Open.`;
  notices.show({ topic: "files", text, holds: workspace.whileUnchanged() });
}

/** Each answer in the file takes the place of the one that is here. What has no place becomes a program under Open. */
export function restore(handIn: HandIn, unit: string, answers: Answer[]): void {
  const arrivals = handIn.answer.map((handed) => ({
    program: programOf(handed),
    answer: answers.find(({ problem }) => problem.name === handed.problem),
  }));
  const displaced = new Map<Answer, Program>();
  let [taken, strays, areCopied] = [0, 0, true];
  for (const { program, answer } of arrivals) {
    if (!answer) {
      strays++;
      if (!storage.keep(program, null)) areCopied = false;
      continue;
    }
    answer.catchUp();
    taken++;
    if (haveSameTexts(program, answer.program.value)) continue;
    if (answer.isTouched) displaced.set(answer, answer.program.value);
    if (!answer.keepCopy()) areCopied = false;
    answer.change(() => answer.fitted(program), JSON.stringify);
  }

  const sentences = [`Took in ${counted(taken, "answer")}.`];
  if (handIn.flaw) sentences.push(`The file is not as it was saved: ${handIn.flaw}.`);
  if (handIn.unit !== unit) sentences.push(`The file is from a unit called “${handIn.unit}”.`);
  if (strays > 0) sentences.push(`No problem here is for its ${counted(strays, "other answer")}.`);
  if (displaced.size > 0) {
    const titles = [...displaced.keys()].map(({ problem }) => `“${problem.title}”`).join(", ");
    sentences.push(`That replaced your work on ${titles}.`);
  }
  if (strays + displaced.size > 0)
    sentences.push(areCopied ? "Open has a copy." : "The browser has no room for a copy.");
  const restored = new Map([...displaced.keys()].map((answer) => [answer, answer.program.value]));
  const act = (): void => displaced.forEach((program, answer) => answer.change(() => program, JSON.stringify));
  notices.show({
    topic: "files",
    text: sentences.join(" "),
    action: displaced.size > 0 ? { label: "Undo", act } : undefined,
    // Undo would otherwise throw away what has been typed since.
    holds: () => [...restored].every(([answer, program]) => answer.program.value === program),
  });
}
