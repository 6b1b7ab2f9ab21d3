// Marks one class against one unit, in several workers. `src/web/class.rs` in the crate is the other side.

import { batch, signal, type Signal } from "@preact/signals";
import { Core, Refusal } from "../core/core";
import type { AnswerTo, Given, Kind, Mark, Reports } from "../core/protocol";
import type { Delivery } from "./parcel";

/** In milliseconds. A student who takes longer goes to the end of the queue, so that endless programs hold up nobody. */
const PATIENCE = 1000;
const MOST_WORKERS = 6;
/** Each worker has a copy of the class. */
const MOST_COPIED_BYTES = 512 << 20;

export interface Student {
  number: number;
  name: string;
  mark: Signal<Mark | null>;
}

export class Marking {
  /** There are none until the class has been read. */
  readonly students = signal<Student[] | null>(null);
  readonly marked = signal(0);
  readonly isRunning = signal(true);
  /** Whether all who are left have programs that run for long. */
  readonly isOnSlowOnes = signal(false);
  /** They come when everybody has a mark, so that none can be saved with a student missing. */
  readonly reports = signal<Reports | null>(null);
  readonly failure = signal<Refusal | null>(null);
  /** It runs no student's program, so it is always free to answer. */
  private readonly clerk: Core;
  private readonly workers = new Set<Core>();
  private readonly slow = new Set<Student>();

  constructor(
    private readonly compiler: WebAssembly.Module,
    private readonly unit: Delivery,
    readonly download: Delivery,
    readonly isOne: boolean,
  ) {
    this.clerk = new Core(compiler);
    void this.start().catch((error) => this.fail(error));
  }

  get records(): string[] {
    return (this.students.peek() ?? []).flatMap(({ mark }) => mark.peek()?.record ?? []);
  }

  /** Asks the clerk. A request that fails may have cost it its instance, so it is then given the class again. */
  async ask<Name extends Kind>(kind: Name, given: Given<Name>, attachment?: Uint8Array): Promise<AnswerTo<Name>> {
    try {
      return await this.clerk.ask(kind, given, attachment);
    } catch (error) {
      if (!(await this.clerk.ask("report", []).catch(() => null))) await this.prepare(this.clerk);
      throw error;
    }
  }

  /** Goes on with whoever has no mark yet. */
  resume(): void {
    const students = this.students.value;
    if (students) this.markAll(students).catch((error) => this.fail(error));
    [this.isRunning.value, this.failure.value] = [true, null];
  }

  stop(): void {
    for (const worker of this.workers) worker.end();
    this.workers.clear();
    this.isRunning.value = false;
  }

  end(): void {
    this.stop();
    this.clerk.end();
  }

  private async start(): Promise<void> {
    const names = await this.prepare(this.clerk);
    this.students.value = names.map((name, number) => ({ number, name, mark: signal(null) }));
    if (this.isRunning.value) this.resume();
  }

  /** Gives the students' names. */
  private async prepare(core: Core): Promise<string[]> {
    await core.ask("openUnit", { parcel: this.unit.parcel, open: null }, this.unit.bytes);
    return core.ask("openClass", { parcel: this.download.parcel, isOne: this.isOne }, this.download.bytes);
  }

  private async markAll(students: Student[]): Promise<void> {
    const queue = students.filter(({ mark }) => !mark.peek());
    queue.sort((first, second) => Number(this.slow.has(first)) - Number(this.slow.has(second)));
    const copies = Math.max(1, Math.floor(MOST_COPIED_BYTES / (this.download.bytes.length + 1)));
    const count = Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS, copies, queue.length);
    await Promise.all(Array.from({ length: count }, () => this.workThrough(queue)));
    const reports = await this.ask("report", this.records);
    batch(() => ([this.reports.value, this.isRunning.value] = [reports, false]));
  }

  private async workThrough(queue: Student[]): Promise<void> {
    const worker = new Core(this.compiler);
    this.workers.add(worker);
    await this.prepare(worker);
    for (let student; (student = queue.shift());) {
      this.isOnSlowOnes.value = this.slow.has(student);
      // Where most are slow it is the cases that take long, and starting twice would only waste time.
      const isWorthDeferring = !this.slow.has(student) && this.slow.size <= this.marked.value + MOST_WORKERS;
      const mark = await this.markOne(worker, student, isWorthDeferring ? PATIENCE : null);
      if (mark) {
        batch(() => ([student.mark.value, this.marked.value] = [mark, this.marked.value + 1]));
      } else {
        this.slow.add(student);
        queue.push(student);
      }
    }
    worker.end();
    this.workers.delete(worker);
  }

  private async markOne(worker: Core, { number: student }: Student, patience: number | null): Promise<Mark | null> {
    try {
      return await worker.ask("mark", { student, patience });
    } catch (error) {
      // The worker has thrown its instance away.
      await this.prepare(worker);
      return worker.ask("giveUp", { student, why: Refusal.of(error).message });
    }
  }

  private fail(error: unknown): void {
    this.stop();
    this.failure.value = Refusal.of(error);
  }
}
