// The top of the page, and the dialogs that it opens.

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Page } from "../page";
import { AboutDialog } from "./about";
import { Button, Select } from "./controls";
import { OpenDialog } from "./open";
import { ShareDialog } from "./share";
import { isDark, switchTheme } from "./theme";

const DIALOGS = { open: OpenDialog, share: ShareDialog, about: AboutDialog };

export function Header({ page }: { page: Page }): JSX.Element {
  const { workspace, handout, desk } = page;
  const dialog = useSignal<keyof typeof DIALOGS | null>(null);
  const Dialog = dialog.value && DIALOGS[dialog.value];
  const isTeaching = desk?.isShown.value ?? false;
  const hasFixedLanguage =
    page.isReviewing || (handout?.isAnswering.value && handout.current.value.problem.hasFixedLanguage);
  return (
    <header>
      {handout ? (
        <h1 class="unit">{handout.unit.name}</h1>
      ) : (
        <h1>
          gfsc <span>{isTeaching ? "for teachers" : "playground"}</span>
        </h1>
      )}
      {!isTeaching && !hasFixedLanguage && (
        <Select
          label="Language"
          options={Object.fromEntries(workspace.languages.map(({ name, title }) => [name, title]))}
          chosen={workspace.language.value.name}
          onChoose={(name) => workspace.chooseLanguage(name)}
        />
      )}
      {!isTeaching && (
        <Button
          icon="open"
          label="Open"
          hint="Examples, your programs and files"
          onClick={() => (dialog.value = "open")}
        />
      )}
      {desk && (isTeaching || desk.unit.value || page.isReviewing) && (
        <Button
          icon="back"
          label={isTeaching ? "Back to the editor" : "Back to the class"}
          onClick={() => (desk.isShown.value = !isTeaching)}
        />
      )}
      <p class="spring quiet whose">
        {page.isReviewing && !isTeaching && `${page.author}'s program, which is not stored`}
      </p>
      {!isTeaching && <Button icon="link" label="Share" onClick={() => (dialog.value = "share")} />}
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
