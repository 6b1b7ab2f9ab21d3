// Drives the debugger, which is the terminal's: the page gives it orders and time, and draws what it gets back.

import { batch, effect, signal, untracked, type ReadonlySignal } from "@preact/signals";
import { sleep } from "../browser";
import { Core, Refusal } from "../core/core";
import type { Breakpoint, Control, MemoryWindow, Moment, Order, Place } from "../core/protocol";
import { startOf, type Program } from "../work/program";
import type { Workspace } from "../work/workspace";

const MILLISECONDS_BETWEEN_FRAMES = 25;
const RESTART_AFTER_AN_EDIT = 300;

export interface CacheShape {
  lines: number;
  words: number;
  ways: number;
  write: "through" | "back";
}

export const FIRST_CACHE: CacheShape = { lines: 8, words: 4, ways: 1, write: "through" };

interface Session {
  core: Core;
  program: Program;
  checks: boolean;
  cache: CacheShape | null;
  orders: Order[];
  /** Whether a request is on its way, and whether another has to follow it. */
  isBusy: boolean;
  isStale: boolean;
}

export class Debugging {
  readonly moment = signal<Moment | null>(null);
  readonly refusal = signal<Refusal | null>(null);
  /** Whether the moment is of the program as it is now. */
  readonly isCurrent = signal(false);
  /** The step that the slider was put at, until the run has got there. */
  readonly sought = signal<number | null>(null);
  /** Steps a second. */
  readonly speed = signal(5);
  readonly isHexadecimal = signal(false);
  /** The call stack has its room from the first call on, so that nothing moves about afterwards. */
  readonly hasHadCalls = signal(false);
  /** From when the program asks for input until it comes to rest. */
  readonly takesInput = signal(false);
  readonly unsent = signal("");
  readonly window = signal<MemoryWindow>({ columns: 10, asBars: false, at: "", page: null });
  /** What is to be watched or changed, as the user names it, while the boxes for that are open. */
  readonly subject = signal<string | null>(null);
  /** Whether the boxes for going to a line, and for stopping there, are open. */
  readonly isAiming = signal(false);
  /** The line that was last asked for by its number or its label. */
  readonly found = signal<Place | null>(null);
  /** Another cache means another run from the start. */
  readonly cache = signal<CacheShape | null>(null);
  private session: Session | null = null;
  /** They outlast a restart, but not their program. */
  private watches: string[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly compiler: WebAssembly.Module,
    private readonly breakpoints: ReadonlySignal<Breakpoint[]>,
    isShown: ReadonlySignal<boolean>,
  ) {
    effect(() => {
      const [program, checks, { session }] = [workspace.program.value, workspace.checks.value, this];
      const cache = this.cache.value;
      if (session?.program === program && session.checks === checks && session.cache === cache) {
        if (!isShown.value) untracked(() => this.order("pause"));
        return;
      }
      this.end();
      if (!isShown.value) return void (this.moment.value = null);
      const timer = setTimeout(() => this.session || this.start([]), this.moment.peek() ? RESTART_AFTER_AN_EDIT : 0);
      return () => clearTimeout(timer);
    });
    effect(() => {
      void [workspace.openings.value, workspace.language.value];
      [this.watches, this.subject.value] = [[], null];
      this.window.value = { ...this.window.peek(), at: "", page: null };
    });
    effect(() => {
      this.choices();
      untracked(() => this.refresh());
    });
  }

  async start(first: Order[]): Promise<void> {
    this.end();
    // The pause clears what is said about each watch.
    const orders: Order[] = [...this.watches.map((toggleWatch) => ({ toggleWatch })), "pause", ...first];
    const [program, checks] = [this.workspace.program.value, this.workspace.checks.value];
    const cache = this.cache.value;
    const session = { core: new Core(this.compiler), program, checks, cache, orders, isBusy: true, isStale: true };
    [this.session, this.hasHadCalls.value] = [session, false];
    try {
      const shape = cache && Object.entries(cache).map(([name, value]) => `${name}=${value}`);
      await session.core.ask("debug", { ...startOf(program, checks), cache: shape?.join(",") });
      await this.follow(session);
    } catch (error) {
      this.fail(error);
    }
  }

  order(order: Order): void {
    this.session?.orders.push(order);
    this.sought.value = null;
    this.refresh();
  }

  /** A slider asks for many steps on its way, of which only the last matters. */
  seek(step: number): void {
    const last = this.session?.orders.at(-1);
    if (typeof last === "object" && "goToStep" in last) this.session?.orders.pop();
    this.order({ goToStep: step });
    this.sought.value = step;
  }

  private choices(): Omit<Control, "orders" | "milliseconds"> {
    return {
      breakpoints: this.breakpoints.value,
      speed: this.speed.value,
      isHexadecimal: this.isHexadecimal.value,
      memory: this.window.value,
    };
  }

  private refresh(): void {
    const { session } = this;
    if (!session) return;
    session.isStale = true;
    if (!session.isBusy) this.follow(session).catch((error) => this.fail(error));
  }

  /** Asks again and again, until nothing more will change by itself. If it fails, the session stays busy for good. */
  private async follow(session: Session): Promise<void> {
    session.isBusy = true;
    for (let before = performance.now(); session.isStale;) {
      const now = performance.now();
      const control = { ...this.choices(), orders: session.orders.splice(0), milliseconds: Math.round(now - before) };
      [before, session.isStale] = [now, false];
      const moment = await session.core.ask("control", control);
      this.watches = moment.watches;
      moment.memory ??= this.moment.value?.memory ?? null;
      batch(() => {
        [this.moment.value, this.refusal.value, this.isCurrent.value] = [moment, null, true];
        if (moment.motion === "waiting" || moment.motion === "paused")
          this.takesInput.value = moment.motion === "waiting";
        if (moment.found) this.found.value = moment.found;
        if (moment.depth > 0) this.hasHadCalls.value = true;
        if (moment.motion !== "running" && !session.isStale) this.sought.value = null;
      });
      session.isStale ||= moment.isScouting || ["playing", "running"].includes(moment.motion);
      if (moment.motion === "playing") await sleep(MILLISECONDS_BETWEEN_FRAMES);
    }
    session.isBusy = false;
  }

  private fail(error: unknown): void {
    batch(() => ([this.moment.value, this.refusal.value] = [null, Refusal.of(error)]));
  }

  private end(): void {
    this.session?.core.end();
    this.session = null;
    [this.isCurrent.value, this.sought.value, this.takesInput.value] = [false, null, false];
    this.unsent.value = "";
  }
}
