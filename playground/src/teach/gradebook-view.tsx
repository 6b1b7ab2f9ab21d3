// Fills in a course site's own export.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { download } from "../browser";
import { Refusal } from "../core/core";
import type { FilledGradebook } from "../core/protocol";
import { Button, Select } from "../ui/controls";
import { Detail } from "../unit/cases";
import { stem } from "../work/paths";
import type { Marking } from "./marking";

/** One more byte than the compiler takes, so that it is the one to say so. */
const MOST_READ = (16 << 20) + 1;

interface Filling {
  file: File;
  /** Those that could take the marks. */
  columns: string[];
  /** It is empty until the teacher has chosen among several. */
  column: string;
  result: FilledGradebook | Refusal | null;
}

async function fill(file: File, column: string, marking: Marking): Promise<Filling> {
  const filling: Filling = { file, columns: [], column, result: null };
  try {
    const bytes = new Uint8Array(await file.slice(0, MOST_READ).arrayBuffer());
    filling.columns = await marking.ask("columns", null, bytes);
    filling.result = await marking.ask(
      "fill",
      { name: file.name, column: column || null, records: marking.records },
      bytes,
    );
  } catch (error) {
    const lacksOnlyChoice = column === "" && filling.columns.length > 0;
    filling.result = lacksOnlyChoice ? null : Refusal.of(error);
  }
  return filling;
}

export function GradebookView({ file, marking }: { file: File; marking: Marking }): JSX.Element | null {
  const filling = useSignal<Filling | null>(null);
  const choose = async (column: string): Promise<unknown> => (filling.value = await fill(file, column, marking));
  useEffect(() => void choose(""), [file, marking]);
  if (filling.value?.file !== file) return null;
  const { columns, column, result } = filling.value;
  const filled = result instanceof Refusal ? null : result;
  const options = Object.fromEntries([["", "Choose a column"], ...columns.map((own) => [own, own] as const)]);
  return (
    <section class="stack" aria-label="Gradebook">
      <div class="row">
        <h3>{file.name}</h3>
        {(result === null || column !== "") && (
          <Select label="Column" options={options} chosen={column} onChoose={choose} />
        )}
        {filled && (
          <Button
            icon="download"
            label="Save the gradebook"
            onClick={() => download(`${stem(file.name)} - filled.csv`, filled.bytes)}
          />
        )}
      </div>
      {result instanceof Refusal && <Detail text={result.report} isFailure />}
      {filled && filled.remarks.length > 0 && <Detail text={filled.remarks.join("\n")} />}
    </section>
  );
}
