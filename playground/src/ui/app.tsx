// The frame of the page.

import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Compile } from "../compile/compile";
import { EditorPane } from "../editor/pane";
import { VIEWS, type Page, type View } from "../page";
import { Console } from "../run/console";
import { Debug } from "../debug/debug";
import { DeskView } from "../teach/desk-view";
import { ProblemView } from "../unit/problem";
import { Strip } from "../unit/strip";
import { dropped } from "../work/dropped";
import { Button, Tabs } from "./controls";
import { closeDialog, ignoreStrayClicks, returnLostFocus } from "./focus";
import { Header } from "./header";
import { notices, type Notice } from "./notices";
import { Prose } from "./prose";
import { Reference } from "./reference";

const PANELS = { problem: ProblemView, console: Console, debug: Debug, compile: Compile, reference: Reference };

export function App({ page }: { page: Page }): JSX.Element {
  const { desk, handout } = page;
  useLayoutEffect(() => listen(page), []);
  return (
    <>
      <Header page={page} />
      {handout && <Strip page={page} handout={handout} />}
      {desk?.isShown.value ? (
        <main key="desk" class="teaching">
          <DeskView page={page} desk={desk} />
        </main>
      ) : (
        <Panes page={page} />
      )}
    </>
  );
}

function Panes({ page }: { page: Page }): JSX.Element {
  const [view, Panel] = [page.view.value, PANELS[page.view.value]];
  const views = (page.handout ? { problem: "Problem", ...VIEWS } : VIEWS) as Record<View, string>;
  return (
    <main class={view === "problem" ? "problem-view" : view}>
      <EditorPane page={page} />
      <section class="pane" aria-label="Views">
        <div class="bar">
          <Tabs label="Views" panel="view" options={views} chosen={view} onChoose={(key) => (page.view.value = key)} />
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
  const keys: Record<string, (event: KeyboardEvent) => void> = {
    "Ctrl+Enter": ({ shiftKey }) => (shiftKey && page.handout ? page.check() : page.run()),
    "Ctrl+s": () => page.save(),
    F9: () => page.toggleBreakpoint(),
    // A Chromebook has no F9.
    "Ctrl+b": () => page.toggleBreakpoint(),
  };
  addEventListener("keydown", (event) => {
    const act = keys[event.ctrlKey || event.metaKey ? `Ctrl+${event.key}` : event.key];
    if (!act || event.altKey || page.desk?.isShown.value) return;
    event.preventDefault();
    act(event);
  });
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    closeDialog();
    void page.openFiles(dropped(event.dataTransfer));
  });
}
