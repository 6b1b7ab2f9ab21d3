// The compiler in a worker of its own, so that nothing it does can hold up the page.

import { startWorker } from "../browser";
import type { AnswerTo, Given, Kind, Posted, Refused, Reply } from "./protocol";

/** A request that was not carried out. */
export class Refusal extends Error implements Refused {
  constructor(
    readonly report: string,
    readonly suggestion: string | null = null,
  ) {
    super(report.replace(/^error: /, "").trim());
  }

  static of(error: unknown): Refusal {
    return error instanceof Refusal ? error : new Refusal(`error: ${error instanceof Error ? error.message : error}\n`);
  }
}

export class Core {
  private readonly worker = startWorker(CORE_WORKER);
  /** In the order of their requests. */
  private readonly waiting: ((reply: string) => void)[] = [];

  constructor(compiler: WebAssembly.Module) {
    this.worker.onmessage = ({ data }: MessageEvent<string>) => this.waiting.shift()?.(data);
    // A site that the page is posted on may forbid workers.
    this.worker.onerror = () => {
      const refused: Refused = { report: "error: the browser would not start a worker\n", suggestion: null };
      for (const resolve of this.waiting.splice(0)) resolve(JSON.stringify({ refused }));
    };
    this.worker.postMessage(compiler);
  }

  async ask<Name extends Kind>(kind: Name, given: Given<Name>, attachment?: Uint8Array): Promise<AnswerTo<Name>> {
    this.worker.postMessage({ request: JSON.stringify({ [kind]: given }, mended), attachment } satisfies Posted);
    const text = await new Promise<string>((resolve) => this.waiting.push(resolve));
    const reply = JSON.parse(text) as Reply;
    if ("refused" in reply) throw new Refusal(reply.refused.report, reply.refused.suggestion);
    return (reply.answer as Record<string, unknown>)[kind] as AnswerTo<Name>;
  }

  /** Stops it wherever it is. Whatever awaits one of its answers, now or later, is never resumed. */
  end(): void {
    this.waiting.length = 0;
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}

/** A JavaScript string may hold half a character, which no other string can. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

function mended(_key: string, value: unknown): unknown {
  return typeof value === "string" ? wellFormed(value) : value;
}
