import { signal } from "@preact/signals";
import { HeartbenchError } from "../../engine/errors.js";
import type { JobOptions } from "../workers/pool.js";

/** Work that the user can watch and cancel. Starting it again cancels the earlier run. */
export class Task {
  /** From 0 to 1 while it runs. */
  readonly progress = signal<number | null>(null);
  readonly failure = signal<HeartbenchError | "cancelled" | null>(null);
  private controller = new AbortController();

  /** Gives `undefined` if the work failed or was cancelled. */
  async run<T>(work: (options: JobOptions) => Promise<T>): Promise<T | undefined> {
    this.controller.abort();
    const { signal } = (this.controller = new AbortController());
    this.progress.value = 0;
    this.failure.value = null;
    try {
      const result = await work({ signal, progress: (done) => (this.progress.value = done) });
      return signal.aborted ? undefined : result;
    } catch (thrown) {
      if (!signal.aborted) this.failure.value = HeartbenchError.from(thrown);
      return undefined;
    } finally {
      if (!signal.aborted) this.progress.value = null;
    }
  }

  /** Ends work that is no longer wanted, and leaves no failure to show. */
  drop(): void {
    this.cancel();
    this.failure.value = null;
  }

  cancel(): void {
    if (this.progress.value === null) return;
    this.controller.abort();
    this.progress.value = null;
    this.failure.value = "cancelled";
  }
}
