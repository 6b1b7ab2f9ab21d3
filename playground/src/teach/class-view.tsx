// A class's marks, as they come in.

import { strToU8, zipSync } from "fflate";
import type { JSX } from "preact";
import { download } from "../browser";
import type { Reports, Unit } from "../core/protocol";
import type { Page } from "../page";
import { Button, FileButton, Switch } from "../ui/controls";
import { counted } from "../ui/prose";
import { Detail } from "../unit/cases";
import { hasPassed } from "../unit/checker";
import { asFileName } from "../work/paths";
import type { Desk } from "./desk";
import { GradebookView } from "./gradebook-view";
import type { Marking, Student } from "./marking";
import { StudentDialog } from "./student-view";

interface Props {
  desk: Desk;
  unit: Unit;
  marking: Marking;
}

export function ClassView({ page, ...props }: Props & { page: Page }): JSX.Element {
  const { desk, marking } = props;
  const [students, reports, failure] = [marking.students.value, marking.reports.value, marking.failure.value];
  const [student, gradebook] = [desk.student.value, desk.gradebook.value];
  if (failure && !students) return <Detail text={failure.report} isFailure />;
  return (
    <>
      <Progress {...props} />
      {failure && <Detail text={failure.report} isFailure />}
      {reports && <Saving {...props} reports={reports} />}
      {reports && gradebook && <GradebookView file={gradebook} marking={marking} />}
      {students && <Marks {...props} students={students} />}
      {students && <ByCase {...props} students={students} />}
      {reports?.remarks && (
        <section class="stack">
          <h3>What was skipped, assumed or noticed</h3>
          <Detail text={reports.remarks} />
        </section>
      )}
      <Switch label="All of it is one student's" isOn={marking.isOne} onChange={(isOn) => desk.mark(isOn)} />
      {student && <StudentDialog page={page} {...props} student={student} />}
    </>
  );
}

function Progress({ unit, marking }: Props): JSX.Element {
  const [students, marked, isRunning] = [marking.students.value, marking.marked.value, marking.isRunning.value];
  if (students && marking.reports.value) {
    const full = students.filter(({ mark }) => mark.value?.score === unit.possible).length;
    return (
      <p
        class="state good"
        role="status"
      >{`Marked ${counted(students.length, "student")}, ${full} with full marks.`}</p>
    );
  }
  const count = students ? `${marked} of ${counted(students.length, "student")}` : "the class";
  return (
    <div class="stack">
      <div class="row summary">
        <p class={isRunning ? "state busy" : "state"}>{isRunning ? `Marking: ${count}` : `Stopped at ${count}.`}</p>
        <Button
          icon={isRunning ? "stop" : "play"}
          label={isRunning ? "Stop" : "Go on"}
          onClick={() => (isRunning ? marking.stop() : marking.resume())}
        />
      </div>
      <progress aria-label="Students marked" max={students?.length || 1} value={marked} />
      {marking.isOnSlowOnes.value && (
        <p class="quiet">
          The programs that are left run for long, and may never end. A lower <code>max-steps</code> in the assignment
          stops them sooner.
        </p>
      )}
    </div>
  );
}

function Saving({ desk, unit, reports }: Props & { reports: Reports }): JSX.Element {
  const name = asFileName(unit.name);
  function saveFeedback(): void {
    const letters = reports.feedback.map((letter) => [letter.name, strToU8(letter.text)] as const);
    download(`${name} - feedback.zip`, zipSync(Object.fromEntries(letters)));
  }
  return (
    <div class="row">
      <Button
        icon="download"
        label="Save the marks as CSV"
        isMain
        onClick={() => download(`${name} - marks.csv`, strToU8(reports.csv))}
      />
      <Button icon="download" label="Save the feedback" hint="A file for each student" onClick={saveFeedback} />
      <FileButton
        icon="open"
        label="Fill in a gradebook"
        hint="Canvas's export, or Moodle's grading worksheet"
        onChoose={([file]) => (desk.gradebook.value = file ?? null)}
      />
    </div>
  );
}

function Marks({ students, ...props }: Props & { students: Student[] }): JSX.Element {
  const { problems, possible } = props.unit;
  return (
    <div class="scroller" tabIndex={0} role="group" aria-label="Marks">
      <table class="marks">
        <thead>
          <tr>
            <th scope="col">Student</th>
            <th scope="col" class="number">
              Mark of {possible}
            </th>
            {problems.length > 1 &&
              problems.map(({ name }) => (
                <th key={name} scope="col" class="number">
                  {name}
                </th>
              ))}
            <th scope="col">Notes</th>
          </tr>
        </thead>
        <tbody>
          {students.map((student) => (
            <Row key={student.number} {...props} student={student} />
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Row({ desk, unit, student }: Props & { student: Student }): JSX.Element {
  const mark = student.mark.value;
  const cell = (score: number | undefined, possible: number): JSX.Element => (
    <td class={score === undefined || score === possible ? "number" : "number short"}>{score}</td>
  );
  return (
    <tr>
      <th scope="row">
        <button class="link" disabled={!mark} onClick={() => (desk.student.value = student)}>
          {student.name}
        </button>
      </th>
      {cell(mark?.score, unit.possible)}
      {unit.problems.length > 1 &&
        unit.problems.map(({ possible }, number) => cell(mark?.answers[number]?.score, possible))}
      <td class="remark-cell">{mark?.notes.join("; ")}</td>
    </tr>
  );
}

/** A case that few pass may be wrong, or may show what to teach again. */
function ByCase({ unit, students }: Props & { students: Student[] }): JSX.Element {
  const marks = students.flatMap(({ mark }) => mark.value ?? []);
  return (
    <table class="by-case">
      <caption>How the class did on each case</caption>
      <tbody>
        {unit.problems.flatMap((problem, problemNumber) =>
          problem.cases.map(({ name, isHidden }, number) => {
            const outcomes = marks.flatMap(({ answers }) => answers[problemNumber]?.attempt.cases[number] ?? []);
            const [passes, tried] = [
              outcomes.filter(hasPassed).length,
              outcomes.filter(({ verdict }) => verdict !== "error").length,
            ];
            return (
              <tr key={`${problemNumber} ${number}`}>
                <th scope="row">
                  {unit.problems.length > 1 && <span class="quiet">{problem.name}: </span>}
                  {name} {isHidden && <span class="tag">hidden</span>}
                </th>
                <td>
                  <progress aria-hidden="true" max={tried || 1} value={passes} />
                </td>
                <td class="number">{`${passes} of ${tried}`}</td>
              </tr>
            );
          }),
        )}
      </tbody>
    </table>
  );
}
