// A Python environment for the peers and the Python linters. The product itself needs no Python.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aptInstall, cache, output, root, run, say } from "./shell.mjs";

/**
 * The interpreter that has every package of a requirements file.
 * @param {"peers" | "bench" | "linters"} purpose
 */
export function ensurePython(purpose) {
  if (process.env.HEARTBENCH_PYTHON) return process.env.HEARTBENCH_PYTHON;
  const requirements = join(root, `scripts/requirements-${purpose}.txt`);
  const wanted = createHash("sha256").update(readFileSync(requirements)).digest("hex");
  const home = join(cache, `python-${purpose}`);
  const [python, stamp] = [join(home, "bin/python"), join(home, "requirements.sha256")];
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return python;
  if (output("python3", ["-c", "import ensurepip"]) === null) {
    aptInstall(["python3", "python3-venv"], "Install Python 3.11 or later with its venv module.");
  }
  say(`installing the Python ${purpose}`);
  run("python3", ["-m", "venv", home]);
  run(python, ["-m", "pip", "install", "--quiet", "--requirement", requirements]);
  writeFileSync(stamp, wanted);
  return python;
}
