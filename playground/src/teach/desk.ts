// The teacher's side of the page: one unit, and one class. None of it is stored, and it ends with the window.

import { batch, signal } from "@preact/signals";
import { strToU8 } from "fflate";
import { download } from "../browser";
import { Core, Refusal } from "../core/core";
import type { Proof, Unit } from "../core/protocol";
import type { Chosen } from "../work/dropped";
import { asFileName } from "../work/paths";
import { Marking, type Student } from "./marking";
import { ownPage } from "./own-page";
import { delivered, isContainer, mayBeTeachers, type Delivery } from "./parcel";

/** What the teacher has said that some files are, by the button that chose them. */
export type Tray = "unit" | "class";

interface OpenUnit {
  shown: Unit;
  delivery: Delivery;
  core: Core;
}

export class Desk {
  readonly isShown = signal(false);
  readonly unit = signal<OpenUnit | null>(null);
  /** They come a little after the unit. */
  readonly proofs = signal<Proof[] | null>(null);
  /** It waits here if it comes before the unit, and is marked again if the unit is replaced. */
  readonly handedIn = signal<Delivery | null>(null);
  readonly marking = signal<Marking | null>(null);
  /** The one whose work is being looked at. */
  readonly student = signal<Student | null>(null);
  readonly gradebook = signal<File | null>(null);
  readonly isReading = signal(false);
  readonly refusals = signal<Partial<Record<Tray, Refusal>>>({});
  /** Each drop waits for the one before, so that a class finds the unit that was dropped just ahead of it. */
  private latest: Promise<unknown> = Promise.resolve();

  constructor(private readonly compiler: WebAssembly.Module) {}

  /** Says whether the files were for a teacher. */
  take(chosen: Chosen[], tray?: Tray): Promise<boolean> {
    const taking = this.latest.then(async () => {
      this.isReading.value = true;
      const isTaken = await this.place(chosen, tray).finally(() => (this.isReading.value = false));
      if (isTaken) this.isShown.value = true;
      return isTaken;
    });
    this.latest = taking.catch(() => undefined);
    return taking;
  }

  /** With `isOne`, all that was handed in is one student's. */
  mark(isOne: boolean): void {
    const [unit, handedIn] = [this.unit.value, this.handedIn.value];
    this.marking.value?.end();
    this.student.value = null;
    this.marking.value = unit && handedIn && new Marking(this.compiler, unit.delivery, handedIn, isOne);
  }

  async saveHandout(): Promise<void> {
    const unit = this.unit.value;
    if (!unit) return;
    try {
      const page = await unit.core.ask("makeHandout", null, strToU8(ownPage()));
      download(`${asFileName(unit.shown.name)}.html`, strToU8(page));
    } catch (error) {
      this.refuse("unit", Refusal.of(error));
    }
  }

  /** A unit is known by its assignment file, wherever it is dropped. A class is whatever else is meant for the desk. */
  private async place(chosen: Chosen[], tray?: Tray): Promise<boolean> {
    const only = chosen.length === 1 ? chosen[0] : undefined;
    const unit = this.unit.value?.shown;
    const isGradebook = only instanceof File && /\.csv$/i.test(only.name);
    // In the editor, a loose file is a program or its input. A class that was opened there would be stored.
    const isForDesk = this.isShown.value || (unit !== undefined && (isGradebook || chosen.some(isContainer)));
    if (isForDesk && isGradebook) {
      this.gradebook.value = only;
      return true;
    }
    let delivery: Delivery;
    try {
      if (chosen.length === 0 || (!isForDesk && !mayBeTeachers(chosen))) return false;
      delivery = await delivered(chosen);
    } catch (error) {
      if (isForDesk) this.refuse(tray ?? (unit ? "class" : "unit"), Refusal.of(error));
      return isForDesk;
    }
    if (tray !== "class" && (await this.openUnit(delivery, tray ? null : (unit?.file ?? null)))) return true;
    if (tray === "unit") {
      this.refuse("unit", Refusal.of(`${delivery.name} has no assignment file, such as assignment.toml`));
      return true;
    }
    if (!isForDesk && !(await this.isClass(delivery))) return false;
    this.refuse("class", undefined);
    this.handedIn.value = delivery;
    this.mark(false);
    return true;
  }

  private async isClass({ parcel, bytes }: Delivery): Promise<boolean> {
    const core = new Core(this.compiler);
    const isClass = await core.ask("isClass", parcel, bytes).catch(() => false);
    core.end();
    return isClass;
  }

  /** Says whether it was meant as a unit. One with a mistake also ends the earlier one, which it was to replace. */
  private async openUnit(delivery: Delivery, open: string | null): Promise<boolean> {
    const core = new Core(this.compiler);
    const shown = await core.ask("openUnit", { parcel: delivery.parcel, open }, delivery.bytes).catch(Refusal.of);
    if (!shown || shown instanceof Refusal) core.end();
    if (!shown) return false;
    this.unit.value?.core.end();
    batch(() => {
      this.refuse("unit", shown instanceof Refusal ? shown : undefined);
      [this.unit.value, this.proofs.value] = [shown instanceof Refusal ? null : { shown, delivery, core }, null];
      this.mark(this.marking.value?.isOne ?? false);
    });
    if (this.unit.value) {
      core.ask("prove", null).then(
        (proofs) => (this.proofs.value = proofs),
        (error) => this.refuse("unit", Refusal.of(error)),
      );
    }
    return true;
  }

  private refuse(tray: Tray, refusal: Refusal | undefined): void {
    this.refusals.value = { ...this.refusals.value, [tray]: refusal };
  }
}
