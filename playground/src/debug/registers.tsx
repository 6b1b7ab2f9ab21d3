// The registers, the stacks that are apart from memory, and the open calls.

import type { JSX } from "preact";
import type { Moment } from "../core/protocol";
import type { Page } from "../page";
import { described, spelt } from "../ui/prose";
import { Roving } from "../ui/roving";
import { Value } from "./value";
import type { Debugging } from "./debugging";

export function Registers({ debugging, moment }: { debugging: Debugging; moment: Moment }): JSX.Element | null {
  const { hasRegisters, registers, flags, stacks } = moment;
  if (!hasRegisters) return null;
  return (
    <section aria-label="Registers">
      <h2>Registers</h2>
      {registers.length === 0 && <p class="quiet">All are zero.</p>}
      <Roving class="registers">
        {registers.map(({ name, value, pointsTo }) => (
          <div key={name} class={pointsTo || value.text.length + name.length > 12 ? "register long" : "register"}>
            <span class="name">{name}</span>
            {pointsTo && <span class="points-to">{pointsTo}</span>}
            <Value debugging={debugging} register={name} shown={value} />
          </div>
        ))}
      </Roving>
      {flags && <Listed name="flags" values={flags} />}
      {stacks.map(({ name, values }) => (
        <Listed key={name} name={`stack of ${name}`} values={values} />
      ))}
    </section>
  );
}

function Listed({ name, values }: { name: string; values: string[] }): JSX.Element {
  return (
    <p class="listed">
      <span class="name">{name}</span> {values.join("  ") || <span class="quiet">none</span>}
    </p>
  );
}

export function Calls({ page, moment: { calls, depth } }: { page: Page; moment: Moment }): JSX.Element | null {
  if (!page.debugging.hasHadCalls.value) return null;
  const hidden = calls.reduce((rest, { count }) => rest - count, depth);
  return (
    <section class="open-calls" aria-label="Call stack">
      <h2>Call stack</h2>
      {calls.length === 0 && <p class="quiet">No call is open.</p>}
      <ol class="calls">
        {calls.map(({ routine, site, count }) => (
          <li>
            <code>{routine}</code>
            {count > 1 && ` × ${spelt(count)}`}{" "}
            {site && (
              <button class="link" onClick={() => page.editor.goTo(site)}>
                from {described(site, page.workspace.shown.value)}
              </button>
            )}
          </li>
        ))}
        {hidden > 0 && <li class="quiet">and {spelt(hidden)} more</li>}
      </ol>
    </section>
  );
}
