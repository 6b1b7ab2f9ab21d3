// The teacher's view: a tray for the unit, and one for the class.

import type { ComponentChildren, JSX } from "preact";
import type { Page } from "../page";
import { FileButton } from "../ui/controls";
import { Detail } from "../unit/cases";
import { ClassView } from "./class-view";
import type { Desk, Tray } from "./desk";
import { UnitView } from "./unit-view";

export function DeskView({ page, desk }: { page: Page; desk: Desk }): JSX.Element {
  const [unit, marking, download] = [desk.unit.value, desk.marking.value, desk.handedIn.value];
  return (
    <div class="desk">
      <TrayView page={page} desk={desk} tray="unit" title="The unit" name={unit?.delivery.name}>
        {unit ? (
          <UnitView desk={desk} unit={unit.shown} />
        ) : (
          <p class="invitation">
            Drop a unit here, as a folder or a zip: its <code>assignment.toml</code>, with the starters and solutions.
            The page checks it, and makes the hand-out for your students.
          </p>
        )}
      </TrayView>
      <TrayView page={page} desk={desk} tray="class" title="The class" name={download?.name}>
        {unit && marking ? (
          <ClassView page={page} desk={desk} unit={unit.shown} marking={marking} />
        ) : (
          <p class="invitation">
            {download
              ? "This will be marked as soon as there is a unit."
              : "Drop your course site's download here, as it is, or a folder of what was handed in."}{" "}
            Nothing leaves this computer, and the page stores none of it.
          </p>
        )}
      </TrayView>
    </div>
  );
}

interface TrayProps {
  page: Page;
  desk: Desk;
  tray: Tray;
  title: string;
  /** Of what is in it. */
  name?: string;
  children: ComponentChildren;
}

function TrayView({ page, desk, tray, title, name, children }: TrayProps): JSX.Element {
  const refusal = desk.refusals.value[tray];
  return (
    <section class="pane tray" aria-label={title} aria-busy={desk.isReading.value}>
      <div class="row heading">
        <h2>
          {title} <span class="quiet">{desk.isReading.value ? "Reading…" : name}</span>
        </h2>
        <FileButton icon="open" label="Choose a folder" isFolder onChoose={(files) => page.openFiles(files, tray)} />
        <FileButton icon="open" label="Choose files" onChoose={(files) => page.openFiles(files, tray)} />
      </div>
      <div class="stack" role="alert">
        {refusal && <Detail text={refusal.report} isFailure />}
      </div>
      {children}
    </section>
  );
}
