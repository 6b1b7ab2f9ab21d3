// A problem's rules and cases, and how a program did on them. Students and teachers see the same.

import type { JSX } from "preact";
import type { Attempt, Case, Fact, Outcome } from "../core/protocol";
import { forThePage } from "../ui/advice";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icons";
import { Prose } from "../ui/prose";
import { hasPassed } from "./checker";

const VERDICTS: Record<string, string> = {
  pass: "Passes",
  "wrong-output": "Wrong output",
  "wrong-status": "Wrong ending",
  "wrong-state": "Wrong values",
  rejected: "Could not start",
  "broke-rule": "Breaks a rule",
  "no-program": "No program",
  fault: "A fault",
  "step-limit": "Too many steps",
  timeout: "Too slow",
  "output-limit": "Too much output",
  error: "Not marked",
};

interface Props {
  cases: Case[];
  /** Without one, each case shows only what it gives and expects. */
  attempt?: Attempt;
  /** Is given the number of a case. */
  onDebug?: (number: number) => void;
}

export function Cases({ cases, attempt, onDebug }: Props): JSX.Element {
  const outcomes = attempt?.refusal === null ? attempt.cases : [];
  return (
    <>
      {attempt?.refusal && <Detail text={attempt.refusal} isFailure />}
      <ul class="cases">
        {cases.map((one, number) => (
          <Entry key={one.name} one={one} outcome={outcomes[number]} onDebug={onDebug && (() => onDebug(number))} />
        ))}
      </ul>
    </>
  );
}

export function Rules({ rules }: { rules: string[] }): JSX.Element | null {
  if (rules.length === 0) return null;
  return (
    <ul class="rules" aria-label="Rules">
      {rules.map((rule) => (
        <li key={rule}>
          <Prose text={rule} />
        </li>
      ))}
    </ul>
  );
}

function Entry({ one, outcome, onDebug }: { one: Case; outcome?: Outcome; onDebug?: () => void }): JSX.Element {
  const hasFailed = outcome !== undefined && !hasPassed(outcome);
  return (
    <li class={outcome ? (hasFailed ? "case failed" : "case passed") : "case"}>
      <div class="row">
        {outcome && <Icon name={hasFailed ? "close" : "tick"} />}
        <b>{one.name}</b>
        {one.isHidden && <span class="tag">hidden</span>}
        <span class="verdict spring">{outcome && (VERDICTS[outcome.verdict] ?? outcome.verdict)}</span>
        {onDebug && <Button label="Debug this case" onClick={onDebug} />}
      </div>
      <dl class="facts">
        <Facts heading="Start" facts={one.given} />
        <Facts heading="Expected" facts={one.expected} />
        {hasFailed && outcome.detail !== "" && (
          <div>
            <dt>What came</dt>
            <dd>
              <Detail text={outcome.detail} />
            </dd>
          </div>
        )}
      </dl>
    </li>
  );
}

function Facts({ heading, facts }: { heading: string; facts: Fact[] }): JSX.Element | null {
  if (facts.length === 0) return null;
  return (
    <div>
      <dt>{heading}</dt>
      <dd>
        {facts.map(({ name, text }) => (
          <div key={name} class="fact">
            <span class="quiet">{name}</span>
            {text.trim() === "" ? <i>nothing</i> : <pre>{text.trimEnd()}</pre>}
          </div>
        ))}
      </dd>
    </div>
  );
}

/** The compiler's own words, whose lines and columns have to stay as they are. */
export function Detail({ text, isFailure }: { text: string; isFailure?: boolean }): JSX.Element {
  return <pre class={isFailure ? "detail failure" : "detail"}>{forThePage(text).trimEnd()}</pre>;
}
