/** All that one command writes. No input is written over, and no file is left half written. */
import { fstatSync, statSync } from "node:fs";
import { usageError } from "../arguments.js";
import { STANDARD_OUTPUT } from "../terminal.js";
import { identityOf } from "./identity.js";
import { holdsData } from "./irreplaceable.js";
import { Draft, type Output, outputAt } from "./output.js";

export class Outputs {
  private readonly claimed: Output[] = [];
  private inputs: () => string[] = () => [];

  /** Names the files that the command reads. Finding a record's files takes time, so it is done only if need be. */
  protect(inputs: () => string[]): void {
    let paths: string[] | undefined;
    this.inputs = () => (paths ??= inputs());
  }

  /**
   * Reserves a path, or standard output, before the work is done. Throws if writing there would destroy an input, or
   * another file that `isIrreplaceable`.
   */
  claim(path: string | undefined, isIrreplaceable: (path: string) => boolean = holdsData): Output {
    const output = outputAt(path);
    const { identity, name } = output;
    if (identity !== undefined) {
      const status = path === undefined ? fstatSync(STANDARD_OUTPUT) : statSync(path, { throwIfNoEntry: false });
      const input = status?.size ? this.inputs().find((file) => identityOf(file) === identity) : undefined;
      if (input !== undefined)
        throw usageError(`Writing ${name} would destroy the input ${input}; write to another path.`);
      if (output instanceof Draft && status?.size && isIrreplaceable(name)) {
        throw usageError(
          `Writing ${name} would destroy a file that is no earlier result; choose another path, or delete it.`,
        );
      }
      // Two streams follow each other in their file.
      const rival = this.claimed.find(
        (other) => other.identity === identity && (other instanceof Draft || output instanceof Draft),
      );
      if (rival) throw usageError(`Two outputs, ${rival.name} and ${name}, are one file; give each its own path.`);
    }
    this.claimed.push(output);
    return output;
  }

  /** Takes the files that the engine names as it writes. Those that are `expected` are claimed at once. */
  sink(
    pathOf: (name: string) => string | undefined,
    isIrreplaceable: (path: string) => boolean,
    expected: string[] = [],
  ): (name: string, bytes: Uint8Array) => void {
    const byPath = new Map<string | undefined, Output>();
    const outputFor = (name: string) => {
      const path = pathOf(name);
      const output = byPath.get(path) ?? this.claim(path, isIrreplaceable);
      byPath.set(path, output);
      return output;
    };
    expected.forEach(outputFor);
    return (name, bytes) => {
      const output = outputFor(name);
      output.write(bytes);
      if (!output.isAbandoned) return;
      this.discard();
      process.exit();
    };
  }

  private get drafts(): Draft[] {
    return this.claimed.filter((output) => output instanceof Draft);
  }

  /** Puts the files in place, once all are whole, and gives their names. */
  commit(): string[] {
    for (const draft of this.drafts) draft.close();
    return this.drafts.filter((draft) => draft.commit()).map(({ name }) => name);
  }

  discard(): void {
    for (const draft of this.drafts) draft.discard();
  }
}
