import { computed, signal } from "@preact/signals";
import type { Job, Method } from "../../engine/types.js";
import type { Outcome, Subject } from "../../worker/protocol.js";
import { analysts } from "../workers/workers.js";
import { Task } from "./task.js";

/** One method applied to one recording. */
export class Card {
  readonly job = signal<Job>({ method: "", settings: {}, card: {}, effective: {} });
  /** Kept while the next is being computed, so that the page does not jump. */
  readonly outcome = signal<Outcome | null>(null);
  readonly task = new Task();
  /** Whether the work has changed, and it is not yet known if the outcome has to. */
  readonly isInDoubt = signal(false);
  readonly isBusy = computed(() => this.isInDoubt.value || this.task.progress.value !== null);
  /** Whether the user has just added it, and so wants to see it. */
  isNew = false;
  /** Whether the user has added it or changed its settings. */
  isTouched = false;
  /** What the last run was for. */
  private ranFor = "";

  /** `subject` gives what it works on, once that is ready. */
  constructor(
    readonly method: Method,
    private readonly subject: () => Promise<Subject>,
  ) {}

  /** Runs, unless it has for these settings and this revision of the work. */
  async follow(job: Job, revision: string): Promise<void> {
    const wanted = JSON.stringify([job.settings, revision]);
    this.job.value = job;
    const running = wanted === this.ranFor ? undefined : this.run();
    this.ranFor = wanted;
    this.isInDoubt.value = false;
    await running;
  }

  /** Ends a run whose work has changed since. The next call of `follow` starts it again. */
  interrupt(): void {
    if (this.task.progress.value === null) return;
    this.task.drop();
    this.ranFor = "";
  }

  async run(): Promise<void> {
    const outcome = await this.task.run(async (options) => {
      const subject = await this.subject();
      const request = { subject, method: this.method.id, settings: this.job.value.settings };
      return analysts.call("run", request, { ...options, products: subject.products });
    });
    if (outcome) this.outcome.value = outcome;
    else if (this.task.failure.value) this.outcome.value = null;
  }
}
