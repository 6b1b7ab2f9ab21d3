// Messages at the foot of the page. Each is tied to its cause, and goes when that does.

import { effect, signal, untracked } from "@preact/signals";

const BRIEF_MILLISECONDS = 6000;

/** A notice replaces any other on its topic. */
export type Topic =
  "storage" | "window" | "link" | "files" | "undo" | "format" | "executable" | "input" | "saving" | `removed ${string}`;

export interface Action {
  label: string;
  act: () => void;
}

export interface Notice {
  topic: Topic;
  text: string;
  /** Whether it is still true. It may read signals, and the notice goes for good once it says no. */
  holds: () => boolean;
  /** Without one, it stays until it no longer holds or is dismissed. A brief notice also goes by itself. */
  tone?: "warning" | "brief";
  action?: Action;
}

class Notices {
  readonly current = signal<Notice[]>([]);

  constructor() {
    effect(() => {
      const lapsed = this.current.value.filter(({ holds }) => !holds());
      untracked(() => lapsed.forEach((notice) => this.dismiss(notice)));
    });
  }

  show(notice: Notice): void {
    this.current.value = [...this.current.peek().filter(({ topic }) => topic !== notice.topic), notice];
    if (notice.tone === "brief") setTimeout(() => this.dismiss(notice), BRIEF_MILLISECONDS);
  }

  dismiss(notice: Notice): void {
    this.current.value = this.current.peek().filter((other) => other !== notice);
  }

  withdraw(topic: Topic): void {
    this.current.value = this.current.peek().filter((notice) => notice.topic !== topic);
  }
}

export const notices = new Notices();
