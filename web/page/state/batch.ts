/** One analysis over every open recording. */
import { computed, signal } from "@preact/signals";
import { columnNames } from "../../batch/join-column.js";
import { joinOutcomes } from "../../batch/outcomes.js";
import { failedRow, type Plan, type Row } from "../../batch/rows.js";
import type { Sheet } from "../../batch/sheet.js";
import { spansByFile } from "../../batch/spans.js";
import { assemble } from "../../batch/table.js";
import type { NamedSpan } from "../../engine/study-types.js";
import type { Method, Settings } from "../../engine/types.js";
import { analysts, catalogue } from "../workers/workers.js";
import { workOn } from "./autosave.js";
import { current, entries, pathOf } from "./desk.js";
import type { Entry } from "./entry.js";
import { presetsOf } from "./presets.js";
import { findSheets, isSheet, sheetInUse } from "./sheets.js";
import { Task } from "./task.js";

class Step {
  readonly settings = signal<Settings>({});

  constructor(
    readonly method: Method,
    private readonly onChange: () => void,
  ) {}

  set(settings: Settings): void {
    this.settings.value = settings;
    this.onChange();
  }
}

class Batch {
  readonly id = signal("");
  readonly steps = signal<Step[]>([]);
  /** The column that the user chose to join the outcomes by. */
  readonly joinColumn = signal("");
  readonly task = new Task();
  readonly secondsLeft = signal<number | null>(null);
  /** With the revision of the user's work and the spans that they were computed from. */
  private readonly finished = signal(new Map<Entry, { rows: Row[]; stamp: string; spans: Sheet | null }>());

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
  readonly named = computed(() => {
    const sheet = sheetInUse.spans.value;
    return sheet && spansByFile(sheet.table, this.members.value.map(pathOf));
  });

  get plan(): Plan {
    const prefixed = catalogue.workflows.some(({ id }) => id === this.id.value);
    const pairs = this.steps.value.flatMap(({ method, settings }) =>
      Object.entries(settings.value).map(
        ([name, setting]) => [prefixed ? `${method.id}.${name}` : name, setting] as const,
      ),
    );
    return { id: this.id.value, settings: Object.fromEntries(pairs) };
  }

  /** Starts from the settings on the cards of `model`. */
  choose(id: string, model = current.value): void {
    const workflow = catalogue.workflows.find((other) => other.id === id) ?? null;
    const ids = workflow?.methods ?? [id];
    this.id.value = id;
    this.steps.value = ids
      .flatMap((step) => catalogue.methods.filter((method) => method.id === step))
      .map((method) => {
        const step = new Step(method, () => this.clear());
        const own = model?.cards.value.findLast((card) => card.method === method)?.settings.value;
        step.settings.value = { ...presetsOf(workflow, method.id), ...own };
        return step;
      });
    this.clear();
  }

  clear(): void {
    this.task.cancel();
    this.task.failure.value = null;
    this.finished.value = new Map();
  }

  /** Rows from before an edit or another table of spans do not count, so they can be neither shown nor saved. */
  private finishedOf(entry: Entry) {
    const finished = this.finished.value.get(entry);
    return finished?.spans === sheetInUse.spans.value && finished.stamp === entry.stamp.value ? finished : undefined;
  }

  /** Analyses again the recordings that were edited since their rows were made. */
  refresh(): void {
    const isEdited = (entry: Entry) =>
      (this.finished.value.get(entry)?.stamp ?? entry.stamp.value) !== entry.stamp.value;
    const edited = this.members.value.filter(isEdited);
    if (edited.length > 0 && this.task.progress.value === null) void this.run(edited);
  }

  private async analyse(entry: Entry, spans: NamedSpan[], signal: AbortSignal | undefined): Promise<Row[]> {
    const file = pathOf(entry);
    try {
      const work = await workOn(entry);
      const assignment = { ...this.plan, file, spans, span: work?.span ?? null, edits: work?.edits.length ?? 0 };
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
      await analysts.call("check", this.plan);
      const [queue, start, named] = [(only ?? this.waiting.value).toReversed(), performance.now(), this.named.value];
      const spans = sheetInUse.spans.value;
      const total = queue.length;
      let done = 0;
      const work = async () => {
        for (let entry = queue.pop(); entry; entry = queue.pop()) {
          const stamp = entry.stamp.value;
          const rows = await this.analyse(entry, named?.spans.get(pathOf(entry)) ?? [], signal);
          signal?.throwIfAborted();
          this.finished.value = new Map(this.finished.value).set(entry, { rows, stamp, spans });
          done += 1;
          this.secondsLeft.value = (((performance.now() - start) / done) * (total - done)) / 1000;
          progress?.(done / total);
        }
      };
      await Promise.all(Array.from({ length: analysts.size }, work));
    });
  }
}

export const batch = new Batch();
