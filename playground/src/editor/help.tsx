// Hovers, completion, diagnostics and their fixes.

import {
  acceptCompletion,
  autocompletion,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { Diagnostic as Shown } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import { hoverTooltip, keymap, type EditorView, type Tooltip } from "@codemirror/view";
import { render } from "preact";
import type {
  CodeAction,
  CompletionItem,
  Diagnostic,
  MarkupContent,
  Range,
  TextEdit,
} from "vscode-languageserver-types";
import { forThePage } from "../ui/advice";
import { Prose } from "../ui/prose";
import { changesOf, offsetOf, positionOf, spanOf, type Server } from "./server";

export function help(server: Server, file: { name: string }): Extension {
  async function hover({ state }: EditorView, offset: number): Promise<Tooltip | null> {
    const position = positionOf(state.doc, offset);
    const found = await server.request<{ contents: MarkupContent; range: Range }>("hover", file.name, { position });
    if (!found) return null;
    const { from, to } = spanOf(state.doc, found.range);
    return { pos: from, end: to, create: () => ({ dom: paragraphs(found.contents.value) }) };
  }

  async function complete({ state, pos, explicit }: CompletionContext): Promise<CompletionResult | null> {
    const items = await server.request<CompletionItem[]>("completion", file.name, {
      position: positionOf(state.doc, pos),
    });
    const edit = items?.[0]?.textEdit as TextEdit | undefined;
    const from = edit ? offsetOf(state.doc, edit.range.start) : pos;
    const typed = state.sliceDoc(from, pos).toLowerCase();
    // A word that is whole needs no list under it.
    const fitting = items?.filter(({ label }) => label.toLowerCase().startsWith(typed)) ?? [];
    if (!explicit && (typed === "" || fitting.every(({ label }) => label.length === typed.length))) return null;
    const options = fitting.map(({ label, detail, documentation }) => ({
      label,
      detail: detail?.replace(label, "").trim(),
      info: () => (documentation ? paragraphs(String(documentation)) : null),
    }));
    return { from, options, filter: false };
  }

  return [
    hoverTooltip(hover, { hideOnChange: true }),
    // Nothing is chosen at first, so that Enter still ends a line. Tab takes the first.
    autocompletion({ override: [complete], selectOnOpen: false, icons: false, interactionDelay: 0 }),
    keymap.of([{ key: "Tab", run: takeCompletion }]),
  ];
}

function takeCompletion(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

function paragraphs(text: string): HTMLElement {
  const element = document.createElement("div");
  element.className = "help";
  const paragraph = (line: string): preact.JSX.Element => (
    <p>
      <Prose text={line} />
    </p>
  );
  render(text.split(/\n+/).map(paragraph), element);
  return element;
}

/** An action is for the text that it was offered for, and does nothing to any other. */
export function apply(view: EditorView, text: Text, action: CodeAction): void {
  const edits = Object.values(action.edit?.changes ?? {}).flat();
  if (view.state.doc === text) view.dispatch({ changes: changesOf(text, edits) });
  view.focus();
}

interface Fix {
  name: string;
  apply: (view: EditorView) => void;
}

/** The actions that were offered for a text. */
export interface Fixes {
  text: Text;
  actions: CodeAction[];
}

export function fixesOf(diagnostic: Diagnostic, { text, actions }: Fixes): Fix[] {
  const own = actions.filter((action) => JSON.stringify(action.diagnostics?.[0]) === JSON.stringify(diagnostic));
  return own.map((fix) => ({ name: fix.title.replaceAll("`", ""), apply: (view) => apply(view, text, fix) }));
}

export function shownDiagnostics(text: Text, diagnostics: Diagnostic[], actions: CodeAction[]): Shown[] {
  return diagnostics.map((diagnostic) => {
    const message = forThePage(String(diagnostic.message));
    return {
      ...spanOf(text, diagnostic.range),
      severity: diagnostic.severity === 1 ? "error" : "warning",
      message,
      renderMessage: () => paragraphs(message),
      actions: fixesOf(diagnostic, { text, actions }),
    };
  });
}
