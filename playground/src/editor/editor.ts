// One CodeMirror view, with a state for each file. It keeps the workspace and the language server up to date.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Text } from "@codemirror/state";
import { EditorView, drawSelection, highlightActiveLineGutter, highlightSpecialChars } from "@codemirror/view";
import { keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import { effect, signal, untracked } from "@preact/signals";
import type { CodeAction, InlayHint, SemanticTokens, TextEdit } from "vscode-languageserver-types";
import type { Core } from "../core/core";
import { isSamePlace, type Place, type ProgramFile } from "../core/protocol";
import { notices, type Action } from "../ui/notices";
import type { Workspace } from "../work/workspace";
import { arrows, setArrows } from "./arrows";
import { breakpointLines, breakpoints, toggleBreakpoint } from "./breakpoints";
import { colours, setColours } from "./colours";
import { apply, help, shownDiagnostics } from "./help";
import { marks, setMarks, type Mark } from "./marks";
import { Server, changesOf, rangeOf } from "./server";

/** After a change, in milliseconds. A line that is being typed is not yet a mistake. */
const COLOURS_AFTER = 20;
const DIAGNOSTICS_AFTER = 400;

export class Editor {
  readonly view = new EditorView();
  readonly server: Server;
  readonly cursor = signal<Place>({ file: "", line: 0 });
  readonly breakpoints = signal<Place[]>([]);
  /** It is offered when an edit has moved the lines that jumps were aimed at. */
  readonly reaiming = signal<Action | null>(null);
  /** Otherwise a click on a line's number does nothing. */
  takesBreakpoints = false;

  private states = new Map<string, EditorState>();
  /** The file in the view. */
  private name = "";
  private marks: Mark[] = [];
  private timers: ReturnType<typeof setTimeout>[] = [];

  constructor(
    private readonly workspace: Workspace,
    core: Core,
  ) {
    this.server = new Server(core);
    let latest = { opening: -1, rearrangement: -1 };
    effect(() => {
      const now = { opening: workspace.openings.value, rearrangement: workspace.rearrangements.value };
      const name = workspace.shown.value;
      untracked(() => {
        if (now.opening !== latest.opening) this.states.clear();
        if (now.rearrangement !== latest.rearrangement) this.loadFiles();
        this.show(name);
      });
      latest = now;
    });
  }

  /** The first of them is brought into view if it is new. Only a fault does that to someone who is typing. */
  mark(marks: Mark[]): void {
    const [first, old] = [marks[0], this.marks[0]];
    this.marks = marks;
    const isNew = first && !(isSamePlace(first.place, old?.place ?? null) && first.kind === old?.kind);
    if (isNew && (first.kind === "fault" || !this.view.hasFocus)) this.reveal(first.place);
    this.drawMarks();
  }

  /** Puts the cursor on a line. */
  goTo(place: Place): void {
    const offset = this.reveal(place);
    if (offset !== null) this.view.dispatch({ selection: { anchor: offset } });
  }

  toggleBreakpoint(offset?: number): boolean {
    return this.takesBreakpoints && toggleBreakpoint(this.view, offset);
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
    if (!this.states.has(file)) return null;
    this.workspace.shown.value = file;
    // Inside another effect, ours would run too late.
    this.show(file);
    const text = this.view.state.doc;
    const offset = text.line(Math.min(line + 1, text.lines)).from;
    this.view.dispatch({ effects: EditorView.scrollIntoView(offset, { yMargin: 48 }) });
    return offset;
  }

  /** A file whose text is the same keeps its history and its breakpoints. */
  private loadFiles(): void {
    const program = this.workspace.program.value;
    const states = new Map<string, EditorState>();
    for (const file of program.files) {
      const old = this.states.get(file.name);
      states.set(file.name, old?.doc.toString() === file.text ? old : this.stateFor(file));
    }
    [this.states, this.name] = [states, ""];
    this.server.start(program);
  }

  private show(name: string): void {
    const state = this.states.get(name);
    if (!state || name === this.name) return;
    this.name = name;
    this.view.setState(state);
    this.view.dispatch({ effects: EditorView.scrollIntoView(state.selection.main.head, { y: "center" }) });
    this.reaiming.value = null;
    this.drawMarks();
    this.publish();
    this.analyse(0, 0);
  }

  private stateFor({ name, text, bytes }: ProgramFile): EditorState {
    const extensions = [
      lineNumbers({ domEventHandlers: { click: (_, line) => this.toggleBreakpoint(line.from) } }),
      [breakpoints, arrows, colours, marks, help(this.server, name)],
      [history(), drawSelection(), highlightActiveLineGutter(), highlightSpecialChars(), search({ top: true })],
      placeholder("Write a program here. Reference lists the instructions."),
      keymap.of([
        // The page runs the program on this key, wherever the focus is.
        { key: "Mod-Enter", run: () => true },
        { key: "F9", run: () => this.toggleBreakpoint() },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(bytes !== undefined),
      EditorView.contentAttributes.of({ "aria-label": `Source of ${name}`, tabindex: "0" }),
      // A file that is dropped is opened, and not pasted in.
      EditorView.domEventHandlers({ drop: (event) => event.dataTransfer?.types.includes("Files") }),
      EditorView.updateListener.of((update) => this.update(name, update)),
    ];
    return EditorState.create({ doc: text, extensions });
  }

  private update(name: string, { state, startState, changes, docChanged }: ViewUpdate): void {
    this.states.set(name, state);
    this.publish();
    if (!docChanged) return;
    this.workspace.type(name, state.doc.toString());
    if (this.server.hasFailed) this.server.start(this.workspace.program.peek());
    else this.server.change(name, startState.doc, changes);
    this.analyse(COLOURS_AFTER, DIAGNOSTICS_AFTER);
  }

  private publish(): void {
    const { doc, selection } = this.view.state;
    const cursor = { file: this.name, line: doc.lineAt(selection.main.head).number - 1 };
    if (!isSamePlace(cursor, this.cursor.peek())) this.cursor.value = cursor;
    const all = [...this.states].flatMap(([file, state]) => breakpointLines(state).map((line) => ({ file, line })));
    if (JSON.stringify(all) !== JSON.stringify(this.breakpoints.peek())) this.breakpoints.value = all;
  }

  private drawMarks(): void {
    const own = this.marks.filter(({ place }) => place.file === this.name);
    this.view.dispatch({ effects: setMarks(this.view.state.doc, own) });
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
    this.view.dispatch({ effects: [setColours(text, tokens?.data ?? []), setArrows(text, hints ?? [])] });
  }

  private async diagnose(): Promise<void> {
    const text = this.view.state.doc;
    const range = rangeOf(text, 0, text.length);
    const actions = (await this.server.request<CodeAction[]>("codeAction", this.name, { range }, true)) ?? [];
    if (!this.isCurrent(text)) return;
    const diagnostics = this.server.diagnostics.value.get(this.name) ?? [];
    this.view.dispatch(setDiagnostics(this.view.state, shownDiagnostics(text, diagnostics, actions)));
    const reaim = actions.find((action) => !action.diagnostics);
    this.reaiming.value = reaim ? { label: reaim.title, act: () => apply(this.view, text, reaim) } : null;
  }
}
