import { batch, computed, signal } from "@preact/signals";
import type { Beats, Canceller, Info, Lane, NamedSpan, ReadOptions, Span, Work } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";
import { bulk } from "../../worker/bulk.js";
import type { Origin, Subject } from "../../worker/protocol.js";
import { analysts, catalogue, painter, viewer } from "../workers/workers.js";
import { Board } from "./board.js";
import { canonical, stated } from "./comparison.js";
import { History } from "./history.js";
import { complain } from "./messages.js";
import { NO_PROTOCOL, studyProtocol } from "./protocol.js";
import { Task } from "./task.js";
import { Viewport } from "./viewport.js";

/** What a worker found on opening the recording in one way. */
export interface Opened {
  key: string;
  options: ReadOptions;
  cleaning: Canceller | undefined;
  info: Info;
  lanes: Lane[];
}

/** One way to read the files, with the costly products that workers have found in it. */
type Reading = Pick<Subject, "key" | "options" | "products">;

let serial = 0;

/** A recording in the list, with all that the user has done to it. */
export class Entry {
  readonly history = new History();
  /** It has a `protocol` only if that is not the study's. */
  readonly work = this.history.work;
  readonly protocol = computed(() => this.work.value.protocol ?? studyProtocol.value);
  readonly span = computed(() => this.work.value.span);
  readonly namedSpans = computed(() => this.work.value.named_spans);
  readonly workflow = computed(() => catalogue.workflows.find(({ id }) => id === this.work.value.workflow) ?? null);
  readonly board = new Board(this);
  readonly opened = signal<Opened | null>(null);
  readonly opening = new Task();
  readonly detecting = new Task();
  /** Whether earlier work on it has been looked for, and whether an autosave was found. */
  readonly isRecalled = signal(false);
  readonly wasRestored = signal(false);
  readonly viewport = new Viewport();
  /** Of every channel in the file, also those that the user has left out. */
  channelNames: string[] = [];
  /** Its text, if it is a table that the batch made. */
  batchCsv: string | null = null;

  private readonly readings = new Map<string, Reading>();
  private readonly reading = computed(() => this.readingBy(this.work.value.options));
  /** The reading whose beats are among its products. */
  private readonly searched = signal<Reading | null>(null);
  private search: { reading: Reading; done: Promise<void> } | undefined;
  private hashed: Promise<string[]> | undefined;

  readonly hasBeats = computed(() => this.searched.value === this.reading.value || this.work.value.beats !== null);

  /** As text, so that a change to any other part of the work goes no further. */
  private readonly analysedWork = computed(() => {
    const { beats, edits, cleaning, span, named_spans } = this.work.value;
    return JSON.stringify({ ...NO_WORK, beats, edits, cleaning, span, named_spans, settings: this.board.chosen.value });
  });
  private readonly packedWork = computed(() => ({ revision: ++serial, data: bulk(this.analysedWork.value) }));

  /** What a job needs. It also changes when the beats arrive, so that the viewer asks again. */
  readonly subject = computed((): Subject & { hasBeats: boolean } => ({
    ...this.reading.value,
    origin: this.origin,
    work: this.packedWork.value,
    hasBeats: this.hasBeats.value,
  }));

  constructor(
    readonly name: string,
    readonly origin: Origin,
  ) {}

  /** Its fingerprint, and then those that earlier releases may have given it. */
  get hashes(): Promise<string[]> {
    const { origin } = this;
    return (this.hashed ??=
      "example" in origin ? Promise.resolve([`example:${origin.example}`]) : analysts.call("fingerprints", origin));
  }

  /** All that a study keeps of it. */
  get stored(): Work {
    return { ...this.work.value, protocol: this.protocol.value };
  }

  /** Whether `opened` is of the work as it now is. An undo or a study may have changed how it is read. */
  get isOpenAsWorked(): boolean {
    const opened = this.opened.value;
    return opened?.key === this.reading.value.key && opened.cleaning === this.work.value.cleaning;
  }

  /** Reads the recording as its work says. */
  async open(): Promise<boolean> {
    const { options, cleaning } = this.work.value;
    const opened = await this.tryOpening(options, cleaning);
    if (!opened) {
      if (this.opening.failure.value) this.opened.value = null;
      return false;
    }
    const { kind, duration_s } = opened.info;
    batch(() => {
      const workflow = this.work.value.workflow ?? this.usualWorkflow(opened.info);
      this.work.value = { ...this.work.value, kind, duration_s, workflow };
      this.show(opened);
    });
    return true;
  }

