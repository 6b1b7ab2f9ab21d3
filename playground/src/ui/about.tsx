// What the page is, its keys, and the licences of what is in it.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { unpacked } from "../browser";
import { Dialog } from "./controls";

const KEYS = {
  "Ctrl+Enter": "Run",
  "Ctrl+S": "Save the program",
  "Ctrl+Space": "Complete a word; Tab takes the first choice",
  "Ctrl+F": "Find and replace",
  "Ctrl+Shift+M": "List the errors, with their fixes",
  "Ctrl+B or F9": "Set or clear a breakpoint at the cursor",
  Arrows: "Move among the values in Debug; the menu key watches or changes one",
};

export function AboutDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const licences = useSignal("");
  return (
    <Dialog title="About" onClose={onClose}>
      <div class="stack">
        <p>
          This is gfsc {VERSION}, a compiler for teaching assembly languages, in one file. It works offline and sends
          nothing anywhere. Your programs stay in this browser.
        </p>
        <dl class="terms">
          {Object.entries(KEYS).map(([key, meaning]) => (
            <div key={key}>
              <dt>{key}</dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
        <details onToggle={async () => (licences.value ||= await unpacked("licences", "text/plain").text())}>
          <summary>Licences</summary>
          <pre class="licences">{licences.value}</pre>
        </details>
      </div>
    </Dialog>
  );
}
