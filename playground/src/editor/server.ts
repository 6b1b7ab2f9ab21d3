// The client's side of the language server, which is the one that desktop editors use.

import type { ChangeSet, Text } from "@codemirror/state";
import { signal } from "@preact/signals";
import type { Diagnostic, Position, Range, TextEdit } from "vscode-languageserver-types";
import type { Core } from "../core/core";
import type { Source } from "../core/protocol";
import type { Document } from "./document";

/** What the server has to know of a program besides its files. */
export type Dialect = Pick<Source, "language" | "machine">;

export class Server {
  /** By file. */
  readonly diagnostics = signal(new Map<string, Diagnostic[]>());
  /** If the server has failed, it has to be started again. */
  hasFailed = false;
  private names: string[] = [];

  constructor(private readonly core: Core) {}

  start({ language, machine }: Dialect, documents: Document[]): void {
    const texts = documents.filter(({ isBytecode }) => !isBytecode);
    [this.names, this.hasFailed, this.diagnostics.value] = [texts.map(({ name }) => name), false, new Map()];
    this.core.ask("edit", { language, machine: machine ?? [] }).catch(() => (this.hasFailed = true));
    void this.send({ id: 0, method: "initialize", params: { capabilities: {} } });
    for (const { name, state, strays } of texts) {
      const textDocument = { uri: uriOf(name), text: state.doc.toString() };
      void this.send({ method: "textDocument/didOpen", params: { textDocument } });
      if (strays.length > 0) this.core.ask("recall", { uri: textDocument.uri, strays }).catch(() => undefined);
    }
  }

  change(name: string, before: Text, changes: ChangeSet): void {
    const contentChanges: { range: Range; text: string }[] = [];
    // The last comes first, so that each range is still right when its turn comes.
    changes.iterChanges((from, to, _from, _to, inserted) => {
      contentChanges.unshift({ range: rangeOf(before, from, to), text: inserted.toString() });
    });
    void this.send({
      method: "textDocument/didChange",
      params: { textDocument: { uri: uriOf(name) }, contentChanges },
    });
  }

  /** With `news`, the diagnostics are brought up to date too. */
  async request<Result>(method: string, name: string, parameters: object, news = false): Promise<Result | null> {
    const params = { textDocument: { uri: uriOf(name) }, ...parameters };
    return (await this.send({ id: 0, method: `textDocument/${method}`, params }, news)) as Result | null;
  }

  private async send(message: object, news = false): Promise<unknown> {
    try {
      const told = await this.core.ask("tell", { message, news });
      for (const { params } of told.news) {
        const { uri, diagnostics } = params as { uri: string; diagnostics: Diagnostic[] };
        const name = this.names.find((name) => uriOf(name) === uri);
        if (name) this.diagnostics.value = new Map(this.diagnostics.value).set(name, diagnostics);
      }
      return told.response?.result ?? null;
    } catch {
      this.hasFailed = true;
      return null;
    }
  }
}

function uriOf(name: string): string {
  return `file:///${name.split("/").map(encodeURIComponent).join("/")}`;
}

export function positionOf(text: Text, offset: number): Position {
  const line = text.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

export function rangeOf(text: Text, from: number, to: number): Range {
  return { start: positionOf(text, from), end: positionOf(text, to) };
}

export function offsetOf(text: Text, { line, character }: Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function spanOf(text: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetOf(text, start), to: offsetOf(text, end) };
}

export function changesOf(text: Text, edits: TextEdit[]): { from: number; to: number; insert: string }[] {
  return edits.map(({ range, newText }) => ({ ...spanOf(text, range), insert: newText }));
}
