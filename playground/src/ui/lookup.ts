// The search of the reference. It outlasts the view, which Run replaces.

import { effect, signal } from "@preact/signals";
import type { Core } from "../core/core";
import type { Found, Language } from "../core/protocol";
import type { Workspace } from "../work/workspace";

export class Lookup {
  readonly query = signal("");
  /** There is none for an empty query. */
  readonly result = signal<{ language: Language; found: Found } | null>(null);

  constructor(workspace: Workspace, core: Core) {
    effect(() => {
      const [language, query] = [workspace.language.value, this.query.value.trim()];
      let isWanted = true;
      if (query === "") this.result.value = null;
      else {
        void core.ask("search", { language: language.name, query }).then((found) => {
          if (isWanted) this.result.value = { language, found };
        });
      }
      return () => void (isWanted = false);
    });
  }
}
