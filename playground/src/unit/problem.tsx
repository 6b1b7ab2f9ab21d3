// The view of a hand-out's problem: what to do, and how the answer did when it was checked.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Page } from "../page";
import { Button } from "../ui/controls";
import { counted } from "../ui/prose";
import { Cases, Rules } from "./cases";
import { hasPassed } from "./checker";
import type { Handout } from "./handout";
import { Markdown } from "./markdown";

export function ProblemView({ page }: { page: Page }): JSX.Element | null {
  return page.handout && <Sheet key={page.handout.current.value.key} page={page} handout={page.handout} />;
}

function Sheet({ page, handout }: { page: Page; handout: Handout }): JSX.Element {
  const { unit, checker } = handout;
  const answer = handout.current.value;
  const { title, statement, rules, cases, furtherCases } = answer.problem;
  const [isBusy, verdict] = [checker.busyWith.value === answer, checker.verdictOn(answer)];
  const results = useRef<HTMLElement>(null);
  // Once when the check starts, and again when its results have their height.
  const wasBusy = useRef(false);
  useLayoutEffect(() => {
    if (isBusy || wasBusy.current) results.current?.scrollIntoView({ block: "nearest" });
    wasBusy.current = isBusy;
  }, [isBusy]);
  return (
    <div class="sheet" tabIndex={0} role="group" aria-label={title}>
      <h2>{title}</h2>
      {statement && <Markdown text={statement} />}
      {unit.statement && <Markdown text={unit.statement} />}
      <Rules rules={rules} />
      <section ref={results} class="stack" aria-label="Cases">
        <div class="row summary" role="status">
          <Summary handout={handout} />
        </div>
        <div class={verdict && (isBusy || !verdict.isCurrent) ? "stack outdated" : "stack"}>
          <Cases cases={cases} attempt={verdict?.attempt} onDebug={(number) => page.debugCase(number)} />
        </div>
        {furtherCases > 0 && (
          <p class="quiet">Your teacher also has {counted(furtherCases, "case")} that you cannot see.</p>
        )}
      </section>
      {answer.isTouched && handout.isAnswering.value && (
        <div>
          <Button icon="restart" label="Start again" onClick={() => handout.startAgain()} />
        </div>
      )}
    </div>
  );
}

function Summary({ handout }: { handout: Handout }): JSX.Element {
  const { checker, answers } = handout;
  const answer = handout.current.value;
  const verdict = checker.verdictOn(answer);
  if (checker.busyWith.value === answer) {
    return (
      <>
        <p class="state busy">Checking</p>
        <Button icon="stop" label="Stop checking" onClick={() => checker.stop()} />
      </>
    );
  }
  if (!verdict) return <p class="quiet">Press Check to try your program on these cases.</p>;
  if (!verdict.isCurrent) return <p class="state">Your program has changed since this check.</p>;
  const { refusal, cases } = verdict.attempt;
  if (refusal !== null) return <p class="state bad">Your program could not be tried.</p>;
  const passes = cases.filter(hasPassed).length;
  if (passes < cases.length)
    return <p class="state bad">{`It passes ${passes} of ${counted(cases.length, "case")}.`}</p>;
  const next = [...answers.slice(answers.indexOf(answer) + 1), ...answers].find((other) => !checker.isDone(other));
  const news = cases.length > 0 ? "It passes every case here." : "It has no errors, and breaks no rule.";
  return (
    <>
      <p class="state good">{next ? news : `${news} Every problem is done, so press Hand in.`}</p>
      {next && next !== answer && <Button icon="forward" label="Next problem" onClick={() => handout.choose(next)} />}
    </>
  );
}
