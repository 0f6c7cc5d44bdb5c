/** The pilot study of the manual, by its own commands: from a folder of labours to a cross-validated classifier. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../lib/shell.mjs";
import { higher, row } from "../figures.js";
import { sampleOf } from "../split.js";
import { type Suite, valueOf, withRecording } from "../suite.js";

const ACIDOSIS = "An umbilical pH under 7.15";
const DESIGN = { outcome: "pH", positive: "<7.15" };

export default {
  title: "The pilot study",
  folders: ["ctu-uhb"],
  captions: {
    [ACIDOSIS]:
      "The default classifier on every value of the `ctg` workflow, as in [the pilot study](pilot-study.md). Its folds " +
      "hold labours out of the fit, but the features were written with all of them at hand. In a separate check of the " +
      "first release, the saved model had an AUC of 0.63 on the database's other 276 labours, which the suite does not " +
      "have. Expect that on new labours.",
  },
  *run(data) {
    const sample = sampleOf(data, "ctu-uhb", "first_release");
    const scratch = mkdtempSync(join(tmpdir(), "heartbench-"));
    try {
      const table = join(scratch, "labours.csv");
      execFileSync(process.execPath, [join(root, "dist/cli.mjs"), "batch", "ctg", ...sample.paths, "--out", table]);
      const result = withRecording(table, (labours) => labours.run("classify", { settings: DESIGN }));
      yield* row(ACIDOSIS, sample, "", {
        "Cross-validated AUC": higher(valueOf(result, "auc"), 2),
        "Lower end of its 95 % interval": higher(valueOf(result, "auc_low"), 2),
      });
    } finally {
      rmSync(scratch, { recursive: true });
    }
  },
} satisfies Suite;
