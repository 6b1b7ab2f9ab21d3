// The link that holds the program.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { bareAddress } from "../browser";
import type { Page } from "../page";
import { fragmentOf } from "../work/link";
import { Button, Dialog } from "./controls";

export function ShareDialog({ page, onClose }: { page: Page; onClose: () => void }): JSX.Element {
  let contents: JSX.Element;
  try {
    contents = <Link address={bareAddress() + fragmentOf(page.workspace.program.value)} />;
  } catch (error) {
    contents = <p class="problem">{(error as Error).message}</p>;
  }
  return (
    <Dialog title="Share" onClose={onClose}>
      {contents}
    </Dialog>
  );
}

function Link({ address }: { address: string }): JSX.Element {
  const [result, field] = [useSignal(""), useRef<HTMLInputElement>(null)];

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
      <p>The link itself holds the program and its input. Nothing is uploaded.</p>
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
