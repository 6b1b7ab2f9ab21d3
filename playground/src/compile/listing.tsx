// A stage as text. The lines that came from the source's current line are lit, and choosing a line goes to its source.

import { standardKeymap } from "@codemirror/commands";
import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type Range } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  MatchDecorator,
  ViewPlugin,
  drawSelection,
  keymap,
  type ViewUpdate,
} from "@codemirror/view";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { isSamePlace, type Listing as Text } from "../core/protocol";
import { layer } from "../editor/decorations";
import type { Editor } from "../editor/editor";
import { Button, Mounted } from "../ui/controls";

const lit = layer();
const LIT_LINE = Decoration.line({ class: "line-lit" });

/** Enough for the three notations. A text in quotes comes first, since it may have a semicolon. */
const words = new MatchDecorator({
  regexp:
    /(?<string>"(?:[^"\\]|\\.)*")|(?<comment>;.*|^\s*@\S+|^\s*0x\w+(?= {2}))|(?<function>^\S[^;]*[:{]|\bblock\d+)|(?<number>(?<![\w%$.])-?\d\w*)/g,
  decoration: ({ groups = {} }) => {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined);
    return Decoration.mark({ class: `token-${kind}` });
  },
});

const colours: Extension = ViewPlugin.define(
  (view) => ({
    decorations: words.createDeco(view),
    update(update: ViewUpdate): void {
      this.decorations = words.updateDeco(update, this.decorations);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

export function Listing({ listing, editor }: { listing: Text; editor: Editor }): JSX.Element {
  const [view, cursor] = [useMemo(() => new EditorView(), []), editor.cursor.value];
  useLayoutEffect(() => () => view.destroy(), []);

  useLayoutEffect(() => {
    function follow({ selectionSet, state }: ViewUpdate): void {
      const line = state.doc.lineAt(state.selection.main.head).number - 1;
      const part = selectionSet && listing.parts.find(({ first, end }) => first <= line && line < end);
      if (part) editor.goTo(part.place);
    }
    const extensions = [
      [
        colours,
        lit.extension,
        search({ top: true }),
        drawSelection(),
        keymap.of([...standardKeymap, ...searchKeymap]),
        EditorState.readOnly.of(true),
      ],
      EditorView.contentAttributes.of({ "aria-label": "Compiled code", inputmode: "none", tabindex: "0" }),
      EditorView.updateListener.of(follow),
    ];
    view.setState(EditorState.create({ doc: listing.text, extensions }));
  }, [listing]);

  useLayoutEffect(() => {
    const ranges: Range<Decoration>[] = [];
    for (const { first, end } of listing.parts.filter(({ place }) => isSamePlace(place, cursor))) {
      for (let line = first; line < end; line++) ranges.push(LIT_LINE.range(view.state.doc.line(line + 1).from));
    }
    view.dispatch({ effects: lit.set.of(Decoration.set(ranges)) });
    // What the user has just chosen here is in view already.
    if (ranges[0] && !view.dom.contains(document.activeElement))
      view.dispatch({ effects: EditorView.scrollIntoView(ranges[0].from, { yMargin: 96 }) });
  }, [listing, cursor]);

  return (
    <>
      <Mounted class="code listing" element={view.dom} />
      <div class="find">
        <Button icon="find" label="Find in the listing" isBare onClick={() => openSearchPanel(view)} />
      </div>
    </>
  );
}
