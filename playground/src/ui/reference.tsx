// The language's reference, from the same table that the parser reads.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Instruction } from "../core/protocol";
import type { Page } from "../page";
import { Prose } from "./prose";

export function Reference({ page }: { page: Page }): JSX.Element {
  const { title, about, registers, instructions } = page.workspace.language.value;
  const query = useSignal("");
  const wanted = query.value.trim().toLowerCase();
  const found = instructions.filter(({ forms, meaning }) => [...forms, meaning].join().toLowerCase().includes(wanted));
  return (
    <div class="reference">
      <h2>{title}</h2>
      <p>
        <Prose text={about} />
      </p>
      <div class="row heading">
        <h3>Instructions</h3>
        <input
          type="search"
          aria-label="Find an instruction"
          placeholder="Find"
          value={query.value}
          onInput={(event) => (query.value = event.currentTarget.value)}
        />
      </div>
      {found.map((instruction) => (
        <Entry key={instruction.forms[0]} instruction={instruction} />
      ))}
      {found.length === 0 && <p class="quiet">None has those words.</p>}
      <h3>Registers and places</h3>
      <dl class="terms">
        {registers.map(({ names, meaning }) => (
          <div key={names}>
            <dt>{names}</dt>
            <dd>
              <Prose text={meaning} />
            </dd>
          </div>
        ))}
      </dl>
    </div>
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
