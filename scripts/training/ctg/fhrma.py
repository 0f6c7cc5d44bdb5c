"""The FHRMA records, with the experts' marks."""

from pathlib import Path

import numpy as np
import twin
from twin import ACCELERATION, DECELERATION, UNSCORED

MARKS = {"ACC": ACCELERATION, "DEC": DECELERATION, "URS": UNSCORED}


class Record:
    def __init__(self, path: Path) -> None:
        frames = np.fromfile(path, dtype=[("fhr", "<u2", 2), ("toco", "u1"), ("quality", "u1")], offset=4)
        self.raw = frames["fhr"].max(axis=1) / 4
        self.trace = twin.secondly(self.raw, frames["toco"] / 2)
        self.marks: dict[int, list[tuple[float, float]]] = {label: [] for label in MARKS.values()}
        for line in path.with_suffix(".fhrh").read_text().strip().splitlines():
            first, _, kind, length = line.split()
            self.marks[MARKS[kind]].append((int(first) / 4, (int(first) + int(length)) / 4))

    def is_scored(self, start: float, end: float) -> bool:
        unreliable = any(first < (start + end) / 2 < last for first, last in self.marks[UNSCORED])
        lost = (self.raw[int(4 * start) : int(4 * end)] == 0).mean()
        return not unreliable and lost <= 1 / 3 and 4 * start < len(self.raw) - 240
