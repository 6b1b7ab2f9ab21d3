// What a hand-out has above the editor: its problems, and the buttons that check and hand in.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Page } from "../page";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icons";
import type { Answer } from "./answer";
import type { Handout } from "./handout";

export function Strip({ page, handout }: { page: Page; handout: Handout }): JSX.Element {
  const [current, list] = [handout.current.value, useRef<HTMLOListElement>(null)];
  const isAnswering = handout.isAnswering.value;
  useLayoutEffect(() => {
    list.current?.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [current]);

  function entry(answer: Answer, index: number): JSX.Element {
    const state = handout.checker.isDone(answer) ? "done" : answer.isTouched ? "started" : "not started";
    const label = `${index + 1} ${answer.problem.title}`;
    return (
      <li key={answer.key}>
        <button
          class="pill"
          data-state={state}
          title={`${label}: ${state}`}
          aria-label={`${label}: ${state}`}
          aria-current={answer === current && isAnswering}
          onClick={() => {
            handout.choose(answer);
            page.view.value = "problem";
          }}
        >
          <span class="disc">{state === "done" ? <Icon name="tick" /> : index + 1}</span>{" "}
          <span class="title">{answer.problem.title}</span>
        </button>
      </li>
    );
  }

  return (
    <nav class="strip" aria-label="Problems">
      <ol ref={list}>{handout.answers.map(entry)}</ol>
      <Button
        icon="tick"
        label="Check"
        hint="Ctrl+Shift+Enter"
        isMain
        isIdle={!isAnswering}
        onClick={() => page.check()}
      />
      <Button
        icon="download"
        label="Hand in"
        hint="Save all your answers in one file"
        onClick={() => handout.handIn()}
      />
      {!isAnswering && (
        <div class="row aside">
          <p>The program below is not your answer to “{current.problem.title}”.</p>
          <Button label="Make it my answer" onClick={() => handout.adoptOpenProgram()} />
          <Button label="Back to my answer" onClick={() => handout.choose(current)} />
        </div>
      )}
    </nav>
  );
}
