import { useSignal } from "@preact/signals";
import { facts } from "../../engine/format.js";
import { Results } from "../cards/Results.js";
import { batch } from "../state/batch.js";
import { labelOf, showsBatch } from "../state/desk.js";
import type { Entry, Opened } from "../state/entry.js";
import { isAlone } from "../state/recall.js";
import { Viewer } from "../viewer/Viewer.js";
import { ExportDialog } from "./ExportDialog.js";
import { Progress, Waiting } from "./Progress.js";
import { ReadingDialog } from "./ReadingDialog.js";
import { ReportButton } from "./ReportButton.js";
import { TablePreview } from "./TablePreview.js";
import { Turns } from "./Turns.js";

function Remarks({ opened: { info } }: { opened: Opened }) {
  return (
    <>
      {info.notes.length > 0 && <p class="remarks">{info.notes.join(" ")}</p>}
      {info.comments.length > 0 && (
        <details class="remarks">
          <summary>Comments in the file</summary>
          <pre>{info.comments.join("\n")}</pre>
        </details>
      )}
    </>
  );
}

export function RecordingView({ entry }: { entry: Entry }) {
  const opened = entry.opened.value;
  const failure = entry.opening.failure.value;
  const wantsDialog = useSignal<boolean | null>(null);
  const isExporting = useSignal(false);
  const hasQuestion = entry.isRecalled.value && !opened && failure !== "cancelled" && failure?.kind === "ambiguous";
  if (hasQuestion && wantsDialog.peek() === null) wantsDialog.value = true;
  return (
    <article>
      <div class="title">
        <h1>{labelOf(entry)}</h1>
        <p class="facts">
          {opened && [...facts(opened.info), ...(entry.work.value.beats ? ["beats from a file"] : [])].join(" · ")}{" "}
          {"files" in entry.origin && (opened ?? failure) && (
            <button type="button" class="link" onClick={() => (wantsDialog.value = true)}>
              {opened ? "Change" : "Choose how to read it"}
            </button>
          )}
        </p>
        <Progress task={entry.opening} doing="Reading" />
        {opened && !entry.isRecalled.value && <Waiting>Looking for earlier work</Waiting>}
        <Progress task={entry.detecting} doing="Finding beats" onCancel={() => entry.cancel()} />
        {opened && opened.info.kind !== "table" && (
          <button type="button" class="link" onClick={() => (isExporting.value = true)}>
            Export
          </button>
        )}
        {opened && <ReportButton entry={entry} />}
        <Turns history={entry.history} />
      </div>
      {isExporting.value && <ExportDialog entry={entry} onClose={() => (isExporting.value = false)} />}
      {wantsDialog.value && <ReadingDialog entry={entry} onClose={() => (wantsDialog.value = false)} />}
      {!opened && failure && !wantsDialog.value && (
        <p class="problem" role="alert">
          {failure === "cancelled" ? "Reading was cancelled. Choose the recording again to go on." : failure.message}
        </p>
      )}
      {opened && (
        <>
          <Remarks opened={opened} />
          {entry.batchCsv !== null && entry.batchCsv !== batch.csv.value && (
            <p class="problem" role="status">
              The batch has changed since this table was made from it.{" "}
              <button type="button" class="link" onClick={() => (showsBatch.value = true)}>
                Go there to analyse it as a cohort again
              </button>
            </p>
          )}
          {entry.wasRestored.value && (
            <p class="remarks">
              Your earlier work on this recording is back.{" "}
              <button type="button" class="link" onClick={() => entry.startAfresh(isAlone(entry))}>
                Start afresh
              </button>
            </p>
          )}
          {opened.info.kind === "table" ? (
            <TablePreview key={opened.key} entry={entry} />
          ) : (
            <Viewer key={opened.key} entry={entry} opened={opened} />
          )}
          <Results entry={entry} opened={opened} />
        </>
      )}
    </article>
  );
}