  /** Reads it another way. If that fails, it stays as it was. */
  async reread(given: ReadOptions, beats: Beats | null): Promise<boolean> {
    const options = stated(given);
    const opened = await this.tryOpening(options, undefined);
    if (!opened) return false;
    const { kind, duration_s } = opened.info;
    const before = this.work.value;
    // At another rate or unit the same samples have other times, and the work moves with them.
    const isRetimed = options.rate !== before.options.rate || options.unit !== before.options.unit;
    const factor = isRetimed && kind === before.kind ? duration_s / before.duration_s : 1;
    const moved =
      factor !== 1 && Number.isFinite(factor) ? await painter.call("rescale", { work: before, factor }) : {};
    const workflow = (kind === before.kind ? before.workflow : null) ?? this.usualWorkflow(opened.info);
    const newBeats = beats === before.beats ? {} : { beats };
    batch(() => {
      this.history.change({ ...moved, ...newBeats, options, kind, duration_s, workflow, cleaning: undefined });
      this.show(opened);
    });
    if (before.cleaning && kind === "egm") await this.clean(before.cleaning);
    return true;
  }

  /** Adds the cleaned channels or takes them away. If that fails, the user is told and nothing changes. */
  async clean(cleaning: Canceller | undefined): Promise<void> {
    if (cleaning) await this.prepare();
    const opened = await this.tryOpening(this.work.value.options, cleaning);
    if (this.opening.failure.value instanceof Error) complain(this.opening.failure.value);
    this.opening.failure.value = null;
    if (!opened) return;
    batch(() => {
      this.history.change({ cleaning });
      this.show(opened);
    });
  }

  /** Drops all but how it is read and its beats file. With `alsoProtocol`, the study's protocol goes too. */
  startAfresh(alsoProtocol: boolean): void {
    const { hash, kind, duration_s, options, beats } = this.work.value;
    const workflow = this.usualWorkflow(this.opened.value?.info);
    const work = { ...NO_WORK, hash, kind, duration_s, options, beats, workflow, settings: {} };
    this.history.take({ work, studyProtocol: alsoProtocol ? NO_PROTOCOL : undefined });
    this.wasRestored.value = false;
  }

  follow(workflow: string): void {
    this.history.change({ workflow });
  }

  select(span: Span | null): void {
    this.history.change({ span });
  }

  nameSpans(spans: NamedSpan[]): void {
    this.history.change({ named_spans: spans.toSorted((a, b) => a.start_s - b.start_s) });
  }

  /** Finds the beats, once, so that every job is handed them. If that fails, each card that needs them says why. */
  prepare(): Promise<void> {
    const reading = this.reading.peek();
    const { kind, beats } = this.work.peek();
    if (kind === "ctg" || kind === "table" || beats) return Promise.resolve();
    if (this.search?.reading !== reading) this.search = { reading, done: this.detect(reading) };
    return this.search.done;
  }

  cancel(): void {
    const cards = this.board.cards.value;
    for (const task of [this.opening, this.detecting, ...cards.map((card) => card.task)]) task.cancel();
    if (!this.hasBeats.value) this.search = undefined;
  }

  private async detect(reading: Reading): Promise<void> {
    const subject = this.subject.peek();
    const { products } = reading;
    const isDone = await this.detecting.run((job) => analysts.call("detect", subject, { ...job, products }));
    if (isDone) this.searched.value = reading;
  }

  private readingBy(options: ReadOptions): Reading {
    const text = canonical(options);
    const reading = this.readings.get(text) ?? { key: String(++serial), options, products: [] };
    this.readings.set(text, reading);
    return reading;
  }

  private async tryOpening(options: ReadOptions, cleaning: Canceller | undefined): Promise<Opened | undefined> {
    const reading = this.readingBy(options);
    // Only cleaning depends on the rest of the work, since it follows the beats.
    const { beats, edits } = cleaning ? this.work.peek() : NO_WORK;
    const work = { revision: ++serial, data: bulk(JSON.stringify({ ...NO_WORK, beats, edits, cleaning })) };
    const found = await this.opening.run((job) => viewer.call("open", { ...reading, origin: this.origin, work }, job));
    return found && { key: reading.key, options, cleaning, ...found };
  }

  private show(opened: Opened): void {
    if (!opened.options.channels && !opened.cleaning) this.channelNames = opened.info.channels.map(({ name }) => name);
    if (opened.key !== this.opened.value?.key) {
      if (this.search?.reading.key !== opened.key) {
        this.detecting.drop();
        this.search = undefined;
      }
      this.viewport.fit(opened.info);
    }
    this.opened.value = opened;
  }

  /** An example opens in the workflow that names it, and a file in the one that fits it. */
  private usualWorkflow(info: Info | undefined): string | null {
    const { origin } = this;
    const named = catalogue.workflows.find(({ example }) => "example" in origin && example === origin.example);
    return named?.id ?? info?.workflow ?? null;
  }
}
