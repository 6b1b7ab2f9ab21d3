// One file as the editor has it: its text with the cursor, the history for undoing and the breakpoints.

import { historyField } from "@codemirror/commands";
import {
  Annotation,
  EditorState,
  type ChangeSpec,
  type Extension,
  type Text,
  type Transaction,
} from "@codemirror/state";
import { ifAllowed } from "../browser";
import type { ProgramFile, Stray } from "../core/protocol";
import { breakpointField } from "./breakpoints";

const FIELDS = { history: historyField, breakpoints: breakpointField };

/** A document as JSON. */
export interface Snapshot {
  name: string;
  state: { doc: string };
  strays: Stray[];
}

/** Marks a change that the workspace has already, such as one from another window. */
export const fromWorkspace = Annotation.define<true>();

export class Document {
  name: string;
  /** The workspace's text for this file, when the two last agreed. */
  text: string;
  readonly isBytecode: boolean;
  state: EditorState;
  /** What the server last said, and of which text. */
  private lastStrays: { of: Text; strays: Stray[] } | null = null;

  /** A document may be renamed, so its extensions ask it for its name. A snapshot of another text is of no use. */
  constructor(file: ProgramFile, extensionsFor: (document: Document) => Extension, snapshot?: Snapshot) {
    [this.name, this.text, this.isBytecode] = [file.name, file.text, file.bytes !== undefined];
    const extensions = extensionsFor(this);
    const recalled = ifAllowed(
      () => snapshot?.state.doc === file.text && EditorState.fromJSON(snapshot.state, { extensions }, FIELDS),
    );
    this.state = recalled || EditorState.create({ doc: file.text, extensions });
    if (recalled && Array.isArray(snapshot?.strays)) this.strays = snapshot.strays;
  }

  /** The jumps that an edit has moved off their targets. A server that starts afresh has to be told. */
  get strays(): Stray[] {
    return this.lastStrays?.of === this.state.doc ? this.lastStrays.strays : [];
  }

  set strays(strays: Stray[]) {
    this.lastStrays = { of: this.state.doc, strays };
  }

  snapshot(): Snapshot {
    return { name: this.name, state: this.state.toJSON(FIELDS), strays: this.strays };
  }

  /** The least change that gives it this text. Everything that follows an edit follows that, and it can be undone. */
  catchUp(text: string): Transaction {
    this.text = text;
    const changes = difference(this.state.doc.toString(), this.state.toText(text).toString());
    return this.state.update({ changes, annotations: fromWorkspace.of(true) });
  }
}

/** The document that has been `file`, among those of the program as it was. One whose name has gone was renamed. */
export function predecessorOf(file: ProgramFile, files: ProgramFile[], old: Document[]): Document | undefined {
  const inItsPlace = old[files.indexOf(file)];
  const renamed = files.some(({ name }) => name === inItsPlace?.name) ? undefined : inItsPlace;
  const found = old.find(({ name }) => name === file.name) ?? renamed;
  return found?.isBytecode === (file.bytes !== undefined) ? found : undefined;
}

function difference(old: string, text: string): ChangeSpec {
  const shortest = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === text[head]) head++;
  while (tail < shortest - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  // A character of two halves is changed as a whole.
  if (/[\ud800-\udbff]/.test(old[head - 1] ?? "")) head--;
  if (/[\udc00-\udfff]/.test(old[old.length - tail] ?? "")) tail--;
  return { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
}
