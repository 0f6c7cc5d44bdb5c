/** One analysis over every open recording. */
import { computed, signal } from "@preact/signals";
import { columnNames } from "../../batch/join-column.js";
import { joinOutcomes } from "../../batch/outcomes.js";
import { failedRow, type Row } from "../../batch/rows.js";
import type { Sheet } from "../../batch/sheet.js";
import { spansByFile } from "../../batch/spans.js";
import { assemble, csvOf } from "../../batch/table.js";
import type { Job, NamedSpan, Protocol, Setting, Settings } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";
import { analysts, catalogue, painter } from "../workers/workers.js";
import { current, entries, pathOf } from "./desk.js";
import type { Entry } from "./entry.js";
import { History } from "./history.js";
import { cardOf, studyProtocol, withCards, withCardSettings, withSetting } from "./protocol.js";
import { recall } from "./recall.js";
import { findSheets, isSheet, sheetInUse } from "./sheets.js";
import { Task } from "./task.js";

/** All that a recording's rows are a function of. */
type Basis = [id: string, reading: string, revision: number, cards: Protocol["cards"], spans: Sheet | null];

/** So many recordings are opened, at most, to find one that tells which workflow fits. */
const MOST_TRIED = 5;

class Batch {
  readonly id = signal("");
  /** The workflow whose cards give the settings, or the method's own id if no workflow shows it. */
  private home = "";
  /** The jobs of those cards. */
  readonly cards = signal<Job[]>([]);
  /** As they were planned for the last run. */
  jobs: Job[] = [];
  /** The column that the user chose to join the outcomes by. */
  readonly joinColumn = signal("");
  /** Of the changes to the protocol that were made here. */
  readonly history = new History();
  readonly task = new Task();
  readonly secondsLeft = signal<number | null>(null);
  private readonly finished = signal(new Map<Entry, { rows: Row[]; basis: Basis }>());

  readonly members = computed(() =>
    entries.value.filter((entry) => !isSheet(entry) && entry.opened.value?.info.kind !== "table"),
  );
  readonly results = computed(() =>
    this.members.value.flatMap((entry) => (this.finishedOf(entry)?.rows ?? []).map((row) => ({ entry, row }))),
  );
  readonly waiting = computed(() => this.members.value.filter((entry) => !this.finishedOf(entry)));
  readonly join = computed(() => {
    const [sheet, column] = [sheetInUse.outcomes.value, this.joinColumn.value];
    if (!sheet) return null;
    return joinOutcomes(
      sheet,
      this.members.value.map(pathOf),
      columnNames(sheet).includes(column) ? column : undefined,
    );
  });
  readonly table = computed(() =>
    assemble(
      this.results.value.map(({ row }) => row),
      this.join.value,
    ),
  );
  readonly csv = computed(() => csvOf(this.table.value));
  readonly named = computed(() => {
    const sheet = sheetInUse.spans.value;
    return sheet && spansByFile(sheet.table, this.members.value.map(pathOf));
  });

  /** Starts from the workflow of the recording in view, or else of the first that is no spreadsheet. */
  async chooseFitting(): Promise<void> {
    await findSheets();
    const candidates = [current.value ?? [], this.members.value].flat().slice(0, MOST_TRIED);
    for (const entry of candidates) {
      if (!entry.opened.value) await entry.open();
      const workflow = entry.workflow.value;
      const fits = workflow !== null && this.members.value.includes(entry);
      // The user may have chosen meanwhile.
      if (fits && !this.id.value) this.choose(workflow.id);
      if (this.id.value) return;
    }
    if (!this.id.value) this.choose("hrv");
  }

  choose(id: string): void {
    const isWorkflow = catalogue.workflows.some((workflow) => workflow.id === id);
    const shown = current.value?.board.cards.value.some(({ method }) => method.id === id);
    const arranged = Object.entries(studyProtocol.value.cards).find(([, cards]) =>
      cards.some(({ method }) => method === id),
    );
    this.home = isWorkflow ? id : ((shown ? current.value?.work.value.workflow : arranged?.[0]) ?? id);
    this.id.value = id;
    this.task.drop();
    void this.planCards();
  }

