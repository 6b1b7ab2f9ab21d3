// The lines that a run, the debugger or the compiler points at.

import type { Range, StateEffect, Text } from "@codemirror/state";
import { Decoration, WidgetType, type DecorationSet } from "@codemirror/view";
import type { End, Place } from "../core/protocol";
import { forThePage } from "../ui/advice";
import { layer } from "./decorations";

export interface Mark {
  place: Place;
  kind: "next" | "landing" | "fault" | "cause" | "lit";
  /** It is shown at the end of the line. */
  note?: string;
}

const { extension, set } = layer();
export const marks = extension;

class Note extends WidgetType {
  constructor(private readonly mark: Mark) {
    super();
  }

  eq({ mark }: Note): boolean {
    return mark.note === this.mark.note && mark.kind === this.mark.kind;
  }

  toDOM(): HTMLElement {
    const element = document.createElement("span");
    element.className = `line-note ${this.mark.kind}`;
    element.textContent = forThePage(this.mark.note ?? "").replaceAll("`", "");
    return element;
  }
}

export function setMarks(text: Text, own: Mark[]): StateEffect<DecorationSet> {
  const ranges: Range<Decoration>[] = [];
  for (const mark of own.filter(({ place }) => place.line < text.lines)) {
    const { from, to } = text.line(mark.place.line + 1);
    ranges.push(Decoration.line({ class: `line-${mark.kind}` }).range(from));
    if (mark.note) ranges.push(Decoration.widget({ widget: new Note(mark), side: 1 }).range(to));
  }
  return set.of(Decoration.set(ranges, true));
}

/** The fault first, and then what the checks say led to it. */
export function marksOfFault(end: End | null): Mark[] {
  const fault = end?.fault;
  const found: Mark[] = fault?.place ? [{ place: fault.place, kind: "fault", note: fault.text }] : [];
  for (const { place, text } of fault?.causes ?? []) if (place) found.push({ place, kind: "cause", note: text });
  return found;
}
