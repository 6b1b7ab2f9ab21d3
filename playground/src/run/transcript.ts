// What a run has written, with what was typed among it. Only the latest is kept.

export interface Piece {
  kind: "output" | "typed" | "report";
  text: string;
}

export interface Excerpt {
  pieces: Piece[];
  /** Whether there was more before them. */
  isCut: boolean;
}

export interface Extent {
  lines: number;
  characters: number;
}

/** A browser takes a noticeable time to lay out any more. */
export const AT_REST: Extent = { lines: 20_000, characters: 1 << 20 };
export const IN_MOTION: Extent = { lines: 200, characters: 20_000 };

export class Transcript {
  private pieces: Piece[] = [];
  private characters = 0;
  private isCut = false;

  add(kind: Piece["kind"], text: string): void {
    if (text === "") return;
    const last = this.pieces.at(-1);
    if (last?.kind === kind) last.text += text;
    else this.pieces.push({ kind, text });
    this.characters += text.length;
    if (this.characters > 2 * AT_REST.characters) {
      ({ pieces: this.pieces, isCut: this.isCut } = this.latest(AT_REST));
      this.characters = this.pieces.reduce((sum, piece) => sum + piece.text.length, 0);
    }
  }

  /** A report starts a line of its own. */
  addReport(report: string): void {
    const isInALine = this.pieces.at(-1)?.text.endsWith("\n") === false;
    this.add("report", report && isInALine ? `\n${report}` : report);
  }

  latest({ lines, characters }: Extent): Excerpt {
    const pieces: Piece[] = [];
    for (const { kind, text } of [...this.pieces].reverse()) {
      let start = text.length;
      const earliest = Math.max(0, text.length - characters);
      while (start > earliest && (text[start - 1] !== "\n" || lines-- > 0)) start--;
      pieces.push({ kind, text: text.slice(start) });
      characters -= text.length - start;
      if (start > 0) return { pieces: pieces.reverse(), isCut: true };
    }
    return { pieces: pieces.reverse(), isCut: this.isCut };
  }
}
