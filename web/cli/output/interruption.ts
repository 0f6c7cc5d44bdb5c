/** Removes unfinished files after Ctrl+C. A thread that is busy in the engine hears no signal, so the main one waits. */
import { once } from "node:events";
import { rmSync } from "node:fs";
import { parentPort, Worker } from "node:worker_threads";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** To be called before an unfinished file is created. */
export function announceDraft(path: string): void {
  parentPort?.postMessage(path);
}

/** Runs this same command on another thread. */
export async function runInterruptibly(): Promise<void> {
  const drafts: string[] = [];
  let interruption: NodeJS.Signals | undefined;
  const thread = new Worker(new URL(import.meta.url), { argv: process.argv.slice(2) });
  thread.on("message", (path: string) => drafts.push(path));
  const interrupt = (signal: NodeJS.Signals) => {
    interruption = signal;
    void thread.terminate();
    // A thread that waits on a pipe cannot be ended.
    setTimeout(finish, 1000).unref();
  };
  const finish = () => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    for (const path of drafts) rmSync(path, { force: true });
    // Dying of the signal tells a shell's loop to stop too.
    if (interruption) process.kill(process.pid, interruption);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    [process.exitCode] = (await once(thread, "exit")) as [number];
  } finally {
    finish();
  }
}
