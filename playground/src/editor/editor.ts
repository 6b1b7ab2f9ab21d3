// One CodeMirror view, with a document for each file. The workspace owns the text: typing goes to it, and any other
// change comes from it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type Text, type Transaction } from "@codemirror/state";
import { EditorView, drawSelection, highlightActiveLineGutter, highlightSpecialChars } from "@codemirror/view";
import { keymap, lineNumbers, placeholder } from "@codemirror/view";
import { effect, signal, untracked } from "@preact/signals";
import type { CodeAction, InlayHint, SemanticTokens, TextEdit } from "vscode-languageserver-types";
import type { Core } from "../core/core";
import { isSamePlace, type LineCount, type Place, type Breakpoint } from "../core/protocol";
import { closeDialog } from "../ui/focus";
import { notices, type Action } from "../ui/notices";
import type { Program } from "../work/program";
import type { Workspace } from "../work/workspace";
import { arrows, setArrows, straysAmong } from "./arrows";
import { breakpointLines, breakpoints, setBreakpoint, showBreakpoints, toggleBreakpoint } from "./breakpoints";
import { colours, setColours } from "./colours";
import { Document, fromWorkspace, predecessorOf } from "./document";
import { heat, setHeat } from "./heat";
import { apply, help, shownDiagnostics, type Fixes } from "./help";
import { marks, setMarks, type Mark } from "./marks";
import { recall, remember } from "./recall";
import { Server, changesOf, rangeOf, type Dialect } from "./server";

/** After a change, in milliseconds. A line that is being typed is not yet a mistake. */
const COLOURS_AFTER = 20;
const DIAGNOSTICS_AFTER = 400;

export class Editor {
  readonly view = new EditorView({
    dispatchTransactions: (transactions, view) => {
      view.update(transactions);
      for (const transaction of transactions) if (this.shown) this.record(this.shown, transaction);
    },
  });
  readonly server: Server;
  readonly cursor = signal<Place>({ file: "", line: 0 });
  readonly breakpoints = signal<Breakpoint[]>([]);
  /** It is offered when an edit has moved the lines that jumps were aimed at. */
  readonly reaiming = signal<Action | null>(null);
  /** What the language server offers for the file in the view. */
  readonly fixes = signal<Fixes | null>(null);
  /** Otherwise none is shown, and a click on a line's number does nothing. */
  takesBreakpoints = false;

  private documents: Document[] = [];
  private shown: Document | null = null;
  /** What the server was started with. */
  private dialect: Dialect = { language: "" };
  /** The workspace's key for the documents' program. */
  private key: string | null = null;
  private marks: Mark[] = [];
  private counts: LineCount[] = [];
  private timers: ReturnType<typeof setTimeout>[] = [];

  constructor(
    private readonly workspace: Workspace,
    core: Core,
  ) {
    this.server = new Server(core);
    let latestOpening = -1;
    effect(() => {
      const [opening, program, name] = [workspace.openings.value, workspace.program.value, workspace.shown.value];
      const key = workspace.key.value;
      untracked(() => {
        if (opening !== latestOpening) this.close();
        [latestOpening, this.key] = [opening, key];
        this.follow(program);
        this.show(name);
      });
    });
    addEventListener("pagehide", () => this.leaveSnapshots());
  }

  /** Of the file in the view. */
  private get name(): string {
    return this.shown?.name ?? "";
  }

  /** The first of them is brought into view if it is new. Only a fault does that to someone who is typing. */
  mark(marks: Mark[]): void {
    const [first, old] = [marks[0], this.marks[0]];
    this.marks = marks;
    const isNew = first && !(isSamePlace(first.place, old?.place ?? null) && first.kind === old?.kind);
    if (isNew && (first.kind === "fault" || !this.view.hasFocus)) this.reveal(first.place);
    this.drawMarks();
  }

  showCounts(counts: LineCount[]): void {
    this.counts = counts;
    this.view.dispatch({ effects: setHeat(this.view.state.doc, this.name, counts) });
  }

  focus(): void {
    closeDialog();
    this.view.focus();
  }

  /** Puts the cursor on a line. */
  goTo(place: Place): void {
    const offset = this.reveal(place);
    if (offset !== null) this.view.dispatch({ selection: { anchor: offset } });
  }

  toggleBreakpoint(offset?: number): boolean {
    return this.takesBreakpoints && toggleBreakpoint(this.view, offset);
  }

  /** `when` is a condition, a count or empty. With null, the line has no breakpoint. */
  setBreakpoint(place: Place, when: string | null): void {
    const offset = this.reveal(place);
    if (offset !== null) setBreakpoint(this.view, offset, when);
  }

  async format(): Promise<void> {
    const text = this.view.state.doc;
    const edits = await this.server.request<TextEdit[]>("formatting", this.name, {});
    const say = (text: string): void =>
      notices.show({ topic: "format", tone: "brief", text, holds: this.workspace.whileUnchanged() });
    if (!edits) say("Only a file with no errors can be formatted.");
    else if (edits.length === 0) say("It is already formatted.");
    else if (this.isCurrent(text)) this.view.dispatch({ changes: changesOf(text, edits) });
  }

  private reveal({ file, line }: Place): number | null {
    if (!this.documents.some(({ name }) => name === file)) return null;
    this.workspace.shown.value = file;
    // Inside another effect, ours would run too late.
    this.show(file);
    const text = this.view.state.doc;
    const offset = text.line(Math.min(line + 1, text.lines)).from;
    this.view.dispatch({ effects: EditorView.scrollIntoView(offset, { yMargin: 48 }) });
    return offset;
  }

