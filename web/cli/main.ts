/** The `heartbench` command. It exits with 1 for bad input and 2 for bad usage. */
import { isMainThread, workerData } from "node:worker_threads";
import { version } from "../../package.json";
import { setWording } from "../engine/errors.js";
import { KIND_NAMES, PROFILE_NAMES, ROLE_NAMES } from "../engine/format.js";
import { catalogue, HeartbenchError, type Work } from "../node/index.js";
import { type OptionName, parse, usageError } from "./arguments.js";
import { serveJobs } from "./batch/worker.js";
import { batch } from "./commands/batch.js";
import type { Command } from "./commands/command.js";
import { exportCommand } from "./commands/export.js";
import { info } from "./commands/info.js";
import { methods } from "./commands/methods.js";
import { run } from "./commands/run.js";
import { serve } from "./commands/serve.js";
import { simulate } from "./commands/simulate.js";
import { runInterruptibly } from "./output/interruption.js";
import { Outputs } from "./output/outputs.js";
import { columns, warn } from "./terminal.js";
import { FLAG_WORDING } from "./wording.js";

const COMMANDS = new Map<string, Command>(
  Object.entries({ serve, methods, info, export: exportCommand, run, batch, simulate }),
);

function help(): string {
  return [
    "Heartbench analyses cardiac signals. For research and teaching; not a medical device.",
    "",
    ...[...COMMANDS.values()].flatMap(({ usage, summary }) => [`  heartbench ${usage}`, `      ${summary}`]),
    "",
    "Input options:",
    ...columns([
      ["--channels A,B", "Channels or columns, by name or by number from 1"],
      ["--rate HZ", "The sampling rate"],
      ["--unit U", "V, mV or uV for a signal; s, ms, bpm or samples for beats"],
      ["--kind K", Object.keys(KIND_NAMES).join(", ")],
      ["--role CHANNEL=ROLE", `What a channel is: ${Object.keys(ROLE_NAMES).join(", ")}`],
      ["--profile P", `Whose heart it is: ${Object.keys(PROFILE_NAMES).join(", ")}`],
      ["--from S, --until S", "The span, in seconds from the start"],
      ["--beats FILE", "Take the beats from a file instead of detecting them"],
      ["--clean off|tms|mtms", "Add electrogram channels without ventricular far field, and analyse those"],
      ["--study FILE", "Replay the edits, span and settings that the page saved; other options override them"],
    ]),
    "",
    "Workflows:",
    ...columns(catalogue().workflows.map(({ id, title }) => [id, title])),
  ].join("\n");
}

async function main(outputs: Outputs): Promise<void> {
  const { values: options, positionals } = parse(process.argv.slice(2));
  const [name, ...args] = positionals;
  if (options.version === true || options.help === true || name === "help") {
    outputs.claim(undefined).writeLine(options.version ? version : help());
    return;
  }
  if (name === undefined) throw usageError(`Name a command.\n\n${help()}`);
  const command = COMMANDS.get(name);
  if (!command) throw usageError(`There is no command "${name}"; choose one of ${[...COMMANDS.keys()].join(", ")}.`);
  const stray = Object.keys(options).find((option) => !command.options.includes(option as OptionName));
  const [least, most] = command.arity;
  if (stray !== undefined || args.length < least || args.length > most) {
    const cause =
      stray === undefined ? `Too ${args.length < least ? "few" : "many"} arguments` : `--${stray} does not apply`;
    throw usageError(`${cause}. Usage: heartbench ${command.usage}`);
  }
  if (command.writesAtLength && isMainThread) await runInterruptibly();
  else await command.run(args, options, outputs);
}

setWording(FLAG_WORDING);
const outputs = new Outputs();
try {
  if (workerData) serveJobs(workerData as Work[]);
  else await main(outputs);
  outputs.commit();
} catch (thrown) {
  outputs.discard();
  const error = HeartbenchError.from(thrown);
  warn(error.message);
  process.exitCode = error.kind === "usage" ? 2 : 1;
}
