// A unit's own check, as `gfsc grade` makes it when nothing is handed in.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Problem, Proof, Unit } from "../core/protocol";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Prose, counted } from "../ui/prose";
import { Cases, Detail, Rules } from "../unit/cases";
import { Markdown } from "../unit/markdown";
import type { Desk } from "./desk";

export function UnitView({ desk, unit }: { desk: Desk; unit: Unit }): JSX.Element {
  const proofs = desk.proofs.value;
  const cases = unit.problems.flatMap((problem) => problem.cases).length;
  return (
    <>
      <div>
        <h3>{unit.name}</h3>
        <p class="quiet">
          {counted(unit.problems.length, "problem")}, with {counted(cases, "case")} worth {unit.possible} in all
        </p>
      </div>
      <div class="row summary" role="status">
        <Finding proofs={proofs} />
        <Button
          icon="download"
          label="Save the hand-out"
          isMain
          isIdle={unit.obstacle !== null}
          onClick={() => desk.saveHandout()}
        />
      </div>
      {unit.obstacle && <Detail text={`It cannot be handed out: ${unit.obstacle}`} isFailure />}
      {unit.isStudentsCopy && (
        <p class="problem">
          This is the students' copy, which has no hidden case, and which they can change. To mark, drop your own unit.
        </p>
      )}
      {!unit.hasTitle && (
        <p class="quiet">
          <Prose text="It has no `title`. Give it one, since students' browsers keep their work under that." />
        </p>
      )}
      <div>
        {unit.problems.map((problem, number) => (
          <ProblemCheck key={problem.name} problem={problem} proof={proofs?.[number]} />
        ))}
      </div>
    </>
  );
}

function Finding({ proofs }: { proofs: Proof[] | null }): JSX.Element {
  if (!proofs) return <p class="state busy">Checking</p>;
  const failed = proofs.filter(({ holds }) => !holds).length;
  if (failed === 0) return <p class="state good">No mistake was found.</p>;
  return <p class="state bad">{`${counted(failed, "problem")} ${failed === 1 ? "has" : "have"} to be mended.`}</p>;
}

function ProblemCheck({ problem, proof }: { problem: Problem; proof?: Proof }): JSX.Element {
  const isOpen = useSignal(false);
  return (
    <div class={proof?.holds === false ? "proof failed" : "proof passed"}>
      <details onToggle={(event) => (isOpen.value = event.currentTarget.open)}>
        <summary>
          <b>{problem.title}</b> <span class="quiet">{counted(problem.possible, "point")}</span>
          {proof && <Icon name={proof.holds ? "tick" : "close"} />}
        </summary>
        {isOpen.value && (
          <div class="stack">
            {problem.statement && <Markdown text={problem.statement} />}
            <Rules rules={problem.rules} />
            <Cases cases={problem.cases} />
          </div>
        )}
      </details>
      {proof && <Detail text={proof.findings} isFailure={!proof.holds} />}
    </div>
  );
}
