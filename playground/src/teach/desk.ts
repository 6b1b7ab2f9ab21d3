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
import { delivered, mayHoldUnit, type Delivery } from "./parcel";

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
  readonly download = signal<Delivery | null>(null);
  readonly marking = signal<Marking | null>(null);
  /** The one whose work is being looked at. */
  readonly student = signal<Student | null>(null);
  readonly gradebook = signal<File | null>(null);
  readonly isReading = signal(false);
  readonly refusals = signal<Partial<Record<Tray, Refusal>>>({});
  /** Each drop waits for the one before, so that a class finds the unit that was dropped just ahead of it. */
  private latest: Promise<unknown> = Promise.resolve();

  constructor(private readonly compiler: WebAssembly.Module) {}

  /** Says whether the files were for a teacher. If the desk `isInUse`, all files are. */
  take(chosen: Chosen[], isInUse: boolean, tray?: Tray): Promise<boolean> {
    const taking = this.latest.then(async () => {
      this.isReading.value = true;
      const isTaken = await this.sort(chosen, isInUse || this.isShown.value, tray);
      batch(() => ([this.isReading.value, this.isShown.value] = [false, this.isShown.value || isTaken]));
      return isTaken;
    });
    this.latest = taking;
    return taking;
  }

  /** With `isOne`, all of the download is one student's. */
  mark(isOne: boolean): void {
    const [unit, download] = [this.unit.value, this.download.value];
    this.marking.value?.end();
    this.student.value = null;
    this.marking.value = unit && download && new Marking(this.compiler, unit.delivery, download, isOne);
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

  private async sort(chosen: Chosen[], isInUse: boolean, tray?: Tray): Promise<boolean> {
    const [first] = chosen;
    if (isInUse && chosen.length === 1 && first instanceof File && /\.csv$/i.test(first.name)) {
      this.gradebook.value = first;
      return true;
    }
    let delivery: Delivery;
    try {
      if (!first || (!isInUse && !(await mayHoldUnit(chosen)))) return false;
      delivery = await delivered(chosen);
    } catch (error) {
      if (isInUse) this.refuse(tray ?? (this.unit.value ? "class" : "unit"), Refusal.of(error));
      return isInUse;
    }
    if (tray !== "class" && (await this.openUnit(delivery, isInUse && !tray && this.unit.value !== null))) return true;
    if (tray === "unit") {
      this.refuse("unit", Refusal.of(`${delivery.name} has no assignment file, such as assignment.toml`));
    } else if (isInUse) {
      this.refuse("class", undefined);
      this.download.value = delivery;
      this.mark(false);
    }
    return isInUse;
  }

  /** Says whether it was meant as a unit. One with a mistake also ends the earlier one, which it was to replace. */
  private async openUnit(delivery: Delivery, mayBeClass: boolean): Promise<boolean> {
    const core = new Core(this.compiler);
    const shown = await core.ask("openUnit", { parcel: delivery.parcel, mayBeClass }, delivery.bytes).catch(Refusal.of);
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
