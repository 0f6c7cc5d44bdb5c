import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { columnNames } from "../../batch/join-column.js";
import { type Join, joinOutcomes } from "../../batch/outcomes.js";
import { readSheet, type Sheet } from "../../batch/sheet.js";
import { spansByFile } from "../../batch/spans.js";
import { assemble, csvOf, settingsOf as allSettings, warningsOn, workbookOf } from "../../batch/table.js";
import { formatDuration, plural } from "../../engine/format.js";
import { NO_WORK } from "../../engine/work.js";
import { catalogue, check, HeartbenchError, locateOne, plan as jobsOf } from "../../node/index.js";
import { cleaningOf, numberOption, type Options, readOptions, settingsOf, spanOf, usageError } from "../arguments.js";
import { earlierOutputs, outputPaths } from "../batch/earlier.js";
import { Journal } from "../batch/journal.js";
import { recordsIn } from "../batch/records.js";
import { runOnThreads } from "../batch/threads.js";
import type { Job } from "../batch/worker.js";
import { fileSetting } from "../files.js";
import { impliedKind, studyAt } from "../input.js";
import { warn } from "../terminal.js";
import type { Command } from "./command.js";

const MOST_JOBS = 64;

function sheetAt(path: string | undefined): Sheet | null {
  if (path === undefined) return null;
  const { sources, main } = locateOne(path);
  const sheet = readSheet(sources, main);
  sheet.notes.forEach(warn);
  return sheet;
}

function joinColumnOf(sheet: Sheet, wanted: string): string {
  const names = columnNames(sheet);
  const name = names.includes(wanted)
    ? wanted
    : names.find((other) => other.toLowerCase() === wanted.trim().toLowerCase());
  if (name !== undefined) return name;
  throw usageError(`${sheet.name} has no column "${wanted}"; give --join one of ${names.join(", ")}.`);
}

function joinOf(sheet: Sheet | null, files: string[], wanted: string | undefined): Join | null {
  if (!sheet) return null;
  const join = joinOutcomes(sheet, files, wanted === undefined ? undefined : joinColumnOf(sheet, wanted));
  if (join.undecided.length === 0) return join;
  const choices = join.undecided.map((name) => `--join "${name}"`).join(" or ");
  throw new HeartbenchError(`${join.remarks.join(" ")} Choose with ${choices}.`, "ambiguous", "join");
}

function progressOf(total: number): () => void {
  const start = performance.now();
  let done = 0;
  return () => {
    done += 1;
    const left = formatDuration(Math.ceil((((performance.now() - start) / done) * (total - done)) / 1000));
    if (process.stderr.isTTY)
      process.stderr.write(done < total ? `\r\x1b[K${done} of ${total}, about ${left} left` : "\r\x1b[K");
  };
}

function checkedOut({ out }: Options): string {
  if (out !== undefined && /\.(csv|xlsx)$/i.test(out)) return out;
  throw usageError("Name the table with --out TABLE.csv or --out TABLE.xlsx.");
}

