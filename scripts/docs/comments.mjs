// Reads each entry's definition and departures from the doc comments of the Rust source.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { Failure, root } from "../lib/shell.mjs";

const CATALOGUE = "crate/workbench/src/catalogue";
const ENTRY = /((?:^\/\/\/.*\n)+)[^\n]*static \w+: Method =\s+Method \{\s+id: "([^"]+)"/gm;

/** @param {string} path */
function read(path) {
  return readFileSync(join(root, path), "utf8").replaceAll("\r", "");
}

/** Each on one line, but for the items of a list. @param {string} comment */
function paragraphs(comment) {
  const text = comment.replace(/^ *\/\/[/!] ?/gm, "").replace(/\[(`[^`]+`)\]/g, "$1");
  return text
    .trim()
    .split(/\n\n+/)
    .map((paragraph) => paragraph.replace(/\n(?!- ) */g, " "));
}

/**
 * The file of a module or an item of the methods crate, and what its doc comment says after its summary.
 * @param {string} path Such as `hrv::poincare` or `hrv::poincare::poincare`.
 */
function notesOf(path) {
  const names = path.split("::");
  /** @param {string[]} parts */
  const fileOf = (parts) =>
    [".rs", "/mod.rs"]
      .map((end) => `crate/methods/src/${parts.join("/")}${end}`)
      .find((f) => existsSync(join(root, f)));
  const module = fileOf(names);
  const file = module ?? fileOf(names.slice(0, -1));
  const item = new RegExp(`((?:^ *///.*\\n)+)(?: *#\\[.*\\n)* *pub (?:fn|struct|enum) ${names.at(-1) ?? ""}\\b`, "m");
  const comment = file && (module ? /^((?:\/\/!.*\n)*)/ : item).exec(read(file))?.[1];
  if (!file || comment === undefined) throw new Failure(`The methods crate has no documented ${path}.`);
  // A pointer to the manual is for readers of the code.
  const notes = paragraphs(comment).slice(1);
  return { file, notes: notes.filter((note) => !note.includes("`docs/")) };
}

/** @typedef {{ definition: string[], departures: string[], files: string[] }} Described */

/** @returns {Map<string, Described>} */
export function describedEntries() {
  const names = readdirSync(join(root, CATALOGUE), { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => name.endsWith(".rs")).map((name) => posix.join(CATALOGUE, name));
  const entries = files.flatMap((file) =>
    [...read(file).matchAll(ENTRY)].map(([, comment = "", id = ""]) => {
      const parts = paragraphs(comment);
      /** @param {string} label */
      const labelled = (label) =>
        parts.filter((part) => part.startsWith(label)).map((part) => part.slice(label.length));
      const code = (labelled("Code: ")[0]?.match(/[\w:]+/g) ?? []).map(notesOf);
      const described = {
        definition: parts.filter((part) => !/^(Departures|Code): /.test(part)),
        departures: [...code.flatMap(({ notes }) => notes), ...labelled("Departures: ")],
        files: [...new Set([file, ...code.map((source) => source.file)])],
      };
      return /** @type {const} */ ([id, described]);
    }),
  );
  return new Map(entries);
}
