// Breakpoints live in the editor's state, so that each follows its line through edits.

import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from "@codemirror/state";
import { GutterMarker, gutterLineClass, type EditorView } from "@codemirror/view";

const MARKER = new (class extends GutterMarker {
  elementClass = "breakpoint";
})();

/** It has the offset at which a line starts. */
const toggle = StateEffect.define<number>();

export const breakpointStarts = StateField.define<number[]>({
  create: () => [],
  update(starts, { changes, effects, newDoc, docChanged }) {
    if (docChanged) starts = [...new Set(starts.map((start) => newDoc.lineAt(changes.mapPos(start, 1)).from))];
    for (const { value } of effects.filter((effect) => effect.is(toggle))) {
      starts = starts.includes(value) ? starts.filter((start) => start !== value) : [...starts, value];
    }
    return starts;
  },
  toJSON: (starts) => starts,
  fromJSON: (starts: number[], { doc }) => starts.map((start) => doc.lineAt(start).from),
});

export const showBreakpoints = StateEffect.define<boolean>();

const areShown = StateField.define<boolean>({
  create: () => false,
  update: (isShown, { effects }) => effects.find((effect) => effect.is(showBreakpoints))?.value ?? isShown,
});

export const breakpoints: Extension = [
  breakpointStarts,
  areShown,
  gutterLineClass.compute([breakpointStarts, areShown], (state) => {
    const starts = state.field(areShown) ? state.field(breakpointStarts) : [];
    return RangeSet.of(
      starts.map((start) => MARKER.range(start)),
      true,
    );
  }),
];

export function toggleBreakpoint(view: EditorView, offset: number = view.state.selection.main.head): boolean {
  view.dispatch({ effects: toggle.of(view.state.doc.lineAt(offset).from) });
  return true;
}

/** They count from 0. */
export function breakpointLines(state: EditorState): number[] {
  return state.field(breakpointStarts).map((start) => state.doc.lineAt(start).number - 1);
}
