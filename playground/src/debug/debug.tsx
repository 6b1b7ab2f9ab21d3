// The view of the debugger.

import type { JSX } from "preact";
import type { Moment, Order } from "../core/protocol";
import type { Page } from "../page";
import { Options } from "../run/options";
import { Log, Prompt, Unread } from "../run/terminal";
import { AT_REST, IN_MOTION, Transcript } from "../run/transcript";
import { Button, Select, Switch } from "../ui/controls";
import { Prose, described, spelt } from "../ui/prose";
import { Cache } from "./cache";
import { FIRST_CACHE } from "./debugging";
import { Intervene, Watches } from "./intervene";
import { Memory } from "./memory";
import { Calls, Registers } from "./registers";
import { Aim, Occasions } from "./stops";

/** Each is one of the debugger's own. */
const SPEEDS = Object.fromEntries(
  [1, 2, 5, 10, 20, 50, 100, 500, 2000, 10000].map((speed) => [speed, `${spelt(speed)}/s`]),
);

interface Props {
  page: Page;
  moment: Moment;
}

export function Debug({ page }: { page: Page }): JSX.Element {
  const { debugging, workspace } = page;
  const [moment, refusal] = [debugging.moment.value, debugging.refusal.value];
  const isMoving = moment?.motion === "running" || moment?.motion === "playing";
  const transcript = new Transcript();
  for (const passage of moment?.output ?? []) {
    if ("typed" in passage) transcript.add("typed", passage.typed);
    else transcript.add("output", passage.output);
  }
  transcript.addReport(moment?.end?.report ?? refusal?.report ?? "");
  const excerpt = transcript.latest(isMoving ? IN_MOTION : AT_REST);
  excerpt.isCut ||= moment?.isOutputCut ?? false;
  return (
    <>
      {moment && (
        <>
          <Transport page={page} moment={moment} />
          <div class="machine" role="group" aria-label="The machine" tabIndex={0}>
            <Watches debugging={debugging} names={moment.watches} />
            <Occasions page={page} occasions={moment.occasions} />
            <Registers debugging={debugging} moment={moment} />
            {moment.cache && <Cache debugging={debugging} view={moment.cache} />}
            <div class="lower">
              {moment.memory && <Memory debugging={debugging} memory={moment.memory} />}
              <Calls page={page} moment={moment} />
            </div>
          </div>
        </>
      )}
      <div class={!moment ? "drawer whole" : excerpt.pieces.length > 0 ? "drawer" : "drawer empty"}>
        {moment && <h2>Output</h2>}
        <Log excerpt={excerpt} isBusy={isMoving} />
        {moment?.unread && (
          <Unread text={moment.unread.text + (moment.unread.isTheLast ? " (the end)" : "")}>
            <Button
              label="Take it back"
              hint="Type something else in its place"
              onClick={() => debugging.order("takeBack")}
            />
          </Unread>
        )}
        {debugging.takesInput.value && <Prompt text={debugging.unsent} onGive={(give) => debugging.order({ give })} />}
      </div>
      <Options workspace={workspace}>
        <Switch
          label="Cache"
          hint="Show a data cache, with its hits and misses"
          isOn={debugging.cache.value !== null}
          onChange={(isOn) => (debugging.cache.value = isOn ? FIRST_CACHE : null)}
        />
      </Options>
    </>
  );
}

function Transport({ page, moment }: Props): JSX.Element {
  const { debugging, editor } = page;
  const { step, lastStep, motion, end, depth } = moment;
  const subject = debugging.subject.value;
  const ordering = (order: Order) => () => debugging.order(order);
  const [isAtStart, hasEnded, isMoving] = [step === 0, end !== null, motion === "playing" || motion === "running"];
  return (
    <div class="transport">
      <div class="row">
        <div class="joined" role="group" aria-label="Move through the steps">
          <Button
            icon="toStart"
            label="Continue backward"
            isBare
            isIdle={isAtStart}
            onClick={ordering("continueBack")}
          />
          <Button icon="back" label="Back" isIdle={isAtStart} onClick={ordering("stepBack")} />
          <Button icon="forward" label="Step" isIdle={hasEnded} onClick={ordering("step")} />
          <Button icon="toEnd" label="Continue" isBare isIdle={hasEnded} onClick={ordering("continue")} />
        </div>
        <div class="joined" role="group" aria-label="Play">
          <Button
            icon={isMoving ? "pause" : "play"}
            label={isMoving ? "Pause" : "Play"}
            isIdle={hasEnded}
            onClick={ordering(isMoving ? "pause" : "play")}
          />
          <Select
            label="Steps a second"
            options={SPEEDS}
            chosen={String(debugging.speed.value)}
            onChoose={(speed) => (debugging.speed.value = Number(speed))}
          />
        </div>
        <div class="row tight tools">
          <Button
            icon="restart"
            label="Restart"
            hint="Restart, and forget what was typed"
            isBare
            onClick={() => debugging.start([])}
          />
          <Button icon="over" label="Go over a call" isBare isIdle={hasEnded} onClick={ordering("stepOver")} />
          <Button
            icon="out"
            label="Finish this routine"
            isBare
            isIdle={hasEnded || depth === 0}
            onClick={ordering("stepOut")}
          />
          <Button
            icon="breakpoint"
            label="Set or clear a breakpoint at the cursor"
            hint="A breakpoint at the cursor (Ctrl+B or F9), or click a line's number"
            isBare
            onClick={() => editor.toggleBreakpoint()}
          />
          <Button
            icon="find"
            label="Go to a line, or stop on a condition"
            isBare
            isExpanded={debugging.isAiming.value}
            onClick={() => (debugging.isAiming.value = !debugging.isAiming.value)}
          />
          <Button
            icon="watch"
            label="Watch or change a value"
            hint="Watch or change a value, or right-click one"
            isBare
            isExpanded={subject !== null}
            onClick={() => (debugging.subject.value = subject === null ? "" : null)}
          />
        </div>
      </div>
      {debugging.isAiming.value && <Aim page={page} />}
      {subject !== null && <Intervene debugging={debugging} subject={subject} />}
      <label class="slider">
        <input
          type="range"
          aria-label="Steps taken"
          min={0}
          max={lastStep}
          value={debugging.sought.value ?? step}
          onInput={(event) => debugging.seek(event.currentTarget.valueAsNumber)}
        />
        <span aria-hidden="true">
          {spelt(step)} of {spelt(lastStep)}
          {moment.isLastStepTheEnd ? "" : "+"}
        </span>
      </label>
      <p class={end?.fault && !moment.notice ? "news bad" : "news"} role="status" aria-busy={isMoving}>
        <Prose text={news({ page, moment })} />
      </p>
    </div>
  );
}

function news({ page, moment: { notice, end, motion, place, landing, step } }: Props): string {
  const file = page.workspace.shown.value;
  if (notice) return notice;
  if (end?.fault) return `Fault: ${end.fault.text}`;
  if (end) return `The program has ended, with status ${end.status}.`;
  if (motion === "waiting") return "The program is waiting for input.";
  if (motion === "running") return "Running.";
  if (!place) return "The next instruction is not one of the source's.";
  if (step === 0) return "Step through the program, or play it. Click a value to go back to what wrote it.";
  return `Next: ${described(place, file)}${landing ? `, which goes to ${described(landing, file)}` : ""}.`;
}
