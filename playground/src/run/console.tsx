// The view of a run.

import type { JSX } from "preact";
import type { Page } from "../page";
import { Button, Switch } from "../ui/controls";
import { counted, described, spelt } from "../ui/prose";
import { Options } from "./options";
import { Log, Prompt, Unread } from "./terminal";

export function Console({ page }: { page: Page }): JSX.Element {
  const { runner, workspace } = page;
  const phase = runner.phase.value;
  return (
    <>
      {phase.is === "idle" && (
        <p class="welcome">
          Press <b>Run</b>, and what the program prints appears here.
        </p>
      )}
      <Log excerpt={runner.excerpt.value} isBusy={phase.is === "running"} />
      <Unread text={runner.typedAhead.value.map(({ text }) => text).join("")} />
      {runner.takesInput.value && <Prompt text={runner.unsent} onGive={(typed) => runner.give(typed)} />}
      <div class="outcome" role="status">
        <Outcome page={page} />
      </div>
      <Options workspace={workspace}>
        <Switch
          label="Count each line"
          hint="After Run, the margin shows how often each line ran"
          isOn={runner.isCounting.value}
          onChange={(isOn) => (runner.isCounting.value = isOn)}
        />
      </Options>
    </>
  );
}

function Outcome({ page }: { page: Page }): JSX.Element | null {
  const { runner, workspace } = page;
  const [phase, steps] = [runner.phase.value, counted(runner.steps.value, "step")];
  switch (phase.is) {
    case "idle":
      return null;
    case "running":
      return (
        <p class="state busy">
          Running <span aria-hidden="true">{steps}</span>
        </p>
      );
    case "waiting":
      return <p class="state busy">The program is waiting for input.</p>;
    case "stopped":
      return <p class="state">Stopped after {steps}.</p>;
    case "refused": {
      const { suggestion } = phase.refusal;
      const other = suggestion && runner.isCurrent.value && workspace.languageNamed(suggestion);
      return (
        <>
          <p class="state bad">It could not be run.</p>
          {other && <Button label={`Try it as ${other.title}`} onClick={() => page.runAs(other.name)} />}
        </>
      );
    }
    case "ended": {
      const { fault, status } = phase.end;
      if (!fault) {
        return <p class="state good">{`Finished in ${steps}${status === 0 ? "" : `, with status ${status}`}.`}</p>;
      }
      const place = fault.place ? ` at ${described(fault.place, workspace.program.value.files[0].name)}` : "";
      return (
        <>
          <p class="state bad">{`A fault${place}, in step ${spelt(runner.steps.value)}.`}</p>
          {runner.isCurrent.value && (
            <Button icon="back" label="Step back from the fault" onClick={() => page.debugTheFault()} />
          )}
        </>
      );
    }
  }
}
