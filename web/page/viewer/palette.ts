/** The style sheet's colours, for the canvas. */
import { computed } from "@preact/signals";
import { themed } from "../state/theme.js";

const NAMES = [
  "ink",
  "muted",
  "line",
  "surface",
  "accent",
  "paper-fine",
  "paper-bold",
  "N",
  "S",
  "V",
  "P",
  "Q",
] as const;

export type Palette = Record<(typeof NAMES)[number], string>;

export const palette = computed((): Palette => {
  const style = getComputedStyle(themed());
  return Object.fromEntries(NAMES.map((name) => [name, style.getPropertyValue(`--${name}`)])) as Palette;
});
