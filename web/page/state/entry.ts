import { batch, computed, signal } from "@preact/signals";
import type { Beats, Canceller, NamedSpan, Work } from "../../engine/study-types.js";
import type { Info, Method, ReadOptions, Settings, Span, Workflow } from "../../engine/types.js";
import type { Lane } from "../../engine/view-types.js";
import { type Bulk, bulk } from "../../worker/bulk.js";
import type { Origin, Subject } from "../../worker/protocol.js";
import { analysts, catalogue, viewer } from "../workers/workers.js";
import { Card } from "./card.js";
import { designFor } from "./design.js";
import { History } from "./history.js";
import { complain } from "./messages.js";
import { presetsOf } from "./presets.js";
import { Task } from "./task.js";
import { Viewport } from "./viewport.js";

export interface Opened {
  key: string;
  options: ReadOptions;
  /** Those of a file, in place of detection. */
  beats: Beats | null;
  given: Bulk | null;
  cleaning: Canceller | null;
  info: Info;
  lanes: Lane[];
}

let serial = 0;

/** A recording in the list, with all that the user has done to it. */
export class Entry {
  readonly opened = signal<Opened | null>(null);
  readonly opening = new Task();
  readonly detecting = new Task();
  readonly workflow = signal<Workflow | null>(null);
  readonly cards = signal<Card[]>([]);
  /** The part that is analysed, if not the whole. */
  readonly span = signal<Span | null>(null);
  readonly namedSpans = signal<NamedSpan[]>([]);
  readonly history = new History(() => this.analyse());
  /** Whether earlier work on it has been looked for, and whether an autosave was found. */
  readonly isRecalled = signal(false);
  readonly wasRestored = signal(false);
  readonly viewport = new Viewport();
  /** Of every channel in the file, also those that the user has left out. */
  channelNames: string[] = [];
  private readonly detection = signal<Bulk | null>(null);
  private detected: Promise<void> | undefined;

  /** Whether it is a table that a batch made. */
  isDerived = false;
  private hashed: Promise<string> | undefined;

  private readonly corrections = computed(() => ({
    revision: ++serial,
    data: bulk(JSON.stringify({ edits: this.history.edits.value, named_spans: this.namedSpans.value })),
  }));

  /** Changes with whatever a batch takes from the user's work on it. */
  readonly stamp = computed(() => {
    const { options = {}, beats = null, key, cleaning = null } = this.opened.value ?? {};
    const edits = this.history.canUndo ? this.corrections.value.revision : 0;
    return JSON.stringify([options, beats && key, edits, cleaning, this.span.value]);
  });

  readonly subject = computed((): Subject => {
    const { key = "", options = {}, given = null, cleaning = null } = this.opened.value ?? {};
    return {
      key,
      origin: this.origin,
      options,
      given,
      cleaning,
      corrections: this.corrections.value,
      detection: this.detection.value,
    };
  });

  constructor(
    readonly name: string,
    readonly origin: Origin,
  ) {}

  get hash(): Promise<string> {
    const { origin } = this;
    return (this.hashed ??=
      "example" in origin ? Promise.resolve(`example:${origin.example}`) : analysts.call("fingerprint", origin));
  }

  /** Reads the recording. If that fails, it stays as it was. */
  async open(options: ReadOptions = {}, beats: Beats | null = null): Promise<boolean> {
    const [key, given] = [String(++serial), beats && bulk(JSON.stringify(beats))];
    const subject = { key, origin: this.origin, options, given, cleaning: null, corrections: null, detection: null };
    const found = await this.opening.run((job) => viewer.call("open", subject, job));
    if (!found) return false;
    const { info: before, cleaning } = this.opened.value ?? {};
    if (!options.channels?.length) this.channelNames = found.info.channels.map(({ name }) => name);
    batch(() => {
      this.detecting.cancel();
      this.detecting.failure.value = null;
      this.detected = undefined;
      this.detection.value = null;
      this.opened.value = { key, options, beats, given, cleaning: null, ...found };
      // At another rate, the times of spans and edits would point at other beats.
      if (before && before.duration_s !== found.info.duration_s) {
        this.span.value = null;
        if (this.history.edits.value.length > 0) this.history.replace([]);
      }
      this.viewport.fit(found.info);
      if (before?.kind !== found.info.kind) this.arrange(this.usualWorkflow);
    });
    if (cleaning && found.info.kind === "egm") await this.clean(cleaning);
    return true;
  }

  /** Adds the cleaned channels or takes them away. If that fails, the user is told and nothing changes. */
  async clean(cleaning: Canceller | null): Promise<void> {
    const key = this.opened.value?.key;
    try {
      if (cleaning) await this.prepare();
      const found = await viewer.call("open", { ...this.subject.value, cleaning });
      const now = this.opened.value;
      if (now && now.key === key) this.opened.value = { ...now, cleaning, ...found };
    } catch (thrown) {
      complain(thrown);
    }
  }

