// Loaded ahead of a timed Node program: writes the process's peak resident memory in MB to descriptor 3 as it ends.
import { existsSync, readFileSync, writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  process.on("exit", () => {
    // On Linux, `maxRSS` starts from the parent's.
    const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
    const kibibytes = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
    writeSync(3, String((kibibytes * 1024) / 1e6));
  });
}
