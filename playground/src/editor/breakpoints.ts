// Breakpoints live in the editor's state, so that each follows its line through edits.

import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from "@codemirror/state";
import { GutterMarker, gutterLineClass, type EditorView } from "@codemirror/view";

class Marker extends GutterMarker {
  constructor(override readonly elementClass: string) {
    super();
  }
}

const [PLAIN, CONDITIONAL] = [new Marker("breakpoint"), new Marker("breakpoint conditional")];

/** `start` is the offset at which its line starts. `when` is its condition or its count, or else empty. */
interface Breakpoint {
  start: number;
  when: string;
}

/** A `when` of null clears the line's breakpoint. */
const replace = StateEffect.define<{ start: number; when: string | null }>();

export const breakpointField = StateField.define<Breakpoint[]>({
  create: () => [],
  update(all, { changes, effects, newDoc, docChanged }) {
    if (docChanged) {
      const moved = new Map(all.map(({ start, when }) => [newDoc.lineAt(changes.mapPos(start, 1)).from, when]));
      all = [...moved].map(([start, when]) => ({ start, when }));
    }
    for (const effect of effects.filter((effect) => effect.is(replace))) {
      const { start, when } = effect.value;
      all = all.filter((other) => other.start !== start).concat(when === null ? [] : { start, when });
    }
    return all;
  },
  // A plain breakpoint is stored as its offset alone.
  toJSON: (all) => all.map((own) => (own.when === "" ? own.start : own)),
  fromJSON: (all: (Breakpoint | number)[], { doc }) =>
    all
      .map((own) => (typeof own === "number" ? { start: own, when: "" } : own))
      .map(({ start, when }) => ({ start: doc.lineAt(start).from, when })),
});

export const showBreakpoints = StateEffect.define<boolean>();

const areShown = StateField.define<boolean>({
  create: () => false,
  update: (isShown, { effects }) => effects.find((effect) => effect.is(showBreakpoints))?.value ?? isShown,
});

export const breakpoints: Extension = [
  breakpointField,
  areShown,
  gutterLineClass.compute([breakpointField, areShown], (state) => {
    const shown = state.field(areShown) ? state.field(breakpointField) : [];
    return RangeSet.of(
      shown.map(({ start, when }) => (when === "" ? PLAIN : CONDITIONAL).range(start)),
      true,
    );
  }),
];

export function setBreakpoint(view: EditorView, offset: number, when: string | null): void {
  view.dispatch({ effects: replace.of({ start: view.state.doc.lineAt(offset).from, when }) });
}

export function toggleBreakpoint(view: EditorView, offset: number = view.state.selection.main.head): boolean {
  const { from } = view.state.doc.lineAt(offset);
  setBreakpoint(view, from, view.state.field(breakpointField).some(({ start }) => start === from) ? null : "");
  return true;
}

/** Lines count from 0. */
export function breakpointLines(state: EditorState): { line: number; when: string }[] {
  return state.field(breakpointField).map(({ start, when }) => ({ line: state.doc.lineAt(start).number - 1, when }));
}