  /** An example opens in the workflow that names it, and a file in the one that fits it. */
  private get usualWorkflow(): string | null {
    const { origin } = this;
    const own = catalogue.workflows.find(({ example }) => "example" in origin && example === origin.example);
    return own?.id ?? this.opened.value?.info.workflow ?? null;
  }

  /** All that a study keeps of it. */
  work(hash: string): Work | undefined {
    if (!this.opened.value) return undefined;
    const { options, beats, cleaning, info } = this.opened.value;
    return {
      hash,
      kind: info.kind,
      duration_s: info.duration_s,
      options,
      beats,
      edits: this.history.edits.value,
      cleaning: cleaning ?? undefined,
      span: this.span.value,
      named_spans: this.namedSpans.value,
      workflow: this.workflow.value?.id ?? null,
      cards: this.cards.value.map(({ method, settings }) => ({ method: method.id, settings: settings.value })),
    };
  }

  async restore(work: Work): Promise<boolean> {
    const now = this.opened.value;
    const isPlain = (options: ReadOptions) =>
      Object.values(options)
        .flat()
        .every((value) => value === null || value === undefined);
    const readsAlike = now && isPlain(now.options) && isPlain(work.options) && !now.beats && !work.beats;
    if (!readsAlike && !(await this.open(work.options, work.beats))) return false;
    if (this.opened.value?.cleaning !== (work.cleaning ?? null)) await this.clean(work.cleaning ?? null);
    for (const card of this.cards.value) card.task.cancel();
    batch(() => {
      this.history.replace(work.edits);
      this.span.value = work.span;
      this.namedSpans.value = work.named_spans;
      this.workflow.value = catalogue.workflows.find(({ id }) => id === work.workflow) ?? null;
      this.cards.value = work.cards.flatMap(({ method, settings }) =>
        catalogue.methods.filter(({ id }) => id === method).map((found) => this.cardFor(found, settings)),
      );
    });
    return true;
  }

  /** Drops the edits, spans, cleaned channels and cards. Undo brings the edits back. */
  startAfresh(): void {
    batch(() => {
      this.history.replace([]);
      this.wasRestored.value = false;
      this.namedSpans.value = [];
      for (const card of this.cards.value) this.remove(card);
      this.arrange(this.usualWorkflow);
    });
    if (this.opened.value?.cleaning) void this.clean(null).then(() => this.analyse());
    this.select(null);
  }

  /** Lays out a workflow's cards, with its presets under the settings that the user has given any of them. */
  arrange(workflowId: string | null): void {
    const workflow = catalogue.workflows.find(({ id }) => id === workflowId) ?? null;
    const methods = workflow?.methods.flatMap((step) => catalogue.methods.filter(({ id }) => id === step)) ?? [];
    const earlier = this.cards.value;
    for (const card of earlier) card.task.cancel();
    this.workflow.value = workflow;
    this.cards.value = methods.map((method) => {
      const card = earlier.find((other) => other.method === method) ?? this.cardFor(method);
      card.settings.value = { ...presetsOf(workflow, method.id), ...card.settings.value };
      return card;
    });
  }

  follow(workflowId: string): void {
    this.arrange(workflowId);
    this.analyse();
  }

  /** Finds the beats, once. */
  prepare(): Promise<void> {
    return (this.detected ??= this.detect());
  }

  analyse(): void {
    for (const card of this.cards.value) void card.run();
  }

  add(method: Method, settings: Settings = {}): Card {
    const card = this.cardFor(method, { ...designFor(method, this.cards.value), ...settings });
    card.isNew = card.isTouched = true;
    this.cards.value = [card, ...this.cards.value];
    void card.run();
    return card;
  }

  remove(card: Card): void {
    card.task.cancel();
    this.cards.value = this.cards.value.filter((other) => other !== card);
  }

  select(span: Span | null): void {
    this.span.value = span;
    this.analyse();
  }

  nameSpans(spans: NamedSpan[]): void {
    this.namedSpans.value = spans.toSorted((a, b) => a.start_s - b.start_s);
    this.analyse();
  }

  cancel(): void {
    for (const task of [this.opening, this.detecting, ...this.cards.value.map((card) => card.task)]) task.cancel();
    if (!this.detection.value) this.detected = undefined;
  }

  private cardFor(method: Method, settings: Settings = {}): Card {
    const material = async () => {
      await this.prepare();
      return { subject: this.subject.value, span: this.span.value };
    };
    return new Card(method, material, settings);
  }

  /** Beats are found once and handed to every job. If that fails, each card that needs them says why. */
  private async detect(): Promise<void> {
    const kind = this.opened.value?.info.kind;
    if (kind === "ctg" || kind === "table" || this.opened.value?.beats) return;
    const found = await this.detecting.run((job) => analysts.call("detect", this.subject.value, job));
    if (found) this.detection.value = found;
  }
}
