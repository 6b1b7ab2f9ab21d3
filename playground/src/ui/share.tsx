// The link that holds the program.

import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { bareAddress } from "../browser";
import type { Page } from "../page";
import { fragmentOf } from "../work/link";
import { GIVENS, type Given } from "../work/program";
import { Button, Dialog, Switch } from "./controls";

const NAMES: Record<Given, string> = { input: "its input", set: "its starting values", data: "its data" };

export function ShareDialog({
  page: { workspace, runner },
  onClose,
}: {
  page: Page;
  onClose: () => void;
}): JSX.Element {
  const [own, hasTyped] = [workspace.program.value, useSignal(false)];
  const typed = own.input === null ? runner.typed.map(({ text }) => text).join("") : "";
  const program = hasTyped.value ? { ...own, input: typed } : own;
  const held = [
    "the program",
    ...GIVENS.filter((given) => typeof program[given] === "string").map((given) => NAMES[given]),
  ];
  let contents: JSX.Element;
  try {
    contents = (
      <Link address={bareAddress() + fragmentOf(program)}>
        <p>
          The link itself holds {new Intl.ListFormat("en-GB").format(held)}. Nothing is uploaded.
          {workspace.language.value.reads &&
            program.input === null &&
            " It has no input: whoever opens it types their own."}
          {own.machine?.length ? " It lacks the word size or memory that the problem has chosen." : ""}
        </p>
        {typed !== "" && (
          <Switch
            label="Add what I typed in Console"
            isOn={hasTyped.value}
            onChange={(isOn) => (hasTyped.value = isOn)}
          />
        )}
      </Link>
    );
  } catch (error) {
    contents = <p class="problem">{(error as Error).message}</p>;
  }
  return (
    <Dialog title="Share" onClose={onClose}>
      {contents}
    </Dialog>
  );
}

function Link({ address, children }: { address: string; children: ComponentChildren }): JSX.Element {
  const [result, field] = [useSignal(""), useRef<HTMLInputElement>(null)];

  // What was copied is no longer this link.
  useLayoutEffect(() => void (result.value = ""), [address]);

  async function copy(): Promise<void> {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(address);
      result.value = "Copied.";
    } catch {
      result.value = "Press Ctrl+C to copy it.";
    }
  }

  return (
    <div class="stack">
      {children}
      <input ref={field} aria-label="Link" readOnly value={address} onFocus={() => field.current?.select()} />
      {location.protocol === "file:" && (
        <p class="quiet">
          This page was opened from a file, so the link works only on this computer. The part from <code>#</code> on
          works after the address of any copy.
        </p>
      )}
      <div class="row">
        <Button icon="link" label="Copy the link" isMain onClick={copy} />
        <span role="status">{result.value}</span>
      </div>
    </div>
  );
}
