// The view of the compiler.

import type { JSX } from "preact";
import { isSamePlace, type Listing as Text, type Place } from "../core/protocol";
import type { Page } from "../page";
import { Report } from "../run/terminal";
import { Button, Segments, Select } from "../ui/controls";
import { PROCESSORS, STAGES, SYSTEMS, hasProcessor, type Builder } from "./builder";
import { Graph } from "./graph";
import { Listing } from "./listing";

const CAPTIONS: Record<keyof typeof STAGES, string> = {
  ir: "gfsc's own form of the program, after its optimiser.",
  passes: "The IR after each stage that changes it.",
  clif: "What gfsc gives to Cranelift.",
  assembly: "The machine code that Cranelift makes.",
  graph: "The paths through the program. A dashed one is a computed jump.",
};

export function Compile({ page: { builder, editor } }: { page: Page }): JSX.Element {
  const [built, stage, cursor] = [builder.built.value, builder.stage.value, editor.cursor.value];
  const listing = built && "listing" in built ? built.listing : null;
  return (
    <>
      <div class="transport">
        <div class="row">
          <Segments label="Stage" options={STAGES} chosen={stage} onChoose={(key) => (builder.stage.value = key)} />
          {hasProcessor(stage) && (
            <Segments
              label="Processor"
              options={PROCESSORS}
              chosen={builder.processor.value}
              onChoose={(key) => (builder.processor.value = key)}
            />
          )}
          {stage === "passes" && <Passes builder={builder} names={listing?.passes ?? []} />}
        </div>
        <p class="news" role="status">
          {CAPTIONS[stage]} {listing && remark(listing, cursor)}
        </p>
      </div>
      <div class="stage" aria-busy={builder.isBuilding.value}>
        {!built && <p class="welcome">Compiling.</p>}
        {listing && <Listing listing={listing} editor={editor} />}
        {built && "drawing" in built && <Graph drawing={built.drawing} editor={editor} />}
        {built && "refusal" in built && (
          <pre class="log" role="group" aria-label="Errors" tabIndex={0}>
            <Report text={built.refusal.report} />
          </pre>
        )}
      </div>
      <div class="options">
        <div class="row tight" role="group" aria-label="Download the executable">
          <span class="quiet">Download for</span>
          {(Object.keys(SYSTEMS) as (keyof typeof SYSTEMS)[]).map((target) => (
            <Button
              key={target}
              icon="download"
              label={SYSTEMS[target]}
              hint={`Download the executable for ${target}`}
              isIdle={builder.isLinking.value}
              onClick={() => builder.download(target)}
            />
          ))}
        </div>
      </div>
    </>
  );
}

function remark({ parts, withoutCode }: Text, cursor: Place): string {
  if (withoutCode.some((place) => isSamePlace(place, cursor)))
    return `Line ${cursor.line + 1} has no code of its own here: it was optimised away, or merged with another line.`;
  return parts.some(({ place }) => isSamePlace(place, cursor))
    ? ""
    : "Choose an instruction to light up what it became.";
}

function Passes({ builder, names }: { builder: Builder; names: string[] }): JSX.Element | null {
  if (names.length === 0) return null;
  const chosen = Math.min(builder.pass.value, names.length - 1);
  const choose = (number: number): unknown => (builder.pass.value = number);
  const options = Object.fromEntries(names.map((name, number) => [number, `${number + 1}. ${name}`]));
  return (
    <div class="joined">
      <Button icon="back" label="Earlier pass" isBare isIdle={chosen === 0} onClick={() => choose(chosen - 1)} />
      <Select label="Pass" options={options} chosen={String(chosen)} onChoose={(number) => choose(Number(number))} />
      <Button
        icon="forward"
        label="Later pass"
        isBare
        isIdle={chosen + 1 === names.length}
        onClick={() => choose(chosen + 1)}
      />
    </div>
  );
}
