import type { Advice } from "./generated.js";

export type ErrorKind = "usage" | "unsuitable" | "unreadable" | "incomplete" | "ambiguous" | "internal";

/** How the page or the command line tells its user to make each choice. */
export type Wording = Record<string, (choices: string[]) => string>;

let wording: Wording | undefined;

/** Words all later errors of this thread. Without it they name the library's options. */
export function setWording(chosen: Wording): void {
  wording = chosen;
}

/** As in "s, ms or bpm". */
export function oneOf(choices: string[]): string {
  return [choices.slice(0, -1).join(", "), ...choices.slice(-1)].filter((part) => part !== "").join(" or ");
}

function inWords({ cause, remedies }: Advice, words: Wording): string {
  const clauses = remedies.map(({ option, choices, purpose }) => {
    const clause = words[option]?.(choices) ?? `set the ${option}`;
    return `${clause.trim()} ${purpose}`.trim();
  });
  return `${cause}; ${clauses.join(", or ")}.`;
}

/** A failure whose message names the cause and the remedy. */
export class HeartbenchError extends Error {
  constructor(
    message: string,
    readonly kind: ErrorKind,
    /** For an ambiguous file, the read option that settles it. */
    readonly option?: string,
  ) {
    super(message);
    this.name = "HeartbenchError";
  }

  static from(thrown: unknown): HeartbenchError {
    if (thrown instanceof HeartbenchError) return thrown;
    const { message, kind, option, advice } = Object(thrown) as Partial<HeartbenchError> & { advice?: Advice | null };
    if (message !== undefined && kind !== undefined) {
      const worded = wording && advice?.remedies.length ? inWords(advice, wording) : message;
      return new HeartbenchError(worded, kind, option);
    }
    const cause = message ?? String(thrown);
    return new HeartbenchError(
      `The analysis stopped unexpectedly (${cause}). Try a shorter span, and please report this.`,
      "internal",
    );
  }
}

/** Runs a call into the module, so that whatever it throws is a `HeartbenchError`. */
export function guarded<T>(call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    throw HeartbenchError.from(thrown);
  }
}
