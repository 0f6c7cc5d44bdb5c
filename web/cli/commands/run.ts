import { formatNumber, formatValue, plural, unmatchedEdits } from "../../engine/format.js";
import { catalogue, check, type MethodResult, type WorkflowResult } from "../../node/index.js";
import { INPUT_OPTIONS, type Options, settingsOf, usageError } from "../arguments.js";
import { fileSetting, saveAttachment } from "../files.js";
import { impliedKind, type Input, inputsOf, openExample, openInput } from "../input.js";
import { columns, printable, warn, withProgress } from "../terminal.js";
import type { Command } from "./command.js";

const MOST_ROWS = 200;

function readable(result: MethodResult): string {
  const title = catalogue().methods.find(({ id }) => id === result.method)?.title ?? "";
  const values = Object.entries(result.values).map(([key, value]) => [
    value.label,
    formatValue(value),
    value.unit,
    key,
    value.reason ?? "",
  ]);
  const tables = Object.entries(result.tables).flatMap(([name, table]) => {
    const rows = Object.values(table)[0]?.length ?? 0;
    return rows > 0 ? [`${name} (${plural(rows, "row")})`] : [];
  });
  const main = Object.entries(result.tables[result.main_table ?? ""] ?? {});
  const cellText = (cell: number | string | null | undefined) =>
    typeof cell === "number" ? formatNumber(cell) : (cell ?? "–");
  const rows = (main[0]?.[1] ?? []).slice(0, MOST_ROWS).map((_, row) => main.map(([, cells]) => cellText(cells[row])));
  const grid = rows.length > 0 ? ["", ...columns([main.map(([name]) => name), ...rows]), ""] : [];
  const remarks = [...result.notes, ...(tables.length > 0 ? [`Tables in --json: ${tables.join(", ")}.`] : [])];
  return [`${title} (${result.method})`, ...columns(values, [1]), ...grid, ...remarks.map((line) => `  ${line}`)].join(
    "\n",
  );
}

function chosenInput(id: string, path: string | undefined, options: Options): Input {
  if (path !== undefined) {
    if (options.example) throw usageError("Give either a file or --example, not both.");
    return openInput(path, options, impliedKind(id));
  }
  const { workflows, methods } = catalogue();
  const method = methods.find((entry) => entry.id === id || entry.includes.includes(id));
  if (!options.example && method?.needs !== "nothing") throw usageError("Name a file, or pass --example.");
  const misplaced = (["channels", "rate", "unit", "kind", "role", "profile", "beats"] as const).find(
    (name) => name in options,
  );
  if (misplaced) throw usageError(`--${misplaced} applies to a file, not to --example.`);
  return openExample((workflows.find((entry) => entry.id === id) ?? method)?.example ?? "", options);
}

export const run: Command = {
  usage:
    "run METHOD|WORKFLOW (FILE | --example) [--set KEY=VALUE]... [--json] [--out PATH] [--report OUT.html] [--save-model FILE] [--model FILE]",
  summary: "Analyse a recording",
  options: ["example", "set", "json", "out", "report", "model", "save-model", ...INPUT_OPTIONS],
  arity: [1, 2],
  run([id = "", path], options, outputs) {
    const settings = { ...settingsOf(options), ...fileSetting(id, "model", options.model) };
    check(id, settings);
    outputs.protect(() => inputsOf(path, options));
    const output = outputs.claim(options.out);
    const [report, model] = [options.report, options["save-model"]].map((target) =>
      target === undefined ? undefined : outputs.claim(target),
    );
    const { recording, span } = chosenInput(id, path, options);
    recording.info().notes.forEach(warn);
    const json = withProgress((progress) => recording.runToJson(id, { settings, ...span, progress }));
    report?.writeLine(recording.report(JSON.parse(json) as MethodResult | WorkflowResult));
    const results = () => {
      const result = JSON.parse(json) as MethodResult | WorkflowResult;
      return "workflow" in result ? Object.values(result.results) : [result];
    };
    const [first] = options.study === undefined ? [] : results();
    if (first?.provenance.edits_unmatched) warn(unmatchedEdits(first.provenance));
    if (model) saveAttachment(results(), "model", model);
    output.writeLine(options.json ? json : printable(results().map(readable).join("\n\n")));
  },
};
