/** Workers that take jobs from one queue. Cancelling ends the worker, and a trap costs only its own job. */
import { HeartbenchError } from "../../engine/errors.js";
import type { Progress } from "../../engine/types.js";
import type { FromWorker, JobName, Products, Request, Response } from "../../worker/protocol.js";

export interface JobOptions {
  signal?: AbortSignal;
  progress?: Progress;
  /** Gets the costly products that the job finds, for other workers. */
  products?: Products[];
}

interface Job extends JobOptions {
  name: JobName;
  request: unknown;
  resolve(response: unknown): void;
  reject(cause: unknown): void;
}

/** A cancelled job may run this long, since ending its worker also loses the open recording. */
const GRACE_MS = 60;

export class Pool {
  private readonly queue: Job[] = [];
  private readonly idle: Worker[] = [];
  private busy = 0;

  constructor(
    private readonly spawn: () => Worker,
    readonly size: number,
  ) {}

  /** Rejects with a `HeartbenchError`, or with the signal's reason. */
  call<Name extends JobName>(name: Name, request: Request<Name>, options: JobOptions = {}): Promise<Response<Name>> {
    return new Promise((resolve, reject) => {
      options.signal?.throwIfAborted();
      options.signal?.addEventListener("abort", () => reject(options.signal?.reason as Error), { once: true });
      this.queue.push({ name, request, resolve, reject, ...options });
      this.advance();
    });
  }

  /** Starts a worker ahead of its first job. */
  warm(): void {
    if (this.busy + this.idle.length < this.size) this.idle.unshift(this.spawn());
  }

  private advance(): void {
    while (this.busy < this.size) {
      const job = this.queue.shift();
      if (!job) return;
      if (!job.signal?.aborted) this.begin(job, this.idle.pop() ?? this.spawn());
    }
  }

  private begin(job: Job, worker: Worker): void {
    let timer: number | undefined;
    const cancel = () => (timer = window.setTimeout(() => finish(false), GRACE_MS));
    const finish = (isSound: boolean) => {
      clearTimeout(timer);
      job.signal?.removeEventListener("abort", cancel);
      worker.onmessage = worker.onerror = null;
      if (isSound) this.idle.push(worker);
      else worker.terminate();
      this.busy -= 1;
      this.advance();
    };
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if ("progress" in data) {
        if (!job.signal?.aborted) job.progress?.(data.progress);
      } else if ("response" in data) {
        if (data.products) job.products?.push(data.products);
        job.resolve(data.response);
        finish(true);
      } else {
        job.reject(HeartbenchError.from(data.failure));
        finish(data.failure.kind !== "internal");
      }
    };
    worker.onerror = (event) => {
      job.reject(HeartbenchError.from(event.message));
      finish(false);
    };
    this.busy += 1;
    job.signal?.addEventListener("abort", cancel);
    worker.postMessage({ name: job.name, request: job.request, sharesProducts: job.products !== undefined });
  }
}
