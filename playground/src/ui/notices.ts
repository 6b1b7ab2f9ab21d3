// One message at a time, at the foot of the page.

import { signal } from "@preact/signals";

const SHOWN_FOR = 6000;

export interface Action {
  label: string;
  act: () => void;
}

interface Notice {
  text: string;
  isWarning: boolean;
  action?: Action;
}

class Notices {
  readonly current = signal<Notice | null>(null);

  /** It goes by itself. */
  say(text: string): void {
    const notice = (this.current.value = { text, isWarning: false });
    setTimeout(() => this.current.value === notice && this.dismiss(), SHOWN_FOR);
  }

  /** This and a warning stay until they are dismissed. */
  offer(text: string, action?: Action): void {
    this.current.value = { text, isWarning: false, action };
  }

  warn(text: string): void {
    this.current.value = { text, isWarning: true };
  }

  dismiss(): void {
    this.current.value = null;
  }
}

export const notices = new Notices();
