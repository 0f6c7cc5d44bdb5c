/** Figures for the accuracy page, and the floors that keep each from getting worse. */
import { readFileSync, writeFileSync } from "node:fs";
import type { Check } from "./check.js";
import type { Sample } from "./split.js";

/** A floor lies this many steps of the last printed digit from its figure. */
const MARGIN_STEPS = 2;

export interface Measure {
  value: number;
  digits: number;
  better: "higher" | "lower" | "near zero";
}

export interface Figure extends Measure {
  table: string;
  sample: Sample;
  /** What sets this row apart from others on the same records. */
  variant: string;
  column: string;
}

/** By the name of the figure. For one that is better when lower or near zero, it is a ceiling on its size. */
export type Floors = Record<string, number>;

export function higher(value: number, digits: number): Measure {
  return { value, digits, better: "higher" };
}

export function lower(value: number, digits: number): Measure {
  return { value, digits, better: "lower" };
}

export function nearZero(value: number, digits: number): Measure {
  return { value, digits, better: "near zero" };
}

export function row(table: string, sample: Sample, variant: string, measures: Record<string, Measure>): Figure[] {
  return Object.entries(measures).map(([column, measure]) => ({ ...measure, table, sample, variant, column }));
}

function nameOf({ table, sample, variant, column }: Figure): string {
  return [table, `${sample.set} ${sample.part}`, variant, column].filter(Boolean).join(" | ");
}

/** A figure without a floor fails. */
export function checkOf(figure: Figure, floors: Floors): Check {
  const name = nameOf(figure);
  const floor = floors[name] ?? NaN;
  if (figure.better === "higher") return { name, value: figure.value, atLeast: floor };
  return { name, value: Math.abs(figure.value), atMost: floor };
}

/** A floor just beside each figure, but never a looser one than it had. */
export function tightened(figures: Figure[], floors: Floors): Floors {
  const floorOf = (figure: Figure) => {
    const margin = MARGIN_STEPS * 10 ** -figure.digits;
    const earlier = floors[nameOf(figure)];
    const floor =
      figure.better === "higher"
        ? Math.max(figure.value - margin, earlier ?? 0)
        : Math.min(Math.abs(figure.value) + margin, earlier ?? Infinity);
    return Number(floor.toFixed(figure.digits));
  };
  return Object.fromEntries(figures.map((figure) => [nameOf(figure), floorOf(figure)]));
}

function fileOf(suite: string): URL {
  return new URL(`floors/${suite}.json`, import.meta.url);
}

export function readFloors(suite: string): Floors {
  try {
    return JSON.parse(readFileSync(fileOf(suite), "utf8")) as Floors;
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === "ENOENT") return {};
    throw thrown;
  }
}

export function writeFloors(suite: string, floors: Floors): void {
  writeFileSync(fileOf(suite), `${JSON.stringify(floors, null, 2)}\n`);
}
