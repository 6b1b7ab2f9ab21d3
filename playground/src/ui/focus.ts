// What keeps the keyboard and the pointer on the control that the user meant.

/** How many of the latest elements with the focus are remembered. */
const REMEMBERED = 8;

/** When the element with the focus is removed, the focus goes back to the latest one that is still there. */
export function returnLostFocus(): void {
  let latest: HTMLElement[] = [];
  addEventListener("focusin", ({ target }) => {
    if (target instanceof HTMLElement)
      latest = [target, ...latest.filter((other) => other !== target)].slice(0, REMEMBERED);
  });
  const observer = new MutationObserver(() => {
    if (document.activeElement !== document.body || latest[0]?.isConnected !== false) return;
    const wasGivingInput = latest[0] instanceof HTMLTextAreaElement;
    latest = latest.filter((element) => element.isConnected);
    // Keys that were meant for a run which has just ended must not go into the program.
    const next =
      wasGivingInput && latest[0]?.isContentEditable ? document.querySelector<HTMLElement>(".log") : latest[0];
    (next ?? document.querySelector<HTMLElement>("[role=tab][aria-selected=true]"))?.focus({ preventScroll: true });
  });
  observer.observe(document.body, { childList: true, subtree: true });
}

/** The first click of a double click may bring another button under the pointer. The second is not for that one. */
export function ignoreStrayClicks(): void {
  let first: Element | null = null;
  function click(event: MouseEvent): void {
    const button = event.target instanceof Element ? event.target.closest("button") : null;
    if (event.detail <= 1) first = button;
    else if (button && button !== first) {
      event.stopPropagation();
      event.preventDefault();
    }
  }
  addEventListener("click", click, { capture: true });
}

/** A dialog gives the focus back as it closes, so it has to close before anything else is given the focus. */
export function closeDialog(): void {
  document.querySelector<HTMLDialogElement>("dialog[open]")?.close();
}