  private leaveSnapshots(): void {
    remember(
      this.key,
      this.documents.map((document) => document.snapshot()),
    );
  }

  private close(): void {
    if (this.documents.length > 0) this.leaveSnapshots();
    this.documents = [];
  }

  /** Brings the documents up to date with `program`. Each keeps its history and its breakpoints. */
  private follow({ language, machine, files }: Program): void {
    const old = this.documents;
    const dialect = { language, machine };
    let isRearranged = JSON.stringify(dialect) !== JSON.stringify(this.dialect) || files.length !== old.length;
    const pairs = files.map((file) => {
      const document =
        predecessorOf(file, files, old) ??
        new Document(file, (own) => this.extensionsFor(own), recall(this.key, file.name));
      isRearranged ||= !old.includes(document) || document.name !== file.name;
      return { file, document };
    });
    for (const { file, document } of pairs) document.name = file.name;
    [this.documents, this.dialect] = [pairs.map(({ document }) => document), dialect];
    if (isRearranged) {
      this.server.start(dialect, this.documents);
      this.shown = null;
    }
    for (const { file, document } of pairs.filter(({ file, document }) => file.text !== document.text)) {
      const transaction = document.catchUp(file.text);
      if (document === this.shown) this.view.dispatch(transaction);
      else this.record(document, transaction);
    }
  }

  private show(name: string): void {
    const document = this.documents.find((document) => document.name === name);
    if (!document || document === this.shown) return;
    this.shown = document;
    this.view.setState(document.state);
    this.view.dispatch({ effects: EditorView.scrollIntoView(document.state.selection.main.head, { y: "center" }) });
    [this.reaiming.value, this.fixes.value] = [null, null];
    this.drawMarks();
    this.showCounts(this.counts);
    this.analyse(0, 0);
  }

  private extensionsFor(document: Document): Extension {
    return [
      heat,
      lineNumbers({ domEventHandlers: { click: (_, line) => this.toggleBreakpoint(line.from) } }),
      [breakpoints, arrows, colours, marks, help(this.server, document)],
      [history(), drawSelection(), highlightActiveLineGutter(), highlightSpecialChars(), search({ top: true })],
      placeholder("Write a program here. Reference lists the instructions."),
      keymap.of([
        // The page runs the program on this key, wherever the focus is.
        { key: "Mod-Enter", run: () => true },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(document.isBytecode),
      EditorView.contentAttributes.of(() => ({ "aria-label": `Source of ${document.name}`, tabindex: "0" })),
      // A file that is dropped is opened, and not pasted in.
      EditorView.domEventHandlers({ drop: (event) => event.dataTransfer?.types.includes("Files") }),
    ];
  }

  private record(document: Document, transaction: Transaction): void {
    const { state, startState, changes, docChanged } = transaction;
    document.state = state;
    this.publish();
    if (!docChanged) return;
    if (this.server.hasFailed) this.server.start(this.dialect, this.documents);
    else this.server.change(document.name, startState.doc, changes);
    this.analyse(COLOURS_AFTER, DIAGNOSTICS_AFTER);
    if (transaction.annotation(fromWorkspace)) return;
    document.text = state.doc.toString();
    this.workspace.setText(document.name, document.text);
  }

  private publish(): void {
    const { doc, selection } = this.view.state;
    const cursor = { file: this.name, line: doc.lineAt(selection.main.head).number - 1 };
    if (!isSamePlace(cursor, this.cursor.peek())) this.cursor.value = cursor;
    const all = this.documents.flatMap(({ name: file, state }) =>
      breakpointLines(state).map(({ line, when }) => ({ place: { file, line }, when })),
    );
    if (JSON.stringify(all) !== JSON.stringify(this.breakpoints.peek())) this.breakpoints.value = all;
  }

  private drawMarks(): void {
    const own = this.marks.filter(({ place }) => place.file === this.name);
    this.view.dispatch({ effects: [setMarks(this.view.state.doc, own), showBreakpoints.of(this.takesBreakpoints)] });
  }

  /** An answer about any other text has come too late, and a newer one is on its way. */
  private isCurrent(text: Text): boolean {
    return this.view.state.doc === text;
  }

  private analyse(coloursAfter: number, diagnosticsAfter: number): void {
    this.timers.forEach(clearTimeout);
    this.timers = [setTimeout(() => this.colour(), coloursAfter), setTimeout(() => this.diagnose(), diagnosticsAfter)];
  }

  private async colour(): Promise<void> {
    const text = this.view.state.doc;
    const [tokens, hints] = await Promise.all([
      this.server.request<SemanticTokens>("semanticTokens/full", this.name, {}),
      this.server.request<InlayHint[]>("inlayHint", this.name, {}),
    ]);
    if (!this.isCurrent(text)) return;
    if (this.shown) this.shown.strays = straysAmong(hints ?? []);
    this.view.dispatch({ effects: [setColours(text, tokens?.data ?? []), setArrows(text, hints ?? [])] });
  }

  private async diagnose(): Promise<void> {
    const text = this.view.state.doc;
    const range = rangeOf(text, 0, text.length);
    const actions = (await this.server.request<CodeAction[]>("codeAction", this.name, { range }, true)) ?? [];
    if (!this.isCurrent(text)) return;
    const diagnostics = this.server.diagnostics.value.get(this.name) ?? [];
    this.view.dispatch(setDiagnostics(this.view.state, shownDiagnostics(text, diagnostics, actions)));
    this.fixes.value = { text, actions };
    const reaim = actions.find((action) => !action.diagnostics);
    this.reaiming.value = reaim ? { label: reaim.title, act: () => apply(this.view, text, reaim) } : null;
  }
}
