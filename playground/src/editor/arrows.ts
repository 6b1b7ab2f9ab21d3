// Arrows in the margin, from each relative jump to where it lands. Each line draws its own slice of them.

import { StateEffect, StateField, type EditorState, type Extension, type Text } from "@codemirror/state";
import { GutterMarker, gutter } from "@codemirror/view";
import type { InlayHint } from "vscode-languageserver-types";
import type { Stray } from "../core/protocol";

const MOST_ARROWS = 2000;
const MOST_LANES = 8;
const LANE_WIDTH = 7;
/** Between the text and the first lane. */
const GAP = 12;
/** As `--line` in the styles. */
const HEIGHT = 24;
/** A line that wraps is taller, so a stroke goes down this far and is cut off where its line ends. */
const FAR = 9999;

/** Lines count from 0. */
interface Arrow {
  from: number;
  /** It may be past the last line, for a jump to the end. One that leaves the program stays on its own line. */
  to: number;
  isAmiss: boolean;
  lane: number;
}

interface Landing {
  landing: number | "end" | "outside";
  /** The offset that it should have, if it has strayed. */
  meant: number | null;
}

const replace = StateEffect.define<Arrow[]>();

const field = StateField.define<Arrow[]>({
  create: () => [],
  update(arrows, { effects }) {
    for (const effect of effects) if (effect.is(replace)) return effect.value;
    return arrows;
  },
});

export function setArrows(text: Text, hints: InlayHint[]): StateEffect<Arrow[]> {
  const arrows = hints.slice(0, MOST_ARROWS).map(({ position: { line: from }, data }): Arrow => {
    const { landing, meant } = data as Landing;
    const end = text.line(text.lines).length === 0 ? text.lines - 1 : text.lines;
    const to = landing === "end" ? end : landing === "outside" ? from : landing;
    return { from, to, isAmiss: meant !== null || landing === "outside", lane: 0 };
  });
  // Short jumps take the inner lanes, so that nested loops do not cross.
  arrows.sort((first, second) => Math.abs(first.to - first.from) - Math.abs(second.to - second.from));
  for (const [index, arrow] of arrows.entries()) {
    const crossed = arrows.slice(0, index).filter((other) => passes(arrow, other.from) || passes(arrow, other.to));
    while (arrow.lane < MOST_LANES - 1 && crossed.some(({ lane }) => lane === arrow.lane)) arrow.lane++;
  }
  return replace.of(arrows);
}

export function straysAmong(hints: InlayHint[]): Stray[] {
  return hints.flatMap(({ position: { line }, data }) => {
    const { meant } = data as Landing;
    return meant === null ? [] : [{ line, meant }];
  });
}

function passes({ from, to }: Arrow, line: number): boolean {
  return Math.min(from, to) <= line && line <= Math.max(from, to);
}

function widthOf(arrows: Arrow[]): number {
  return arrows.reduce((width, { lane }) => Math.max(width, GAP + LANE_WIDTH * lane + 5), 0);
}

/** The part of an arrow that is beside one line, as an SVG path. It leaves below the middle, and lands above it. */
function pathOf({ from, to, lane, isAmiss }: Arrow, line: number, width: number): string {
  const [x, right, out, home] = [width - GAP - LANE_WIDTH * lane - 0.5, width - 2, HEIGHT / 2 + 3.5, HEIGHT / 2 - 1.5];
  const corner = (y: number, goesDown: boolean): string =>
    `M${right} ${y}H${x + 4}Q${x} ${y} ${x} ${y + (goesDown ? 4 : -4)}V${goesDown ? FAR : 0}`;
  const head = `M${right - 4} ${home - 3}l4 3l-4 3`;
  if (from === to && isAmiss) return `M${right} ${out}H${x + 3}M${x - 3} ${out - 3}l6 6m0 -6l-6 6`;
  if (from === to) return `M${right} ${out}H${x}V${home}H${right}${head}`;
  if (line === from) return corner(out, to > from);
  return line === to ? corner(home, from > to) + head : `M${x} 0V${FAR}`;
}

class Slice extends GutterMarker {
  /** `paths` has the drawing for each class of stroke. The last is on top. */
  constructor(
    private readonly width: number,
    private readonly paths: Record<string, string> = {},
  ) {
    super();
  }

  eq(other: Slice): boolean {
    return this.width === other.width && JSON.stringify(this.paths) === JSON.stringify(other.paths);
  }

  toDOM(): Node {
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    svg.setAttribute("width", String(this.width));
    for (const [kind, drawing] of Object.entries(this.paths).filter(([, drawing]) => drawing)) {
      const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
      path.setAttribute("class", `arrow ${kind}`);
      path.setAttribute("d", drawing);
    }
    return svg;
  }
}

function sliceAt(state: EditorState, offset: number): Slice {
  const [arrows, line] = [state.field(field), state.doc.lineAt(offset).number - 1];
  const [cursor, width] = [state.doc.lineAt(state.selection.main.head).number - 1, widthOf(arrows)];
  const paths = { plain: "", chosen: "", amiss: "" };
  for (const arrow of arrows.filter((arrow) => passes(arrow, line))) {
    const kind = arrow.isAmiss ? "amiss" : arrow.from === cursor ? "chosen" : "plain";
    const path = pathOf(arrow, line, width);
    if (!paths[kind].includes(path)) paths[kind] += path;
  }
  return new Slice(width, paths);
}

export const arrows: Extension = [
  field,
  gutter({
    class: "arrows",
    lineMarker: ({ state }, { from }) => sliceAt(state, from),
    lineMarkerChange: (update) => update.selectionSet || update.state.field(field) !== update.startState.field(field),
  }),
];