export const batch: Command = {
  usage:
    "batch METHOD|WORKFLOW PATH... --out TABLE.csv|xlsx [--jobs N] [--outcomes TABLE [--join COLUMN]] [--spans TABLE]",
  summary: "Analyse many recordings, a row each. After an interruption, the same command goes on",
  options: [
    "out",
    "jobs",
    "set",
    "outcomes",
    "join",
    "spans",
    "study",
    "model",
    "channels",
    "rate",
    "unit",
    "kind",
    "role",
    "profile",
    "clean",
    "from",
    "until",
  ],
  arity: [2, Infinity],
  async run([id = "", ...paths], options, outputs) {
    const out = checkedOut(options);
    if (options.join !== undefined && options.outcomes === undefined)
      throw usageError("--join names a column of the outcomes; add --outcomes TABLE.");
    const plan = { id, settings: { ...settingsOf(options), ...fileSetting(id, "model", options.model) } };
    const threads = numberOption(options, "jobs") ?? Math.min(availableParallelism(), MOST_JOBS);
    if (!Number.isInteger(threads) || threads < 1 || threads > MOST_JOBS)
      throw usageError(`--jobs must be a whole number from 1 to ${MOST_JOBS}.`);
    const { from: start_s, until: end_s } = spanOf(options);
    check(id, plan.settings);
    const kind = impliedKind(id);
    const [stated, cleaning] = [{ ...(kind && { kind }), ...readOptions(options) }, cleaningOf(options)];
    const study = options.study === undefined ? undefined : studyAt(options.study);
    // A recording that the study does not hold follows its protocol too.
    const usual = { ...NO_WORK, protocol: study?.protocol };
    const works = [...(study?.recordings ?? []), usual];
    const [outcomes, spanTable] = [sheetAt(options.outcomes), sheetAt(options.spans)];

    const targets = outputPaths(out);
    const extras = [options.outcomes, options.spans, options.study, options.model].flatMap((path) => path ?? []);
    const earlier = earlierOutputs(targets);
    const records = recordsIn(paths, [...extras, ...earlier]);
    outputs.protect(() => [...extras, ...records.flatMap((record) => record.paths)]);
    const isForeign = (path: string) => !earlier.includes(path);
    const isCsv = /\.csv$/i.test(out);
    const tableFile = outputs.claim(out, isForeign);
    const settingsFile = isCsv ? outputs.claim(targets.settings, isForeign) : undefined;
    // The journal writes its file itself, a row at a time.
    outputs.claim(targets.partial, isForeign);

    const files = records.map(({ file }) => file);
    const join = joinOf(outcomes, files, options.join);
    const named = spanTable && spansByFile(spanTable.table, files);
    const span = start_s === undefined && end_s === undefined ? null : { start_s, end_s };
    const jobs = records.map((record): Job => ({
      ...record,
      ...plan,
      options: stated,
      cleaning,
      span,
      spans: named?.spans.get(record.file) ?? [],
    }));

    const journal = new Journal(targets.partial, works);
    const keys = new Map(jobs.map((job) => [job, journal.keyOf(job)]));
    const rowsOf = (job: Job) => journal.rowsOf(keys.get(job) ?? "");
    const waiting = jobs.filter((job) => !rowsOf(job));
    if (waiting.length < jobs.length) warn(`Resuming, with ${jobs.length - waiting.length} of ${jobs.length} done.`);
    const advance = progressOf(waiting.length);
    await runOnThreads(waiting, threads, works, (job, rows) => {
      journal.add(keys.get(job) ?? "", rows);
      advance();
    });

    const rows = jobs.flatMap((job) => rowsOf(job) ?? []);
    const table = assemble(rows, join);
    const inputs = (
      ["channels", "rate", "unit", "kind", "profile", "clean", "from", "until", "study", "outcomes", "spans"] as const
    ).flatMap((name) => (options[name] === undefined ? [] : [[name, basename(options[name])] as const]));
    const roles = options.role && { role: options.role.join(", ") };
    const joinedBy = join?.column ? { join: join.column } : undefined;
    const settings = allSettings(id, jobsOf(usual, id, plan.settings), catalogue(), {
      ...Object.fromEntries(inputs),
      ...roles,
      ...joinedBy,
    });
    tableFile.write(isCsv ? csvOf(table) : new Uint8Array(await (await workbookOf(table, settings)).arrayBuffer()));
    settingsFile?.writeLine(JSON.stringify(settings, null, 2));
    outputs.commit();
    journal.discard();
    const failures = rows.filter(({ reason }) => reason !== undefined);
    [...(named?.remarks ?? []), ...(join?.remarks ?? []), ...warningsOn(rows)].forEach(warn);
    warn(`Wrote ${plural(rows.length, "row")} to ${out}; ${failures.length} failed.`);
    if (failures.length === rows.length)
      throw new HeartbenchError(`No recording could be analysed. ${failures[0]?.reason ?? ""}`, "unsuitable");
  },
};
