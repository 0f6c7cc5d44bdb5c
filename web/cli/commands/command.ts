import type { OptionName, Options } from "../arguments.js";
import type { Outputs } from "../output/outputs.js";

export interface Command {
  usage: string;
  summary: string;
  options: OptionName[];
  /** The least and the most arguments that it takes. */
  arity: [number, number];
  /** Whether it writes for long, and so needs a thread that leaves the main one free to tidy up after Ctrl+C. */
  writesAtLength?: true;
  /** All that it writes goes through `outputs`, and takes effect only if it returns. */
  run(args: string[], options: Options, outputs: Outputs): void | Promise<void>;
}
