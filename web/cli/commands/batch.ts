import { existsSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { spansByFile } from "../../batch/spans.js";
import { assemble, csvOf, settingsOf as allSettings, workbookOf } from "../../batch/table.js";
import { formatDuration, plural } from "../../engine/format.js";
import { filesOfRecord, onDisk } from "../../node/files.js";
import { catalogue, check, HeartbenchError, locate, openFile, type Settings, type Table } from "../../node/index.js";
import { cleaningOf, numberOption, type Options, readOptions, settingsOf, spanOf, usageError } from "../arguments.js";
import { Journal } from "../batch/journal.js";
import { runOnThreads } from "../batch/threads.js";
import type { Job } from "../batch/worker.js";
import { fileSetting } from "../files.js";
import { impliedKind, worksIn } from "../input.js";
import { warn } from "../terminal.js";
import type { Command } from "./command.js";

const MOST_JOBS = 64;

function tableIn(path: string | undefined): Table | null {
  if (path === undefined) return null;
  const sheet = openFile(path, { kind: "table" });
  sheet.info().notes.forEach(warn);
  return sheet.table();
}

function sharedFolder(paths: string[]): string {
  let folder = dirname(paths[0] ?? "");
  while (folder !== dirname(folder) && paths.some((path) => !path.startsWith(`${folder}/`))) folder = dirname(folder);
  return folder;
}

/** Each record once, named from the folder that they all share. */
function recordsIn(paths: string[], skipped: string[]): Pick<Job, "file" | "main" | "paths">[] {
  const found = paths.flatMap((path) => {
    const isFolder = onDisk("read", path, () => statSync(path)).isDirectory();
    return locate(path).map(({ main, sources }) => {
      const isAlone = !isFolder && existsSync(main);
      return [main, isAlone ? filesOfRecord(path) : sources.map((source) => source.path)] as const;
    });
  });
  const records = [...new Map(found)].filter(([main]) => !skipped.includes(resolve(main)));
  if (records.length === 0)
    throw new HeartbenchError(`${paths.join(", ")} holds no recording. Check the path.`, "unreadable");
  const folder = sharedFolder(records.map(([main]) => main));
  return records.map(([main, own]) => ({ file: relative(folder, main).split(sep).join("/"), main, paths: own }));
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

function checkedOut({ out }: Options, paths: string[]): string {
  if (out === undefined || !/\.(csv|xlsx)$/i.test(out))
    throw usageError("Name the table with --out TABLE.csv or --out TABLE.xlsx.");
  if (paths.some((path) => resolve(path) === resolve(out)))
    throw usageError(`${out} is one of the inputs; choose another --out.`);
  return out;
}

async function write(out: string, beside: string, table: Table, settings: Settings): Promise<void> {
  const isCsv = /\.csv$/i.test(out);
  const content = isCsv ? csvOf(table) : new Uint8Array(await (await workbookOf(table, settings)).arrayBuffer());
  onDisk("write", out, () => writeFileSync(out, content));
  if (isCsv) onDisk("write", beside, () => writeFileSync(beside, `${JSON.stringify(settings, null, 2)}\n`));
}

export const batch: Command = {
  usage: "batch METHOD|WORKFLOW PATH... --out TABLE.csv|xlsx [--jobs N] [--outcomes TABLE] [--spans TABLE]",
  summary: "Analyse many recordings, a row each. After an interruption, the same command goes on",
  options: [
    "out",
    "jobs",
    "set",
    "outcomes",
    "spans",
    "study",
    "model",
    "channels",
    "rate",
    "unit",
    "kind",
    "clean",
    "from",
    "until",
  ],
  arity: [2, Infinity],
  async run([id = "", ...paths], options) {
    const extras = [options.outcomes, options.spans, options.study, options.model].flatMap((path) => path ?? []);
    const out = checkedOut(options, [...paths, ...extras]);
    const plan = { id, settings: { ...settingsOf(options), ...fileSetting(id, "model", options.model) } };
    const threads = numberOption(options, "jobs") ?? Math.min(availableParallelism(), MOST_JOBS);
    if (!Number.isInteger(threads) || threads < 1 || threads > MOST_JOBS)
      throw usageError(`--jobs must be a whole number from 1 to ${MOST_JOBS}.`);
    const { from: start_s, until: end_s } = spanOf(options);
    check(id, plan.settings);
    const kind = impliedKind(id);
    const [stated, cleaning] = [{ ...(kind && { kind }), ...readOptions(options) }, cleaningOf(options)];
    const works = options.study === undefined ? [] : worksIn(options.study);
    const [outcomes, spanTable] = [tableIn(options.outcomes), tableIn(options.spans)];

    const [beside, partial] = [out.replace(/\.\w+$/, ".settings.json"), `${out}.partial`];
    const records = recordsIn(
      paths,
      [out, beside, partial, ...extras].map((path) => resolve(path)),
    );
    const named =
      spanTable &&
      spansByFile(
        spanTable,
        records.map(({ file }) => file),
      );
    const span = start_s === undefined && end_s === undefined ? null : { start_s, end_s };
    const jobs = records.map((record): Job => ({
      ...record,
      ...plan,
      options: stated,
      cleaning,
      span,
      spans: named?.spans.get(record.file) ?? [],
    }));

    const journal = new Journal(partial, works);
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
    const { table, remarks } = assemble(rows, outcomes);
    const inputs = (
      ["channels", "rate", "unit", "kind", "clean", "from", "until", "study", "outcomes", "spans"] as const
    ).flatMap((name) => (options[name] === undefined ? [] : [[name, basename(options[name])] as const]));
    await write(out, beside, table, allSettings(plan, catalogue(), Object.fromEntries(inputs)));
    journal.discard();
    const failures = rows.filter(({ reason }) => reason !== undefined);
    [...(named?.remarks ?? []), ...remarks].forEach(warn);
    warn(`Wrote ${plural(rows.length, "row")} to ${out}; ${failures.length} failed.`);
    if (failures.length === rows.length)
      throw new HeartbenchError(`No recording could be analysed. ${failures[0]?.reason ?? ""}`, "unsuitable");
  },
};
