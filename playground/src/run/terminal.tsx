// A program's output and input, for a run and for the debugger alike.

import type { Signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Typed } from "../core/protocol";
import { forThePage } from "../ui/advice";
import { Button } from "../ui/controls";
import { notices } from "../ui/notices";
import { MOST_BYTES } from "../work/program";
import type { Excerpt } from "./transcript";

/** In characters. No more would fit. */
const LONGEST_UNREAD = 200;

interface LogProps {
  excerpt: Excerpt;
  isBusy: boolean;
}

export function Log({ excerpt: { pieces, isCut }, isBusy }: LogProps): JSX.Element {
  const log = useRef<HTMLPreElement>(null);
  const last = pieces.at(-1)?.text;
  // The end is in view, unless that would hide the start of a report.
  useLayoutEffect(() => {
    const report = log.current?.querySelector<HTMLElement>(".report");
    log.current?.scrollTo(0, report ? report.offsetTop - 12 : log.current.scrollHeight);
  }, [last, pieces.length, isBusy]);
  return (
    <>
      {isCut && !isBusy && <p class="cut">Only the end of the output is shown.</p>}
      <pre ref={log} class="log" role="log" aria-label="Output" aria-busy={isBusy} tabIndex={0}>
        {pieces.map(({ kind, text }) =>
          kind === "report" ? <Report text={text} /> : <span class={kind}>{text}</span>,
        )}
      </pre>
    </>
  );
}

/** As the command line writes it. The line that says what is wrong stands out. */
export function Report({ text }: { text: string }): JSX.Element {
  const kindOf = (line: string): string | undefined => /^(?:\S.*?: )??(error|warning|fault): /.exec(line)?.[1];
  return (
    <span class="report">
      {forThePage(text)
        .split(/(?<=\n)/)
        .map((line) => (
          <span class={kindOf(line)}>{line}</span>
        ))}
    </span>
  );
}

/** Input that has been sent, and that the program has not yet come to. */
export function Unread({ text, children }: { text: string; children?: ComponentChildren }): JSX.Element | null {
  if (text === "" && !children) return null;
  return (
    <div class="unread">
      <span class="quiet">Not read yet</span>
      <samp>{text.slice(0, LONGEST_UNREAD).replaceAll("\n", "↵")}</samp>
      {children}
    </div>
  );
}

interface PromptProps {
  /** What has been typed and not yet sent. It outlasts the view. */
  text: Signal<string>;
  onGive: (typed: Typed) => unknown;
}

/** It stays while the program computes between two reads, so that no key is lost. A text area keeps the lines of what is pasted. */
export function Prompt({ text, onGive }: PromptProps): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    field.current?.focus();
    return () => notices.withdraw("input");
  }, []);

  function give(isTheLast: boolean): void {
    const holds = (): boolean => text.value.length > MOST_BYTES;
    if (holds())
      return notices.show({
        topic: "input",
        tone: "warning",
        text: "Up to 4 MiB of input can be given at once.",
        holds,
      });
    onGive({ text: isTheLast ? text.value : `${text.value}\n`, isTheLast });
    text.value = "";
  }

  function press(event: KeyboardEvent): void {
    const endsLine = event.key === "Enter" && !event.ctrlKey && !event.metaKey && !event.isComposing;
    if (!endsLine && !(event.ctrlKey && event.key === "d")) return;
    event.preventDefault();
    give(!endsLine);
  }

  return (
    <div class="prompt">
      <textarea
        ref={field}
        rows={1}
        aria-label="Input"
        placeholder="Type a line"
        spellcheck={false}
        autocapitalize="off"
        enterkeyhint="send"
        value={text.value}
        onInput={(event) => (text.value = event.currentTarget.value)}
        onKeyDown={press}
      />
      <Button label="Send" onClick={() => give(false)} />
      <Button label="End the input" hint="Ctrl+D" onClick={() => give(true)} />
    </div>
  );
}
