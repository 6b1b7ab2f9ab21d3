// The frame of the page.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Compile } from "../compile/compile";
import { EditorPane } from "../editor/pane";
import { VIEWS, type Page } from "../page";
import { Console } from "../run/console";
import { Debug } from "../debug/debug";
import { dropped } from "../work/dropped";
import { AboutDialog } from "./about";
import { Button, Select, Tabs } from "./controls";
import { closeDialog, ignoreStrayClicks, returnLostFocus } from "./focus";
import { notices, type Notice } from "./notices";
import { OpenDialog } from "./open";
import { Prose } from "./prose";
import { Reference } from "./reference";
import { ShareDialog } from "./share";
import { isDark, switchTheme } from "./theme";

const PANELS = { console: Console, debug: Debug, compile: Compile, reference: Reference };
const DIALOGS = { open: OpenDialog, share: ShareDialog, about: AboutDialog };

export function App({ page }: { page: Page }): JSX.Element {
  const [view, Panel] = [page.view.value, PANELS[page.view.value]];
  useLayoutEffect(() => listen(page), []);
  return (
    <>
      <Header page={page} />
      <main class={view}>
        <EditorPane page={page} />
        <section class="pane" aria-label="Views">
          <div class="bar">
            <Tabs
              label="Views"
              panel="view"
              options={VIEWS}
              chosen={view}
              onChoose={(key) => (page.view.value = key)}
            />
          </div>
          <div id="view" class="panel" role="tabpanel" aria-labelledby={`view-${view}`}>
            <Panel page={page} />
          </div>
        </section>
        <div class="notices" role="alert">
          {notices.current.value.map((notice) => (
            <Banner key={notice.topic} notice={notice} />
          ))}
        </div>
      </main>
    </>
  );
}

function Header({ page }: { page: Page }): JSX.Element {
  const { workspace } = page;
  const dialog = useSignal<keyof typeof DIALOGS | null>(null);
  const Dialog = dialog.value && DIALOGS[dialog.value];
  return (
    <header>
      <h1>
        gfsc <span>playground</span>
      </h1>
      <Select
        label="Language"
        options={Object.fromEntries(workspace.languages.map(({ name, title }) => [name, title]))}
        chosen={workspace.language.value.name}
        onChoose={(name) => workspace.chooseLanguage(name)}
      />
      <Button
        icon="open"
        label="Open"
        hint="Examples, your programs and files"
        onClick={() => (dialog.value = "open")}
      />
      <span class="spring" />
      <Button icon="link" label="Share" onClick={() => (dialog.value = "share")} />
      <Button
        icon={isDark.value ? "sun" : "moon"}
        label={isDark.value ? "Light theme" : "Dark theme"}
        isBare
        onClick={switchTheme}
      />
      <Button icon="info" label="About" isBare onClick={() => (dialog.value = "about")} />
      {Dialog && <Dialog page={page} onClose={() => (dialog.value = null)} />}
    </header>
  );
}

function Banner({ notice }: { notice: Notice }): JSX.Element {
  const { text, tone, action } = notice;
  return (
    <div class={tone === "warning" ? "notice warning" : "notice"}>
      <p>
        <Prose text={text} />
      </p>
      {action && (
        <Button
          label={action.label}
          onClick={() => {
            notices.dismiss(notice);
            action.act();
          }}
        />
      )}
      <Button icon="close" label="Dismiss" isBare onClick={() => notices.dismiss(notice)} />
    </div>
  );
}

/** The keys and the drops that work anywhere on the page. */
function listen(page: Page): void {
  returnLostFocus();
  ignoreStrayClicks();
  const keys: Record<string, () => void> = {
    "Ctrl+Enter": () => page.run(),
    "Ctrl+s": () => page.save(),
    F9: () => page.toggleBreakpoint(),
    // A Chromebook has no F9.
    "Ctrl+b": () => page.toggleBreakpoint(),
  };
  addEventListener("keydown", (event) => {
    const act = keys[event.ctrlKey || event.metaKey ? `Ctrl+${event.key}` : event.key];
    if (!act || event.altKey) return;
    event.preventDefault();
    act();
  });
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    closeDialog();
    page.openFiles(dropped(event.dataTransfer));
  });
}
