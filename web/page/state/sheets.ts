/** Which spreadsheets give a batch its outcomes and its spans: those that came last and are still open. */
import { computed, signal } from "@preact/signals";
import { chooseIdColumn } from "../../batch/join-column.js";
import type { Sheet } from "../../batch/sheet.js";
import { isSpanTable, spansByFile } from "../../batch/spans.js";
import { isBatchTable } from "../../batch/table.js";
import type { Dropped } from "../../worker/protocol.js";
import { analysts } from "../workers/workers.js";
import { entries, pathOf } from "./desk.js";
import type { Entry } from "./entry.js";
import { complain } from "./messages.js";

export type Role = "outcomes" | "spans";

interface Listed {
  sheet: Sheet;
  /** None for an earlier batch's table, and for faulty spans. */
  role: Role | null;
  namesRecordings: boolean;
  modified: number;
}

const MOST_TEXT_BYTES = 5e6;

/** Drops and choices are numbered in one sequence. */
let turn = 0;
const arrivals = signal(new Map<Entry, number>());
const choices = signal<Partial<Record<Role, { sheet: Sheet | null; turn: number }>>>({});
/** `null` for an entry that turned out to be no sheet. */
const inspected = signal(new Map<Entry, Listed | null>());
let inspection = Promise.resolve();

function latest(role: Role): Sheet | null {
  const listed = entries.value.flatMap((entry) => {
    const about = inspected.value.get(entry);
    return about?.role === role ? { ...about, turn: arrivals.value.get(entry) ?? 0 } : [];
  });
  const [dropped] = listed.toSorted(
    (a, b) => b.turn - a.turn || Number(b.namesRecordings) - Number(a.namesRecordings) || b.modified - a.modified,
  );
  const chosen = choices.value[role];
  return (chosen && chosen.turn > (dropped?.turn ?? 0) ? chosen : dropped)?.sheet ?? null;
}

export const sheetInUse = { outcomes: computed(() => latest("outcomes")), spans: computed(() => latest("spans")) };

/** The names of the other open sheets of outcomes. */
export const unusedOutcomes = computed(() =>
  entries.value.flatMap((entry) => {
    const about = inspected.value.get(entry);
    const used = sheetInUse.outcomes.value;
    return about?.role === "outcomes" && about.sheet.name !== used?.name ? about.sheet.name : [];
  }),
);

export function noteArrival(dropped: Entry[]): void {
  turn += 1;
  const open = [...arrivals.value].filter(([entry]) => entries.value.includes(entry));
  arrivals.value = new Map([...open, ...dropped.map((entry) => [entry, turn] as const)]);
}

/** Throws on faulty spans, before anything has changed. */
export function chooseSheet(role: Role, sheet: Sheet | null): void {
  if (role === "spans" && sheet) spansByFile(sheet.table, []);
  turn += 1;
  choices.value = { ...choices.value, [role]: { sheet, turn } };
}

export function isSheet(entry: Entry): boolean {
  return Boolean(inspected.value.get(entry));
}

/** A large text file is a recording. Of a zip's member only the zip's size is known, so it is always looked into. */
function mayBeSheet({ main, files }: Dropped): boolean {
  const isSmall = files.every(({ path, file }) => path !== main || file.size <= MOST_TEXT_BYTES);
  return /\.(csv|tsv|xlsx|xlsm)$/i.test(main) && isSmall;
}

function roleOf({ table }: Sheet): Role | null {
  if (isBatchTable(Object.keys(table))) return null;
  if (!isSpanTable(table)) return "outcomes";
  try {
    spansByFile(table, []);
    return "spans";
  } catch (thrown) {
    complain(thrown);
    return null;
  }
}

async function inspect(entry: Entry): Promise<Listed | null> {
  const { origin } = entry;
  if (!("main" in origin) || !mayBeSheet(origin) || entry.batchCsv !== null) return null;
  const names = entries.value.filter((other) => other !== entry).map(pathOf);
  const sheet = await analysts.call("sheetAbout", { ...origin, names }).catch(() => null);
  if (!sheet) return null;
  const namesRecordings = chooseIdColumn(sheet, names).best !== undefined;
  return { sheet, role: roleOf(sheet), namesRecordings, modified: origin.files[0]?.file.lastModified ?? 0 };
}

/** Looks into the tables that were dropped among the recordings, each once. */
export function findSheets(): Promise<void> {
  return (inspection = inspection.then(async () => {
    const fresh = entries.value.filter((entry) => !inspected.value.has(entry));
    const results = await Promise.all(fresh.map(async (entry) => [entry, await inspect(entry)] as const));
    if (results.length > 0) inspected.value = new Map([...inspected.value, ...results]);
  }));
}
