// The method reference as Markdown: an index, and a page for each field.
import { catalogue } from "heartbench";
import { Failure } from "../lib/shell.mjs";
import { describedEntries } from "./comments.mjs";
import { evidenceFor, LEVELS } from "./evidence.mjs";
import { code, table } from "./markdown.mjs";

/** @typedef {import("heartbench").Method} Method */

const GENERATED = "<!-- Written by `npm run docs` from the catalogue and its doc comments. Change those. -->";
/** More choices than this are other entries' ids. */
const MOST_CHOICES = 40;

/** @type {Record<string, string>} */
const FIELDS = {
  ecg: "Surface ECG",
  hrv: "Heart rate variability",
  fetal: "Foetal ECG",
  ctg: "Cardiotocography",
  electrogram: "Electrograms and maps",
  cohort: "Cohorts",
  simulation: "Simulators",
};

/** @param {import("heartbench").Parameter} parameter */
function allowed({ enum: choices, minimum, maximum, unit, type, nullable }) {
  const kind = {
    string: "text",
    boolean: "true or false",
    array: "numbers",
    integer: "whole number",
    number: "number",
  };
  const range = minimum === undefined || maximum === undefined ? kind[type] : `${minimum} to ${maximum}`;
  const listed = choices && (choices.length > MOST_CHOICES ? "a method's id" : choices.map(code).join(", "));
  return (listed ?? `${range} ${unit}`.trim()) + (nullable ? ", or `auto`" : "");
}

/** @param {Method} method @param {import("./comments.mjs").Described | undefined} described */
function section(method, described) {
  if (!described?.definition.length || !described.departures.length) {
    throw new Failure(`The doc comment of ${method.id} lacks its definition or departures; see docs/architecture.md.`);
  }
  const parameters = Object.entries(method.params).map(([name, parameter]) => [
    code(name),
    parameter.default === "" ? "" : code(String(parameter.default ?? "auto")),
    allowed(parameter),
    `**${parameter.title}.** ${parameter.description}`,
  ]);
  const includes = method.includes.map((id) => {
    const settings = Object.entries(catalogue().variants[id] ?? {}).filter(([, setting]) => setting !== id);
    return code(id) + settings.map(([name, setting]) => ` (${code(`${name}=${String(setting)}`)})`).join("");
  });
  const evidence = evidenceFor(method.id).map(({ name, links }) => `${name} (${links.join(", ")})`);
  const links = described.files.map((file) => `[${file.replace(/^crate\/(\w+)\/src/, "$1")}](../../${file})`);
  const facts = [
    `- Source: ${method.reference}`,
    `- Validation: ${evidence.join("; ")}`,
    ...(includes.length > 0 ? [`- Includes: ${includes.join(", ")}`] : []),
    `- Values: ${method.outputs.map(({ key, unit }) => code(key) + (unit && ` (${unit})`)).join(", ")}`,
    `- Code: ${links.join(", ")}`,
  ];
  return [
    `## ${method.id}`,
    `**${method.title}.** ${method.question} ${method.meaning}`,
    `**Definition.** ${described.definition.join("\n\n")}`,
    `**Departures and choices.** ${described.departures.join("\n\n")}`,
    facts.join("\n"),
    ...(parameters.length > 0 ? [table(["Parameter", "Default", "Range", "Meaning"], parameters)] : []),
  ];
}

/** The text of each page, by its path under docs/. */
export function pages() {
  const described = describedEntries();
  const { methods } = catalogue();
  const fields = [...new Set([...Object.keys(FIELDS), ...methods.map(({ field }) => field)])].map((field) => ({
    path: `methods/${field}.md`,
    title: FIELDS[field] ?? field,
    own: methods.filter((method) => method.field === field),
  }));
  /** @param {Method} method */
  const level = ({ id }) => evidenceFor(id)[0]?.name ?? "";
  const counts = Object.values(LEVELS).map(({ name, meaning }) => [
    name,
    String(methods.filter((method) => level(method) === name).length),
    meaning,
  ]);
  const index = [
    "# Method reference",
    "Each method has its definition, departures from its source, parameters and citation on its field's page. " +
      "It counts here under its strongest validation. `npm run validate` runs [the suites](validation.md).",
    table(["Validation", "Methods", "Meaning"], counts),
    ...fields.flatMap(({ path, title, own }) => [
      `## ${title}`,
      table(
        ["Method", "Question", "Validation"],
        own.map((method) => [`[${code(method.id)}](${path}#${method.id})`, method.question, level(method)]),
      ),
    ]),
  ];
  const details = fields.map(({ path, title, own }) => ({
    path,
    blocks: [
      `# ${title}`,
      'Part of the [method reference](../methods.md). "The thesis" is the one under Source.',
      ...own.flatMap((method) => section(method, described.get(method.id))),
    ],
  }));
  const all = [{ path: "methods.md", blocks: index }, ...details];
  return all.map(({ path, blocks }) => ({ path, text: `${[GENERATED, ...blocks].join("\n\n")}\n` }));
}
