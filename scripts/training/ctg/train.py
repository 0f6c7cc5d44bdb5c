"""Fits the networks of `ctg-events` to simulated labours, and its two judges to FHRMA.

Prints the accuracy on records that the judges were not fitted to. Needs NumPy and scikit-learn.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import labours
import numpy as np
import segmenter
import twin
from fhrma import Record
from sklearn.linear_model import LogisticRegression
from twin import ACCELERATION, DECELERATION, Array, Run

sys.path.append(str(Path(__file__).parents[1]))
from split import fitted_paths

SHIPPED = Path(__file__).parents[3] / "crate/methods/src/ctg/weights"
FOLDS = 4
NETWORKS = 4
STEPS = 4500
THRESHOLD = 0.4


def network(steps: int, seed: int) -> Array:
    random = np.random.default_rng(seed)
    examples = [labours.example(random) for _ in range(steps // 3)]
    return segmenter.packed(segmenter.fit(examples, steps, random))


def paired(found: list[Run], marked: list[tuple[float, float]]) -> list[bool]:
    """Whether each found event overlaps by more than 5 s with a marked one that no earlier one took."""
    free, hits = list(marked), []
    for start, end in found:
        partner = next((mark for mark in free if min(end, mark[1]) - max(start, mark[0]) > 5), None)
        hits.append(partner is not None)
        if partner is not None:
            free.remove(partner)
    return hits


def judge(rows: Array, hits: Array) -> Array:
    """The weights of a logistic regression, and then its bias."""
    centre, spread = rows.mean(axis=0), rows.std(axis=0)
    model = LogisticRegression(C=0.3).fit((rows - centre) / spread, hits)
    weights = model.coef_[0] / spread
    return np.asarray(np.r_[weights, model.intercept_[0] - weights @ centre])


def fit_judge(records: list[Record], shares: list[Array], label: int) -> tuple[Array, float]:
    """With the F-measure on records left out of the fit."""
    rows, hits, folds, marks = [], [], [], []
    for index, (record, own) in enumerate(zip(records, shares, strict=True)):
        level, chances = twin.baseline(record.trace, own[:, 0]), twin.by_second(own[:, label], len(record.trace.bpm))
        found = twin.candidates(record.trace, level, chances, 1 if label == ACCELERATION else -1)
        found = [((start + record.trace.start_s, end + record.trace.start_s), row) for (start, end), row in found]
        found = [(run, row) for run, row in found if record.is_scored(*run)]
        marks.append([mark for mark in record.marks[label] if record.is_scored(*mark)])
        rows += [row for _, row in found]
        hits += paired([run for run, _ in found], marks[-1])
        folds += [(index, *run) for run, _ in found]
    table, truth, places = np.array(rows), np.array(hits), np.array(folds)
    kept = np.zeros(len(truth), bool)
    for fold in range(FOLDS):
        unseen = places[:, 0] % FOLDS == fold
        weights = judge(table[~unseen], truth[~unseen])
        kept[unseen] = table[unseen] @ weights[:-1] + weights[-1] > np.log(THRESHOLD / (1 - THRESHOLD))
    agreed = sum(sum(paired(places[kept & (places[:, 0] == n), 1:].tolist(), own)) for n, own in enumerate(marks))
    return judge(table, truth), 2 * agreed / (kept.sum() + sum(map(len, marks)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that holds fhrma")
    parser.add_argument("--out", type=Path, default=SHIPPED)
    parser.add_argument("--steps", type=int, default=STEPS, help="0 keeps the networks and fits only the judges")
    arguments = parser.parse_args()
    records = [Record(path) for path in fitted_paths(arguments.data, "fhrma")]
    if arguments.steps > 0:
        with ProcessPoolExecutor() as pool:
            fitted = list(pool.map(partial(network, arguments.steps), range(NETWORKS)))
        np.concatenate(fitted).tofile(arguments.out / "networks.bin")
    stored = np.fromfile(arguments.out / "networks.bin", "<i2").reshape(NETWORKS, -1)
    networks = [segmenter.unpacked(steps) for steps in stored]
    inputs = [twin.inputs(record.trace) for record in records]
    shares = [np.mean([segmenter.shares(layers, own) for layers in networks], axis=0) for own in inputs]
    for name, label in [("acceleration", ACCELERATION), ("deceleration", DECELERATION)]:
        weights, f_measure = fit_judge(records, shares, label)
        (arguments.out / f"{name}.txt").write_text("".join(f"{weight:.4f}\n" for weight in weights))
        print(f"F-measure of {name}s, on records left out: {f_measure:.3f}")


if __name__ == "__main__":
    main()
