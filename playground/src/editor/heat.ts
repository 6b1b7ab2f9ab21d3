// How often each line has run: a count in the margin, which is warmer for more. A line that never ran is dimmed.

import { RangeSet, StateEffect, StateField, type Extension, type Text } from "@codemirror/state";
import { Decoration, GutterMarker, gutter } from "@codemirror/view";
import type { LineCount } from "../core/protocol";
import { spelt } from "../ui/prose";
import { layer } from "./decorations";

const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
/** From here on, a count is abbreviated. */
const LONG = 100_000;

class Count extends GutterMarker {
  constructor(
    private readonly count: number,
    private readonly share: number,
  ) {
    super();
  }

  eq({ count, share }: Count): boolean {
    return count === this.count && share === this.share;
  }

  toDOM(): HTMLElement {
    const element = document.createElement("div");
    element.className = "heat";
    element.style.setProperty("--heat", String(this.share));
    element.textContent = this.count < LONG ? spelt(this.count) : SHORT.format(this.count);
    element.title = `This line ran ${this.count === 1 ? "once" : `${spelt(this.count)} times`}`;
    return element;
  }
}

const setCounts = StateEffect.define<RangeSet<Count>>();
const counts = StateField.define<RangeSet<Count>>({
  create: () => RangeSet.empty,
  update: (old, { changes, effects }) => effects.find((effect) => effect.is(setCounts))?.value ?? old.map(changes),
});
const dimmed = layer();

export const heat: Extension = [counts, dimmed.extension, gutter({ markers: (view) => view.state.field(counts) })];

/** `all` has the lines of each file, so that one colour means the same in every tab. */
export function setHeat(text: Text, file: string, all: LineCount[]): StateEffect<unknown>[] {
  const most = all.reduce((greatest, { count }) => Math.max(greatest, count), 1);
  const own = all.filter(({ place }) => place.file === file && place.line < text.lines);
  const start = ({ place }: LineCount): number => text.line(place.line + 1).from;
  const markers = own.map((line) => new Count(line.count, line.count / most).range(start(line)));
  const unrun = own
    .filter(({ count }) => count === 0)
    .map((line) => Decoration.line({ class: "line-unrun" }).range(start(line)));
  return [setCounts.of(RangeSet.of(markers, true)), dimmed.set.of(Decoration.set(unrun, true))];
}
