/** The cards of one recording. They follow the planner's jobs, and a change to them is a change of the protocol. */
import { computed, signal } from "@preact/signals";
import type { Card as StoredCard, Job, Method, Protocol, Setting, Settings } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";
import { catalogue, painter } from "../workers/workers.js";
import { Card } from "./card.js";
import type { Entry } from "./entry.js";
import { complain } from "./messages.js";
import { cardOf, withCards, withCardSettings, withSetting } from "./protocol.js";

/** On a recording of this length the cards wait for a pause in the editing, so that they do not slow the keys. */
const LONG_S = 3600;
const PAUSE_MS = 150;

function isOfRecording(key: string): boolean {
  return catalogue.groups.some(({ id, is_of_recording }) => is_of_recording && key.startsWith(`${id}.`));
}

export class Board {
  readonly cards = signal<Card[]>([]);
  /** Whether it is known to have none. */
  readonly isEmpty = signal(false);
  /** The shared settings that the user has set, by key. */
  readonly chosen = computed(() => ({ ...this.entry.protocol.value.settings, ...this.entry.work.value.settings }));
  /** Those over any that came with an exported file. */
  readonly shared = computed(() => ({ ...this.entry.opened.value?.info.settings, ...this.chosen.value }));
  private readonly workflow = computed(() => this.entry.work.value.workflow);
  private readonly jobs = computed(() => {
    const work = { ...NO_WORK, workflow: this.workflow.value, protocol: this.entry.protocol.value };
    return painter.call("plan", work);
  });
  private revision = "";
  private editsSeen: unknown;
  private turn = 0;

  constructor(private readonly entry: Entry) {}

  /** Brings the cards up to date. Call it in an effect, and it is called again whenever they may have changed. */
  async update(): Promise<void> {
    const { key, work } = this.entry.subject.value;
    const planned = this.jobs.value;
    const { edits, duration_s } = this.entry.work.peek();
    const revision = `${key} ${work.revision}`;
    const waits = duration_s >= LONG_S && this.revision !== "" && edits !== this.editsSeen;
    const turn = ++this.turn;
    for (const card of this.cards.peek()) {
      card.isInDoubt.value = true;
      if (revision !== this.revision) queueMicrotask(() => card.interrupt());
    }
    this.revision = revision;
    this.editsSeen = edits;
    if (waits) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const jobs = await planned.catch(complain);
    if (!jobs || turn !== this.turn) return;
    // The user may have cancelled the search for beats before the cards began to wait for it.
    const wasCancelled = this.cards.value.length === 0 && this.entry.detecting.failure.value === "cancelled";
    this.lay(jobs);
    if (wasCancelled) this.entry.cancel();
  }

  async add(method: Method, settings: Settings = {}): Promise<void> {
    // The cards of a recording that has just been opened may not be laid out yet.
    this.lay(await this.jobs.value);
    const card = this.newCard(method);
    card.job.value = withCardSettings({ ...card.job.value, method: method.id }, settings);
    card.isNew = card.isTouched = card.isInDoubt.value = true;
    this.cards.value = [card, ...this.cards.value];
    this.store();
  }

  remove(card: Card): void {
    card.task.cancel();
    this.cards.value = this.cards.value.filter((other) => other !== card);
    this.store();
  }

  /** Replaces the settings that the card has of its own. */
  setCard(card: Card, settings: Settings): void {
    card.isTouched = true;
    card.job.value = withCardSettings(card.job.value, settings);
    this.store();
  }

  /** Sets a parameter for all that share it, unless this card departs from them. */
  setParameter(card: Card, name: string, setting: Setting | undefined): void {
    const key = card.method.params[name]?.shared;
    const job = card.job.value;
    card.isTouched = true;
    if (key && !(name in job.settings)) this.setShared({ [key]: setting });
    else this.setCard(card, withSetting(job.card, name, setting));
  }

  /** `undefined` asks for the default. */
  setShared(changes: Record<string, Setting | undefined>): void {
    let { settings: ofRecording = {} } = this.entry.work.value;
    let protocol = this.entry.protocol.value;
    for (const [key, setting] of Object.entries(changes)) {
      if (isOfRecording(key)) ofRecording = withSetting(ofRecording, key, setting);
      // A batch may have put a setting of recordings into the protocol, for all of them.
      if (!isOfRecording(key) || (setting === undefined && key in protocol.settings)) {
        protocol = { ...protocol, settings: withSetting(protocol.settings, key, setting) };
      }
    }
    this.commit(protocol, ofRecording);
  }

  private store(): void {
    const cards: StoredCard[] = this.cards.value.map((card) => cardOf(card.job.value));
    this.commit(withCards(this.entry.protocol.value, this.workflow.value ?? "", cards));
  }

  private commit(protocol: Protocol, settings = this.entry.work.value.settings): void {
    const { history, work } = this.entry;
    if (work.value.protocol) history.change({ protocol, settings });
    else {
      const studyProtocol = protocol === this.entry.protocol.value ? undefined : protocol;
      history.take({ work: { ...work.value, settings }, studyProtocol });
    }
  }

  /** A card stays for as long as its method has a job, so that its form and figure keep their state. */
  private lay(jobs: Job[]): void {
    const spare = [...this.cards.value];
    const laid = jobs.flatMap((job) => {
      const method = catalogue.methods.find(({ id }) => id === job.method);
      if (!method) return [];
      const position = spare.findIndex((card) => card.method === method);
      const [card = this.newCard(method)] = position < 0 ? [] : spare.splice(position, 1);
      void card.follow(job, this.revision);
      return [card];
    });
    for (const card of spare) card.task.cancel();
    this.cards.value = laid;
    this.isEmpty.value = laid.length === 0;
  }

  private newCard(method: Method): Card {
    return new Card(method, async () => {
      await this.entry.prepare();
      return this.entry.subject.value;
    });
  }
}
