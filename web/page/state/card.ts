import { computed, signal } from "@preact/signals";
import type { Method, Settings } from "../../engine/types.js";
import type { Analysis } from "../../worker/jobs.js";
import type { Outcome } from "../../worker/protocol.js";
import { analysts } from "../workers/workers.js";
import { Task } from "./task.js";

/** What a card works on, once that is ready. */
export type Material = () => Promise<Pick<Analysis, "subject" | "span">>;

/** One method applied to one recording. */
export class Card {
  /** Only those that the user has set. */
  readonly settings = signal<Settings>({});
  /** Kept while the next is being computed, so that the page does not jump. */
  readonly outcome = signal<Outcome | null>(null);
  readonly task = new Task();
  readonly isBusy = computed(() => this.task.progress.value !== null);
  /** Whether the user has just added it, and so wants to see it. */
  isNew = false;
  /** Whether the user has added it or changed its settings. */
  isTouched = false;

  constructor(
    readonly method: Method,
    private readonly material: Material,
    settings: Settings = {},
  ) {
    this.settings.value = settings;
  }

  async run(): Promise<void> {
    const outcome = await this.task.run(async (options) => {
      const analysis = { ...(await this.material()), method: this.method.id, settings: this.settings.value };
      return analysts.call("run", analysis, options);
    });
    if (outcome) this.outcome.value = outcome;
    else if (this.task.failure.value) this.outcome.value = null;
  }

  set(settings: Settings): void {
    this.isTouched = true;
    this.settings.value = settings;
    void this.run();
  }
}
