// What the compiler can be asked, and its answers. The types themselves are generated from the crate's.

import type { Answer, Place, Request } from "./messages";

export type * from "./messages";

type Kinds<Union> = Union extends unknown ? keyof Union : never;
type Under<Union, Name extends Kind> = Extract<Union, Record<Name, unknown>>[Name];

export type Kind = Kinds<Request>;
export type Given<Name extends Kind> = Under<Request, Name>;
export type AnswerTo<Name extends Kind> = Under<Answer, Name>;

/** What a worker is sent. */
export interface Posted {
  request: string;
  attachment?: Uint8Array;
}

export function isSamePlace(first: Place | null, second: Place | null): boolean {
  return first !== null && first.file === second?.file && first.line === second.line;
}
