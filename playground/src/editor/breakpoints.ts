// Breakpoints live in the editor's state, so that each follows its line through edits.

import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from "@codemirror/state";
import { GutterMarker, gutterLineClass, type EditorView } from "@codemirror/view";

const MARKER = new (class extends GutterMarker {
  elementClass = "breakpoint";
})();

/** It has the offset at which a line starts. */
const toggle = StateEffect.define<number>();

const field = StateField.define<number[]>({
  create: () => [],
  update(starts, { changes, effects, newDoc, docChanged }) {
    if (docChanged) starts = [...new Set(starts.map((start) => newDoc.lineAt(changes.mapPos(start, 1)).from))];
    for (const { value } of effects.filter((effect) => effect.is(toggle))) {
      starts = starts.includes(value) ? starts.filter((start) => start !== value) : [...starts, value];
    }
    return starts;
  },
  provide: (field) =>
    gutterLineClass.from(field, (starts) =>
      RangeSet.of(
        starts.map((start) => MARKER.range(start)),
        true,
      ),
    ),
});

export const breakpoints: Extension = field;

export function toggleBreakpoint(view: EditorView, offset: number = view.state.selection.main.head): boolean {
  view.dispatch({ effects: toggle.of(view.state.doc.lineAt(offset).from) });
  return true;
}

/** They count from 0. */
export function breakpointLines(state: EditorState): number[] {
  return state.field(field).map((start) => state.doc.lineAt(start).number - 1);
}
