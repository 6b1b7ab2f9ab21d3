// Colours, from the server's semantic tokens. The page has no grammar of its own.

import { RangeSetBuilder, type StateEffect, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet } from "@codemirror/view";
import { layer } from "./decorations";
import { offsetOf } from "./server";

/** In the order of the server's legend. */
const KINDS = ["keyword", "variable", "number", "string", "function", "operator", "comment"];
const MARKS = KINDS.map((kind) => Decoration.mark({ class: `token-${kind}` }));

const { extension, set } = layer();
export const colours = extension;

/** Each token is five numbers, of which the first two count from the token before. */
export function setColours(text: Text, tokens: number[]): StateEffect<DecorationSet> {
  const builder = new RangeSetBuilder<Decoration>();
  const position = { line: 0, character: 0 };
  for (let index = 0; index < tokens.length; index += 5) {
    const [lines = 0, characters = 0, length = 0, kind = 0] = tokens.slice(index, index + 4);
    position.line += lines;
    position.character = characters + (lines === 0 ? position.character : 0);
    const [from, mark] = [offsetOf(text, position), MARKS[kind]];
    if (mark) builder.add(from, Math.min(from + length, text.length), mark);
  }
  return set.of(builder.finish());
}
