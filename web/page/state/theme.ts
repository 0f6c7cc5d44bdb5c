/** Light or dark: the system's choice until the user makes one. */
import { effect, signal } from "@preact/signals";

const system = matchMedia("(prefers-color-scheme: dark)");

export const isDark = signal(system.matches);

system.addEventListener("change", () => (isDark.value = system.matches));

/** The root element, with the current theme on it. Whatever calls this follows the theme. */
export function themed(): HTMLElement {
  document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
  return document.documentElement;
}

effect(() => void themed());
