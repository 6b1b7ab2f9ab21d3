// How a program is run, and what it is given, for a run and for the debugger alike.

import type { ComponentChildren, JSX } from "preact";
import type { Language } from "../core/protocol";
import { Switch } from "../ui/controls";
import type { Given } from "../work/program";
import type { Workspace } from "../work/workspace";

interface Field {
  given: Given;
  /** Of its switch. */
  label: string;
  hint?: string;
  /** Of its box. */
  name: string;
  placeholder: string;
}

function fieldsFor({ reads, takesData, startExample }: Language): Field[] {
  const fields: Field[] = [];
  if (reads)
    fields.push({ given: "input", label: "Give the input beforehand", name: "All of the input", placeholder: "" });
  const hint = "Start with these values in registers or memory";
  fields.push({ given: "set", label: "Starting values", hint, name: "The starting values", placeholder: startExample });
  if (takesData) {
    const hint = "Memory at the start: an address and a word on each line, in hexadecimal";
    fields.push({ given: "data", label: "Data", hint, name: "The data", placeholder: "0x0 0x1f\n0x1 0x2a" });
  }
  return fields;
}

/** `children` are further switches, which only one view has. */
export function Options({ workspace, children }: { workspace: Workspace; children: ComponentChildren }): JSX.Element {
  const [program, fields] = [workspace.program.value, fieldsFor(workspace.language.value)];
  const isOn = ({ given }: Field): boolean => typeof program[given] === "string";
  return (
    <div class="options">
      <div class="row">
        <Switch
          label="Checks"
          hint="Stop at a likely mistake, such as a value that was never set"
          isOn={workspace.checks.value}
          onChange={(isOn) => (workspace.checks.value = isOn)}
        />
        {fields.map((field) => (
          <Switch
            key={field.given}
            label={field.label}
            hint={field.hint}
            isOn={isOn(field)}
            onChange={(isOn) => workspace.give(field.given, isOn ? (program.aside?.[field.given] ?? "") : null)}
          />
        ))}
        {children}
      </div>
      {fields.some(isOn) && (
        <div class="givens">
          {fields.filter(isOn).map(({ given, name, placeholder }) => (
            <label key={given}>
              <span class="quiet">{name}</span>
              <textarea
                rows={2}
                placeholder={placeholder}
                spellcheck={false}
                autocapitalize="off"
                value={program[given] ?? ""}
                onInput={(event) => workspace.give(given, event.currentTarget.value)}
              />
            </label>
          ))}
        </div>
      )}
    </div>
  );
}
