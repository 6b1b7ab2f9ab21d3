// Many buttons that are one stop for Tab. The arrow keys, Home and End move among them.

import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  class: string;
  holder?: RefObject<HTMLDivElement | null>;
  children: ComponentChildren;
}

export function Roving({ class: className, holder: given, children }: Props): JSX.Element {
  const [own, latest] = [useRef<HTMLDivElement>(null), useRef<EventTarget | null>(null)];
  const holder = given ?? own;
  const buttons = (): HTMLElement[] => [...(holder.current?.querySelectorAll("button") ?? [])];

  function chooseTheStop(): void {
    const all = buttons();
    const stop = all.find((button) => button === latest.current) ?? all[0];
    for (const button of all) button.tabIndex = button === stop ? 0 : -1;
  }
  useLayoutEffect(chooseTheStop);

  function enter({ target }: FocusEvent): void {
    latest.current = target;
    chooseTheStop();
  }

  function move(event: KeyboardEvent): void {
    if (event.altKey || !(event.target instanceof HTMLElement)) return;
    const all = buttons();
    const index = all.indexOf(event.target);
    const neighbours: Record<string, HTMLElement | undefined> = {
      ArrowLeft: all[index - 1],
      ArrowRight: all[index + 1],
      ArrowUp: inTheNextRow(event.target, all.slice(0, index).reverse()),
      ArrowDown: inTheNextRow(event.target, all.slice(index + 1)),
      Home: all[0],
      End: all.at(-1),
    };
    if (!(event.key in neighbours)) return;
    event.preventDefault();
    neighbours[event.key]?.focus();
  }

  return (
    <div ref={holder} class={className} onFocusIn={enter} onKeyDown={move}>
      {children}
    </div>
  );
}

/** Of the first row of `others` that is not that of `from`, the one that is nearest to it sideways. */
function inTheNextRow(from: HTMLElement, others: HTMLElement[]): HTMLElement | undefined {
  const top = (element: HTMLElement): number => element.getBoundingClientRect().top;
  const distance = (element: HTMLElement): number =>
    Math.abs(element.getBoundingClientRect().right - from.getBoundingClientRect().right);
  const first = others.find((other) => top(other) !== top(from));
  const row = first ? others.filter((other) => top(other) === top(first)) : [];
  return row.sort((one, other) => distance(one) - distance(other))[0];
}
