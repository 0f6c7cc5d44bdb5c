/** Files that a method takes as a parameter, or attaches to its result. */
import { readFileSync, statSync } from "node:fs";
import { fileParameters, MOST_PARAMETER_BYTES, tooLarge } from "../engine/file-parameters.js";
import { onDisk } from "../node/files.js";
import { catalogue, HeartbenchError, type MethodResult, type Settings } from "../node/index.js";
import { usageError } from "./arguments.js";
import type { Output } from "./output/output.js";

/** The setting that `--NAME FILE` stands for: the file's text, as the parameter of that name. */
export function fileSetting(id: string, name: string, path: string | undefined): Settings {
  if (path === undefined) return {};
  const takers = catalogue().methods.filter((method) => fileParameters(method).includes(name));
  if (!takers.some((method) => method.id === id)) {
    throw usageError(`--${name} gives a file to ${takers.map((method) => method.id).join(" or ")}, not to ${id}.`);
  }
  const { size } = onDisk("read", path, () => statSync(path));
  if (size > MOST_PARAMETER_BYTES) throw tooLarge(path, name);
  const text = onDisk("read", path, () => readFileSync(path, "utf8"));
  if (text.trim() === "") throw new HeartbenchError(`${path} is empty; save the ${name} again.`, "unreadable");
  return { [name]: text };
}

/** Writes the first attachment of this name. */
export function saveAttachment(results: MethodResult[], name: string, output: Output): void {
  const [attachment] = results.flatMap(({ attachments }) => attachments?.[name] ?? []);
  if (!attachment) {
    const refusals = results.flatMap(({ method, error }) => (error ? ` ${method}: ${error}` : []));
    throw new HeartbenchError(
      `This run made no ${name} to save; run a method that does.${refusals.join("")}`,
      "unsuitable",
    );
  }
  output.writeLine(attachment.text);
}
