// The language's reference, from the same table that the parser reads.

import type { JSX } from "preact";
import type { Instruction, RegisterGroup } from "../core/protocol";
import type { Page } from "../page";
import { Prose } from "./prose";

export function Reference({ page: { workspace, lookup } }: { page: Page }): JSX.Element {
  const [language, result] = [workspace.language.value, lookup.result.value];
  const found = result?.language === language ? result.found : null;
  const instructions = found ? picked(language.instructions, found.instructions) : language.instructions;
  const registers = found ? picked(language.registers, found.registers) : language.registers;
  return (
    <div class="reference">
      <div class="row heading">
        <h2>{language.title}</h2>
        <input
          type="search"
          aria-label="Find in the reference"
          placeholder="Find"
          spellcheck={false}
          autocapitalize="off"
          value={lookup.query.value}
          onInput={(event) => (lookup.query.value = event.currentTarget.value)}
        />
      </div>
      {(!found || found.isInAbout) && (
        <p>
          <Prose text={language.about} />
        </p>
      )}
      {found?.advice && (
        <p class="advice">
          <Prose text={found.advice} />
        </p>
      )}
      {instructions.length > 0 && <h3>Instructions</h3>}
      {instructions.map((instruction) => (
        <Entry key={instruction.forms[0]} instruction={instruction} />
      ))}
      {registers.length > 0 && <Registers groups={registers} />}
      {instructions.length + registers.length === 0 && !found?.advice && !found?.isInAbout && (
        <p class="quiet">Nothing has those words.</p>
      )}
    </div>
  );
}

function picked<Item>(items: Item[], numbers: number[]): Item[] {
  return numbers.flatMap((number) => items[number] ?? []);
}

function Registers({ groups }: { groups: RegisterGroup[] }): JSX.Element {
  return (
    <>
      <h3>Registers and places</h3>
      <dl class="terms">
        {groups.map(({ names, meaning }) => (
          <div key={names}>
            <dt>{names}</dt>
            <dd>
              <Prose text={meaning} />
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function Entry({ instruction }: { instruction: Instruction }): JSX.Element {
  const { forms, meaning, otherMeaning, faults, example, input, output } = instruction;
  const others = forms.slice(otherMeaning ? 2 : 1);
  const facts = [
    otherMeaning && `As \`${forms[1]}\`: ${otherMeaning}`,
    others.length > 0 && `Also written \`${others.join("` or `")}\`.`,
    faults && `Faults: ${faults}`,
  ];
  return (
    <details class="entry">
      <summary>
        <span class="form">{forms[0]}</span>
        <span>
          <Prose text={meaning} />
        </span>
      </summary>
      {facts.map(
        (fact) =>
          fact && (
            <p>
              <Prose text={fact} />
            </p>
          ),
      )}
      <div class="example">
        <figure>
          <figcaption>For example</figcaption>
          <pre>{example}</pre>
        </figure>
        <figure>
          <figcaption>
            <Prose text={input ? `given \`${input}\`, prints` : "prints"} />
          </figcaption>
          <pre>{output}</pre>
        </figure>
      </div>
    </details>
  );
}
