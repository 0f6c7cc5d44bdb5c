/** Writes a suite's figures as its section of docs/accuracy.md. */
import { readFileSync, writeFileSync } from "node:fs";
import { table } from "../docs/markdown.mjs";
import type { Figure } from "./figures.js";
import { DATA_SETS, type Part, PARTS } from "./split.js";
import type { Suite } from "./suite.js";

const PAGE = new URL("../../docs/accuracy.md", import.meta.url);
const HELD_OUT: Record<Part, string> = { held_out: "**Yes**", development: "No", first_release: "No, first release" };

function unique<T>(items: T[]): T[] {
  return [...new Set(items)];
}

function cellOf(figure: Figure | undefined): string {
  return figure
    ? figure.value
        .toFixed(figure.digits)
        .replace(/^-(?=[0.]+$)/, "")
        .replace("-", "−")
    : "";
}

function tableOf(figures: Figure[]): string {
  const columns = unique(figures.map(({ column }) => column));
  const headOf = ({ sample, variant }: Figure) => [
    [`\`${sample.set}\``, variant].filter(Boolean).join(", "),
    HELD_OUT[sample.part],
    String(sample.patients ?? "Unknown"),
  ];
  const ordered = figures.toSorted((a, b) => PARTS.indexOf(a.sample.part) - PARTS.indexOf(b.sample.part));
  const rows = new Map<string, Figure[]>();
  for (const figure of ordered) {
    const head = JSON.stringify(headOf(figure));
    rows.set(head, [...(rows.get(head) ?? []), figure]);
  }
  const lines = [...rows].map(([head, cells]) => [
    ...(JSON.parse(head) as string[]),
    ...columns.map((name) => cellOf(cells.find(({ column }) => column === name))),
  ]);
  return table(["Data", "Held out?", "Patients", ...columns], lines);
}

export function sectionOf(name: string, { title, captions = {} }: Suite, figures: Figure[]): string {
  const tables = Object.entries(captions).flatMap(([heading, caption]) => [
    `### ${heading}`,
    caption,
    tableOf(figures.filter((figure) => figure.table === heading)),
  ]);
  const uncaptioned = figures.find((figure) => !(figure.table in captions));
  if (uncaptioned) throw new Error(`The suite ${name} has no caption for "${uncaptioned.table}".`);
  const credits = unique(figures.map(({ sample }) => sample.set)).map(
    (set) => `- \`${set}\`: ${DATA_SETS[set]?.title ?? ""}; ${DATA_SETS[set]?.credit ?? ""}.`,
  );
  return [`## ${title}`, `Measured by the suite \`${name}\`.`, ...tables, credits.join("\n")].join("\n\n");
}

/** The page, with a section in place of the one that has its heading, or else at the end. */
function pageWith(section: string): string {
  const heading = section.slice(0, section.indexOf("\n"));
  const sections = readFileSync(PAGE, "utf8")
    .trimEnd()
    .split(/\n\n(?=## )/);
  const place = sections.findIndex((other) => other.split("\n")[0] === heading);
  return `${(place < 0 ? [...sections, section] : sections.with(place, section)).join("\n\n")}\n`;
}

export function isPublished(section: string): boolean {
  return pageWith(section) === readFileSync(PAGE, "utf8");
}

export function publish(section: string): void {
  writeFileSync(PAGE, pageWith(section));
}
