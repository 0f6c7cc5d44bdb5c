/** The records of each public data set, as `scripts/split.json` divides them by patient. */
import { join } from "node:path";
import split from "../split.json";

/** `first_release` and `development` serve fitting and design. `held_out` is only ever scored. */
export const PARTS = ["held_out", "development", "first_release"] as const;
export type Part = (typeof PARTS)[number];

interface DataSet extends Record<Part, string> {
  title: string;
  credit: string;
  /** From the data folder, with `*` for the record's name. */
  path: string;
  /** The patient of each record that is not a patient of its own. Null if the set's patients are unknown. */
  patients: Record<string, string | undefined> | null;
}

export const DATA_SETS: Record<string, DataSet> = split;

function dataSet(set: string): DataSet {
  const found = DATA_SETS[set];
  if (!found) throw new Error(`scripts/split.json has no data set ${set}.`);
  return found;
}

function recordsOf(set: string, part: Part): string[] {
  return dataSet(set)[part].match(/\S+/g) ?? [];
}

function patientOf(set: string, record: string): string {
  return dataSet(set).patients?.[record] ?? `${set}/${record}`;
}

/** Records of one part of one data set. */
export class Sample {
  constructor(
    readonly set: string,
    readonly part: Part,
    private readonly records: { path: string; patient: string }[],
  ) {}

  get paths(): string[] {
    return this.records.map(({ path }) => path);
  }

  get patients(): number | null {
    return dataSet(this.set).patients && new Set(this.records.map(({ patient }) => patient)).size;
  }

  only(isKept: (path: string) => boolean): Sample {
    const kept = this.records.filter(({ path }) => isKept(path));
    return new Sample(this.set, this.part, kept);
  }
}

export function sampleOf(data: string, set: string, part: Part): Sample {
  const records = recordsOf(set, part).map((record) => ({
    path: join(data, dataSet(set).path.replace("*", record)),
    patient: patientOf(set, record),
  }));
  return new Sample(set, part, records);
}

/** Each part of the set that has records. */
export function samplesOf(data: string, set: string): Sample[] {
  return PARTS.map((part) => sampleOf(data, set, part)).filter(({ paths }) => paths.length > 0);
}

export function pathsOf(data: string, set: string): string[] {
  return samplesOf(data, set).flatMap(({ paths }) => paths);
}

/** The patients who are held out in one set and not in another, or in one record and not in another. */
export function leaks(): string[] {
  const patientsIn = (part: Part) =>
    Object.keys(DATA_SETS).flatMap((set) => recordsOf(set, part).map((record) => patientOf(set, record)));
  const seen = new Set([...patientsIn("development"), ...patientsIn("first_release")]);
  return patientsIn("held_out").filter((patient) => seen.has(patient));
}