  async planCards(): Promise<void> {
    const { home } = this;
    const protocol = studyProtocol.value;
    const jobs = await painter.call("plan", { ...NO_WORK, workflow: home, protocol });
    const plain = catalogue.methods
      .filter(({ id }) => id === home)
      .map(({ id }) => ({ method: id, settings: {}, card: {}, effective: {} }));
    if (home === this.home && protocol === studyProtocol.value) this.cards.value = jobs.length > 0 ? jobs : plain;
  }

  setCard(job: Job, settings: Settings): void {
    this.cards.value = this.cards.value.map((other) => (other === job ? withCardSettings(job, settings) : other));
    this.setProtocol(withCards(studyProtocol.value, this.home, this.cards.value.map(cardOf)));
  }

  setShared(changes: Record<string, Setting | undefined>): void {
    let { settings } = studyProtocol.value;
    for (const [key, setting] of Object.entries(changes)) settings = withSetting(settings, key, setting);
    this.setProtocol({ ...studyProtocol.value, settings });
  }

  private setProtocol(protocol: Protocol): void {
    this.task.drop();
    this.history.take({ studyProtocol: protocol });
  }

  private basisOf(entry: Entry): Basis {
    const { key, work } = entry.subject.value;
    return [this.id.value, key, work.revision, entry.protocol.value.cards, sheetInUse.spans.value];
  }

  /** Rows whose basis has changed do not count, so they can be neither shown nor saved. */
  private finishedOf(entry: Entry) {
    const finished = this.finished.value.get(entry);
    const basis = finished && this.basisOf(entry);
    return finished?.basis.every((part, position) => part === basis?.[position]) ? finished : undefined;
  }

  /** Analyses again the recordings whose work or protocol has changed since their rows were made. */
  refresh(): void {
    const changed = this.waiting.value.filter((entry) => this.finished.value.get(entry)?.basis[0] === this.id.value);
    if (changed.length > 0 && this.task.progress.value === null) void this.run(changed);
  }

  private async analyse(entry: Entry, spans: NamedSpan[], signal: AbortSignal | undefined): Promise<Row[]> {
    const file = pathOf(entry);
    try {
      const work = { ...entry.stored, workflow: this.home };
      const assignment = { id: this.id.value, settings: {}, file, spans, span: null };
      return await analysts.call("rows", { origin: entry.origin, work, assignment }, { signal });
    } catch (thrown) {
      signal?.throwIfAborted();
      return [failedRow(file, thrown)];
    }
  }

  /** Runs what is not done yet, so it also resumes. */
  async run(only?: Entry[]): Promise<void> {
    await this.task.run(async ({ signal, progress }) => {
      this.secondsLeft.value = null;
      await findSheets();
      if (current.value) await recall(current.value);
      const work = { ...NO_WORK, workflow: this.home, protocol: studyProtocol.value };
      this.jobs = await analysts.call("planBatch", { id: this.id.value, work });
      const queue = (only ?? this.waiting.value).toReversed();
      const start = performance.now();
      const named = this.named.value;
      const total = queue.length;
      let done = 0;
      const takeFromQueue = async () => {
        for (let entry = queue.pop(); entry; entry = queue.pop()) {
          await recall(entry);
          const basis = this.basisOf(entry);
          const rows = await this.analyse(entry, named?.spans.get(pathOf(entry)) ?? [], signal);
          signal?.throwIfAborted();
          this.finished.value = new Map(this.finished.value).set(entry, { rows, basis });
          done += 1;
          this.secondsLeft.value = (((performance.now() - start) / done) * (total - done)) / 1000;
          progress?.(done / total);
        }
      };
      await Promise.all(Array.from({ length: analysts.size }, takeFromQueue));
    });
  }
}

export const batch = new Batch();
