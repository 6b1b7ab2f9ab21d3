// Light or dark: as the system has it, until the user chooses the other.

import { computed, effect, signal } from "@preact/signals";
import { ifAllowed } from "../browser";

const KEY = "gfsc.theme";

const system = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(system.matches);
const chosen = signal(ifAllowed(() => localStorage.getItem(KEY)) ?? null);

export const isDark = computed(() => (chosen.value === null ? systemIsDark.value : chosen.value === "dark"));

export function applyTheme(): void {
  system.addEventListener("change", () => (systemIsDark.value = system.matches));
  effect(() => void (document.documentElement.dataset.theme = isDark.value ? "dark" : "light"));
}

export function switchTheme(): void {
  const other = isDark.value ? "light" : "dark";
  chosen.value = isDark.value === systemIsDark.value ? other : null;
  ifAllowed(() => (chosen.value ? localStorage.setItem(KEY, other) : localStorage.removeItem(KEY)));
}
