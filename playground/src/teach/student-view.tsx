// One student's programs, and how each did.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Refusal } from "../core/core";
import type { MarkedAnswer, Source, Unit } from "../core/protocol";
import type { Page } from "../page";
import { Button, Dialog } from "../ui/controls";
import { Cases, Detail } from "../unit/cases";
import type { Desk } from "./desk";
import type { Marking, Student } from "./marking";

/** Of a program that is shown here, in characters. The editor has all of it. */
const LONGEST = 20_000;

interface Props {
  page: Page;
  desk: Desk;
  unit: Unit;
  marking: Marking;
  student: Student;
}

export function StudentDialog(props: Props): JSX.Element | null {
  const { desk, unit, student } = props;
  const mark = student.mark.value;
  if (!mark) return null;
  // The dialog also closes when the editor takes the desk's place, and is then to be here on the way back.
  const close = (): unknown => desk.isShown.value && (desk.student.value = null);
  return (
    <Dialog title={`${student.name}: ${mark.score} of ${unit.possible}`} isWide onClose={close}>
      <div class="stack">
        {mark.notes.length > 0 && <Detail text={mark.notes.join("\n")} />}
        {mark.answers.map((answer, problem) => (
          <AnswerView key={problem} {...props} answer={answer} problem={problem} />
        ))}
      </div>
    </Dialog>
  );
}

function AnswerView(props: Props & { answer: MarkedAnswer; problem: number }): JSX.Element {
  const { page, unit, marking, student, answer, problem } = props;
  const { title, possible, cases } = unit.problems[problem]!;
  const [source, refusal] = [useSignal<Source | null>(null), useSignal<Refusal | null>(null)];
  const refuse = (error: unknown): unknown => (refusal.value = Refusal.of(error));
  useEffect(() => {
    if (answer.program === null) return;
    const given = { student: student.number, problem, path: answer.program };
    marking.ask("work", given).then((found) => (source.value = found), refuse);
  }, [answer]);

  async function debug(program: Source, number: number): Promise<void> {
    const { checks, ...staging } = await marking.ask("stageCase", { problem, case: number, program });
    page.debugStudent(student.name, { ...program, ...staging }, checks);
  }

  const program = source.value;
  const text = program?.files[0].text ?? "";
  const firstFailure = Math.max(
    0,
    answer.attempt.cases.findIndex(({ verdict }) => verdict !== "pass"),
  );
  return (
    <details class="answer" open={(answer.program !== null && answer.score < possible) || unit.problems.length === 1}>
      <summary>
        <b>{title}</b> {`${answer.score} of ${possible}`} <span class="quiet">{answer.program ?? "No program"}</span>
      </summary>
      {refusal.value && <Detail text={refusal.value.report} isFailure />}
      {program && (
        <div class="beside">
          <div class="stack">
            <ol class="lines" aria-label="Program">
              {text
                .slice(0, LONGEST)
                .trimEnd()
                .split("\n")
                .map((line, index) => (
                  <li key={index}>{line}</li>
                ))}
            </ol>
            {cases.length > 0 && (
              <div>
                <Button
                  label={text.length > LONGEST ? "Open all of it" : "Open in the debugger"}
                  onClick={() => debug(program, firstFailure).catch(refuse)}
                />
              </div>
            )}
          </div>
          <div class="stack">
            <Cases cases={cases} attempt={answer.attempt} onDebug={(number) => debug(program, number).catch(refuse)} />
          </div>
        </div>
      )}
    </details>
  );
}
