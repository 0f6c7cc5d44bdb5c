import { useEffect } from "preact/hooks";
import { listed } from "../../batch/matching.js";
import { settingsOf, warningsOn } from "../../batch/table.js";
import { formatDuration, plural } from "../../engine/format.js";
import { Progress } from "../components/Progress.js";
import { Turns } from "../components/Turns.js";
import { download } from "../files.js";
import { batch } from "../state/batch.js";
import { close, entries, pathOf, show } from "../state/desk.js";
import { Entry } from "../state/entry.js";
import { complain } from "../state/messages.js";
import { sheetInUse } from "../state/sheets.js";
import { analysts, catalogue } from "../workers/workers.js";
import { BatchSetup } from "./BatchSetup.js";
import { BatchTable } from "./BatchTable.js";
import { JoinRemarks } from "./Join.js";

function settings() {
  const inputs = {
    outcomes: sheetInUse.outcomes.value?.name,
    spans: sheetInUse.spans.value?.name,
    join: batch.join.value?.column,
  };
  const given = Object.entries(inputs).flatMap(([name, value]) => (value ? [[name, value] as const] : []));
  return settingsOf(batch.id.value, batch.jobs, catalogue, Object.fromEntries(given));
}

function csvFile(): File {
  return new File([batch.csv.value], `${batch.id.value}-batch.csv`, { type: "text/csv" });
}

function saveCsv(): void {
  const file = csvFile();
  download(file, file.name);
  download(new Blob([JSON.stringify(settings(), null, 2)]), file.name.replace(/csv$/, "settings.json"));
}

function saveWorkbook(): void {
  const request = { table: batch.table.value, settings: settings() };
  analysts.call("workbook", request).then((blob) => download(blob, `${batch.id.value}-batch.xlsx`), complain);
}

/** The very file that Save CSV writes, so that the command line gives the same statistics from it. */
async function analyseCohort(): Promise<void> {
  const file = csvFile();
  const entry = new Entry(file.name, { main: file.name, files: [{ path: file.name, file }] });
  entry.batchCsv = batch.csv.value;
  // It takes the place of the table from before the batch changed, with that one's design and cards.
  const earlier = entries.value.find((other) => other.batchCsv !== null && other.name === file.name);
  entry.work.value = { ...entry.work.value, options: { kind: "table" } };
  entries.value = [entry, ...entries.value];
  await show(entry);
  if (!earlier) return;
  entry.history.change({ ...earlier.work.value, hash: entry.work.value.hash });
  entry.wasRestored.value = false;
  close(earlier);
}

function Warnings() {
  const apart = batch.members.value.filter(({ work }) => work.value.protocol);
  const follow = () => apart.forEach(({ history }) => history.change({ protocol: undefined }));
  return (
    <>
      {warningsOn(batch.results.value.map(({ row }) => row)).map((warning) => (
        <p key={warning} class="problem" role="status">
          {warning}
        </p>
      ))}
      {apart.length > 0 && (
        <p class="remarks">
          Saved with other cards or settings, which they keep: {listed(apart.map(pathOf))}.{" "}
          <button type="button" class="link" onClick={follow}>
            Use the batch's for all
          </button>
        </p>
      )}
    </>
  );
}

function Finished() {
  const failures = batch.results.value.filter(({ row }) => row.reason !== undefined).length;
  return (
    <div class="title">
      <p class="facts">
        {plural(batch.results.value.length, "row")} and {Object.keys(batch.table.value).length} columns; {failures}{" "}
        failed.
      </p>
      <button type="button" onClick={saveCsv}>
        Save CSV
      </button>
      <button type="button" onClick={saveWorkbook}>
        Save xlsx
      </button>
      <button type="button" class="primary" onClick={() => void analyseCohort()}>
        Analyse as a cohort
      </button>
    </div>
  );
}

function Running() {
  const [total, left] = [batch.members.value.length, batch.secondsLeft.value];
  const time = left === null ? "" : `, about ${formatDuration(Math.ceil(left))} left`;
  return <Progress task={batch.task} doing={`${total - batch.waiting.value.length} of ${total}${time}`} />;
}

export function BatchView() {
  useEffect(() => batch.refresh(), []);
  const [isRunning, failure] = [batch.task.progress.value !== null, batch.task.failure.value];
  const [waiting, hasRows] = [batch.waiting.value.length, batch.results.value.length > 0];
  return (
    <article>
      <div class="title">
        <h1>Batch</h1>
        <p class="facts">{plural(batch.members.value.length, "recording")}</p>
        <Turns history={batch.history} />
      </div>
      <BatchSetup />
      <JoinRemarks />
      <Warnings />
      {failure instanceof Error && (
        <p class="problem" role="alert">
          {failure.message}
        </p>
      )}
      {isRunning && <Running />}
      {!isRunning && waiting > 0 && batch.id.value && (
        <p>
          <button type="button" class="primary" onClick={() => void batch.run()}>
            {hasRows ? `Resume with ${waiting} left` : `Analyse ${plural(waiting, "recording")}`}
          </button>
        </p>
      )}
      {hasRows && !isRunning && <Finished />}
      {hasRows && <BatchTable />}
    </article>
  );
}
