/** The default classifier on the UCI cardiotocograms, and each model against scikit-learn on the same folds. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type MethodResult, Recording, type Settings, type Table } from "heartbench";
import { higher, row } from "../figures.js";
import { sampleOf } from "../split.js";
import { askPeer, type Check, columnOf, type Suite, valueOf, withRecording } from "../suite.js";

const SUSPECT = "Suspect or pathological cardiotocograms";
const NSP = { outcome: "NSP", positive: ">1", features: "LB..Tendency" };

interface Comparison {
  /** As the peer names it. */
  model: string;
  method: string;
  table: Table;
  settings?: Settings;
  /** The largest difference of a score. Networks start from other weights, so only their AUC is compared. */
  within?: number;
}

interface Answer {
  scores: number[];
  auc: number;
  brier: number;
  f1: number;
}

function columnsOf(table: Table, wanted: (name: string) => boolean): Table {
  return Object.fromEntries(Object.entries(table).filter(([name]) => wanted(name)));
}

/** The 21 features that vary, and the outcome. */
function cardiotocograms(table: Table): Table {
  const names = Object.keys(table);
  const features = names.slice(names.indexOf("LB"), names.indexOf("Tendency") + 1).filter((name) => name !== "DR");
  const label = (table.NSP ?? []).map((level) => (level === 1 ? "normal" : "suspect"));
  return { label, ...columnsOf(table, (name) => features.includes(name)) };
}

/** Every fourth row, with one number in 23 left empty. */
function thinned(table: Table): Table {
  const kept = (cells: Table[string], column: number) =>
    cells.filter((_, row) => row % 4 === 0).map((cell, row) => (column > 0 && (row + column) % 23 === 0 ? null : cell));
  return Object.fromEntries(Object.entries(table).map(([name, cells], column) => [name, kept(cells, column)]));
}

function comparisons(whole: Table): Comparison[] {
  const onPart = (model: string, settings: Settings, within?: number) => ({
    model,
    method: "classify",
    table: thinned(whole),
    settings: { scaling: "standard", ...settings },
    within,
  });
  const points = Recording.example("labelled-maps").run("substrate-features").tables.features ?? {};
  const example = (id: string) => Recording.example(id).table();
  return [
    { model: "tuned logistic", method: "classify", table: whole },
    onPart("logistic", { penalty: 1 }, 1e-3),
    onPart("LDA", { model: "lda", shrinkage: 0 }, 1e-3),
    onPart("QDA", { model: "qda", shrinkage: 0.1 }, 1e-6),
    onPart("kNN", { model: "knn" }, 1e-9),
    onPart("Gaussian SVM", { model: "svm" }, 0.005),
    onPart("tanh network", { model: "mlp" }),
    { model: "logistic", method: "lr-multilead", table: example("lead-amplitudes"), within: 1e-3 },
    { model: "LDA with equal priors", method: "af-lda", table: example("rhythm-moments"), within: 1e-4 },
    { model: "cubic SVM", method: "avp-svm", table: points, within: 0.02 },
    { model: "weighted kNN", method: "avp-knn", table: points, within: 1e-9 },
    { model: "ReLU network", method: "avp-ann", table: points },
  ];
}

function runOn(path: string, { method, table, settings }: Comparison): MethodResult {
  const columns = Object.values(table);
  const rows = (columns[0] ?? []).map((_, row) => columns.map((cells) => cells[row] ?? ""));
  writeFileSync(path, [Object.keys(table), ...rows].map((row) => row.join(",")).join("\n"));
  return withRecording(path, (own) => own.run(method, { settings: { permutations: 0, repeats: 1, ...settings } }));
}

function jobOf({ model, method, table }: Comparison, result: MethodResult): unknown {
  const isFeature = (name: string) => !["point", "source", "patient", "subject", "label", "outcome"].includes(name);
  const kindOf = (row: number) => (method === "avp-knn" && table.label?.[row] === "late" ? 2 : 1);
  return {
    model,
    features: Object.values(columnsOf(table, isFeature)),
    classes: columnOf(result, "predictions", "positive").map((positive, row) => positive * kindOf(row)),
    folds: columnOf(result, "predictions", "fold"),
    probabilities: columnOf(result, "predictions", "probability"),
  };
}

function* agreement({ model, method, within }: Comparison, result: MethodResult, answer?: Answer): Iterable<Check> {
  const gap = (key: "auc" | "brier" | "f1") => Math.abs(valueOf(result, key) - (answer?.[key] ?? NaN));
  const name = `${method}, ${model}:`;
  if (within === undefined) yield { name: `${name} difference of AUC`, value: gap("auc"), atMost: 0.02 };
  else {
    const scores = columnOf(result, "predictions", "score");
    const gaps = scores.map((score, row) => Math.abs(score - (answer?.scores[row] ?? NaN)));
    yield { name: `${name} worst difference of a score`, value: Math.max(...gaps), atMost: within };
    yield { name: `${name} difference of AUC`, value: gap("auc"), atMost: 0.001 };
  }
  if (model === "tuned logistic")
    yield { name: `${name} difference of Brier and F1 scores`, value: gap("brier") + gap("f1"), atMost: 1e-9 };
}

export default {
  title: "Classification",
  folders: ["uci-ctg"],
  captions: {
    [SUSPECT]:
      "`classify` with its defaults predicts the experts' class from 21 measurements. The 2,126 rows are segments of " +
      "fewer examinations and name no subject, so the folds leak and the figures flatter, as a note warns.",
  },
  *run(data) {
    const [table, result, leaky] = withRecording(join(data, "uci-ctg", "ctg.csv"), (own) => {
      const withClass = { ...NSP, features: "LB, CLASS", permutations: 0 };
      return [
        own.table(),
        own.run("classify", { settings: NSP }),
        own.run("classify", { settings: withClass }),
      ] as const;
    });
    const warns = ({ notes }: MethodResult, words: string) => Number(notes.some((note) => note.includes(words)));
    yield* row(SUSPECT, sampleOf(data, "uci-ctg", "first_release"), "", {
      "Cross-validated AUC": higher(valueOf(result, "auc"), 3),
      "Accuracy, %": higher(valueOf(result, "accuracy"), 1),
    });
    yield { name: "uci-ctg: permutation p", value: valueOf(result, "p"), atMost: 0.05 };
    yield {
      name: "uci-ctg: warns that subjects are unknown",
      value: warns(result, "Subjects are unknown"),
      atLeast: 1,
    };
    yield { name: "uci-ctg: warns of leakage without CLASS", value: warns(result, "leakage"), atMost: 0 };
    yield { name: "uci-ctg: warns of leakage with CLASS", value: warns(leaky, "leakage"), atLeast: 1 };

    const scratch = mkdtempSync(join(tmpdir(), "heartbench-"));
    try {
      const runs = comparisons(cardiotocograms(table)).map(
        (own) => [own, runOn(join(scratch, "table.csv"), own)] as const,
      );
      const answers = askPeer(
        "learning.py",
        runs.map((run) => jobOf(...run)),
      ) as Answer[];
      for (const [index, run] of runs.entries()) yield* agreement(...run, answers[index]);
    } finally {
      rmSync(scratch, { recursive: true });
    }
  },
} satisfies Suite;
