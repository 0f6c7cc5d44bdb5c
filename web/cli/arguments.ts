/** The command line's options. */
import { parseArgs } from "node:util";
import { KIND_NAMES, PROFILE_NAMES, ROLE_NAMES } from "../engine/format.js";
import { type Canceller, HeartbenchError, type ReadOptions, type Settings } from "../node/index.js";

const OPTIONS = {
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
  json: { type: "boolean" },
  example: { type: "boolean" },
  set: { type: "string", multiple: true },
  out: { type: "string" },
  to: { type: "string" },
  port: { type: "string" },
  channels: { type: "string" },
  rate: { type: "string" },
  unit: { type: "string" },
  kind: { type: "string" },
  role: { type: "string", multiple: true },
  profile: { type: "string" },
  from: { type: "string" },
  until: { type: "string" },
  beats: { type: "string" },
  clean: { type: "string" },
  report: { type: "string" },
  jobs: { type: "string" },
  outcomes: { type: "string" },
  join: { type: "string" },
  spans: { type: "string" },
  study: { type: "string" },
  model: { type: "string" },
  "save-model": { type: "string" },
} as const;

export type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];
export type OptionName = keyof Options;

export const INPUT_OPTIONS: OptionName[] = [
  "channels",
  "rate",
  "unit",
  "kind",
  "role",
  "profile",
  "from",
  "until",
  "beats",
  "clean",
  "study",
];

export function usageError(message: string): HeartbenchError {
  return new HeartbenchError(message, "usage");
}

export function parse(args: string[]): { values: Options; positionals: string[] } {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (thrown) {
    const [cause = ""] = (thrown as Error).message.split(/\.\s/);
    throw usageError(`${cause}. \`heartbench --help\` lists the options.`);
  }
}

export function numberOption(options: Options, name: OptionName): number | undefined {
  const text = options[name];
  if (typeof text !== "string") return undefined;
  const value = text.trim() === "" ? NaN : Number(text);
  if (!(value >= 0 && Number.isFinite(value))) throw usageError(`--${name} needs a number, 0 or more, not "${text}".`);
  return value;
}

export function spanOf(options: Options): { from?: number; until?: number } {
  const [from, until] = [numberOption(options, "from"), numberOption(options, "until")];
  if (until !== undefined && until <= (from ?? 0)) throw usageError("--until must be later than --from.");
  return { from, until };
}

/** The key of `names` that a flag's value means, in any letter case. */
function choiceOf<Choice extends string>(flag: string, text: string, names: Record<Choice, string>): Choice {
  const choice = text.trim().toLowerCase();
  if (Object.hasOwn(names, choice)) return choice as Choice;
  throw usageError(`${flag} must be one of ${Object.keys(names).join(", ")}, not "${choice}".`);
}

function rolesOf(pairs: string[]): ReadOptions["roles"] {
  const entries = pairs.map((pair) => {
    // A channel's name may hold an equals sign, and a role's does not.
    const split = pair.lastIndexOf("=");
    if (split < 1) throw usageError(`--role needs CHANNEL=ROLE, not "${pair}".`);
    return [pair.slice(0, split).trim(), choiceOf("The role in --role", pair.slice(split + 1), ROLE_NAMES)] as const;
  });
  return Object.fromEntries(entries);
}

/** Only those that were given, so that they can be laid over a study's. */
export function readOptions(options: Options): ReadOptions {
  const kind = options.kind === undefined ? undefined : choiceOf("--kind", options.kind, KIND_NAMES);
  const profile = options.profile === undefined ? undefined : choiceOf("--profile", options.profile, PROFILE_NAMES);
  const roles = options.role && rolesOf(options.role);
  const rate = numberOption(options, "rate");
  if (rate === 0) throw usageError("--rate must be above 0 Hz.");
  const channels = options.channels?.split(",").map((name) => name.trim());
  const all: ReadOptions = { channels, rate, unit: options.unit, kind, roles, profile };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

/** `null` is off, and `undefined` leaves it to the study. */
export function cleaningOf({ clean }: Options): Canceller | null | undefined {
  const name = clean?.toLowerCase();
  if (name === undefined || name === "tms" || name === "mtms") return name;
  if (name === "off") return null;
  throw usageError(`--clean must be one of off, tms, mtms, not "${name}".`);
}

export function settingsOf(options: Options): Settings {
  const pairs = (options.set ?? []).map((pair) => {
    const split = pair.indexOf("=");
    if (split < 1) throw usageError(`--set needs KEY=VALUE, not "${pair}".`);
    return [pair.slice(0, split).trim(), pair.slice(split + 1)] as const;
  });
  return Object.fromEntries(pairs);
}
