"""Training strips, spliced from the marked waves of LUDB.

Twenty patients are too few to learn from as they are. Each cardiac cycle is therefore cut where the trace is quiet,
into its QRS, T and P parts, and strips are put together from the parts of different leads and patients.
"""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np
import wfdb
from inputs import inputs
from scipy import io, signal

RATE = 500
DECIMATION = 4
LENGTH = 1024
# PQ is stretched on its own, and then taught as REST.
REST, P, QRS, T_RISE, T_FALL, PQ = range(6)
CLASSES = 5

Item = TypeVar("Item")


@dataclass
class Part:
    steps: np.ndarray
    classes: np.ndarray


@dataclass
class Lead:
    record: str
    name: str
    # The QRS, the T wave and the next P wave of each cycle.
    cycles: list[list[Part]]


def marked_waves(record: Path, lead: str) -> list[tuple[str, int, int, int]]:
    """The symbol, onset, peak and end of each wave."""
    marks = wfdb.rdann(str(record), lead)
    symbols, at = marks.symbol, marks.sample
    whole = (n for n in range(1, len(at) - 1) if symbols[n - 1] == "(" and symbols[n + 1] == ")")
    return [(symbols[n], at[n - 1], at[n], at[n + 1]) for n in whole]


def cut_cycles(samples: np.ndarray, waves: list[tuple[str, int, int, int]]) -> list[list[Part]]:
    complexes = [n for n, wave in enumerate(waves) if wave[0] == "N"]
    height = np.median([np.ptp(samples[waves[n][1] : waves[n][3]]) for n in complexes])
    steps, cycles = np.diff(samples, prepend=samples[0]) / height, []
    for first, last in pairwise(complexes):
        if "".join(wave[0] for wave in waves[first:last]) not in ("Nt", "Ntp"):
            continue
        (_, qrs_on, _, qrs_off), (_, t_on, t_peak, t_off), next_on = waves[first], waves[first + 1], waves[last][1]
        classes = np.full(len(samples), REST)
        classes[qrs_on:qrs_off], classes[qrs_off:t_peak], classes[t_peak:t_off] = QRS, T_RISE, T_FALL
        p_on = next_on - 80
        if last - first == 3:
            _, p_on, _, p_off = waves[first + 2]
            classes[p_on:p_off], classes[p_off:next_on] = P, PQ
        cuts = [
            qrs_on - 5,
            min(qrs_off + 15, max(t_on, qrs_off)),
            max((t_off + p_on) // 2, p_on - 40, t_off),
            next_on - 5,
        ]
        if min(np.diff(cuts)) > 0:
            cycles.append([Part(steps[start:end], classes[start:end]) for start, end in pairwise(cuts)])
    return cycles


def read_leads(headers: list[Path]) -> list[Lead]:
    leads = []
    for header in headers:
        path = header.with_suffix("")
        record = wfdb.rdrecord(str(path))
        for name, samples in zip(record.sig_name, record.p_signal.T, strict=True):
            leads.append(Lead(path.name, name, cut_cycles(samples, marked_waves(path, name))))
    return [lead for lead in leads if lead.cycles]


def read_noise(folder: Path) -> np.ndarray:
    """Baseline wander and electrode motion at about the strips' rate, a row per channel."""
    files = [io.loadmat(path) for path in sorted(folder.glob("*.mat"))]
    rows = np.vstack([value.T for file in files for value in file.values() if np.size(value) > 10_000])
    rows = signal.sosfiltfilt(signal.butter(2, 0.5, "high", fs=120, output="sos"), signal.decimate(rows, 3))
    return rows / rows.std(axis=1, keepdims=True)


def aligned(trace: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Moves each mark a little, to where its complex best fits the median one, as a detector places it."""
    shifts = np.arange(-2, 2.1, 0.125)
    shapes = np.interp(marks[:, None, None] + shifts[:, None] + np.arange(-10, 11), np.arange(len(trace)), trace)
    usual = np.median(shapes[:, len(shifts) // 2], axis=0)
    return marks + shifts[(shapes - usual).var(axis=2).argmin(axis=1)]


class Splicer:
    def __init__(self, leads: list[Lead], noise: np.ndarray, seed: int) -> None:
        # Lead II is the one most often recorded alone.
        self.leads = leads + 2 * [lead for lead in leads if lead.name == "ii"]
        self.with_p = [lead for lead in self.leads if (lead.cycles[0][2].classes == P).any()]
        self.noise = noise
        self.random = np.random.default_rng(seed)
        self.low_passes = [signal.firwin(25, corner, fs=RATE, window="hann") for corner in (45, 45, 45, 35, 25)]
        self.high_pass = signal.butter(2, 0.5, "high", fs=RATE / DECIMATION)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def spread(self, low: float, high: float) -> float:
        return low * (high / low) ** self.random.random()

    def pick(self, items: list[Item]) -> Item:
        return items[self.random.integers(len(items))]

    def sign(self, flip: float) -> int:
        return -1 if self.chance(flip) else 1

    def rhythm(self, fibrillates: bool) -> tuple[np.ndarray, np.ndarray]:
        """The samples and classes of a run of beats."""
        donors = 3 * [self.pick(self.leads)]
        gains = np.array([1, self.spread(0.6, 1.8), self.spread(0.6, 1.8)])
        if self.chance(0.6):
            donors = [donors[0], self.pick(self.leads), self.pick(self.with_p if self.chance(0.7) else self.leads)]
            gains *= [1, self.sign(0.25) * self.spread(0.6, 2), self.sign(0.15) * self.spread(0.6, 1.5)]
        pace = self.spread(0.6, 1.0) if self.chance(0.12) else self.spread(0.88, 1.15)
        ranges = [(0.3, 2.2), (0.8, 1.1), (0.8, 1.2), (0.8, 1.25), (0.8, 1.25), (0.5, 2.2)]
        stretch = np.array([self.spread(*ends) for ends in ranges]) * pace ** np.array([5, 0.7, 0.3, 1, 1, 1])
        stretch[REST] *= 0.7 if fibrillates else 1
        irregularity = (
            self.pick([0.05, 0.3, 0.5, 0.7, 0.7, 0.9]) if fibrillates else self.pick([0.0, 0.02, 0.05, 0.1, 0.15, 0.4])
        )
        ectopy, block = self.pick([0, 0, 0, 0, 0.15, 0.4]), self.pick(19 * [0.0] + [0.4])
        lacks_p, focus, focus_gain = fibrillates or self.chance(0.08), self.pick(self.leads), self.spread(0.7, 3)

        steps, classes, durations = [], [], []
        elapsed, number, is_ectopic = 0.0, int(self.random.integers(100)), False
        while elapsed < (LENGTH + 250) * DECIMATION:
            number += 1
            was_ectopic, is_ectopic = is_ectopic, self.chance(ectopy)
            sources = [focus, focus, donors[2]] if was_ectopic else donors
            parts = [lead.cycles[number % len(lead.cycles)][place] for place, lead in enumerate(sources)]
            sizes = [focus_gain, focus_gain, gains[2]] if was_ectopic else list(gains)
            if (is_ectopic or lacks_p) and (parts[2].classes == P).any():
                quiet = int(self.random.integers(5, 40 if is_ectopic else 120))
                parts[2] = Part(np.zeros(quiet), np.full(quiet, REST))
            elif self.chance(block):
                parts += [Part(np.zeros(250), np.full(250, REST)), parts[2]]
                sizes += [0, gains[2]]
            cycle = np.concatenate([size * part.steps for size, part in zip(sizes, parts, strict=True)])
            kinds = np.concatenate([part.classes for part in parts])
            own = stretch * np.exp(self.random.normal(0, [irregularity, 0.02, 0.02, 0.02, 0.02, 0.03]))
            own[REST] = min(own[REST], 4) * (0.3 if is_ectopic else 1)
            own[QRS] *= 1.25 if was_ectopic else 1
            steps.append((cycle - cycle.mean()) * self.spread(0.9, 1.1))
            classes.append(kinds)
            durations.append(own[kinds])
            elapsed += durations[-1].sum()
        times = np.cumsum(np.concatenate(durations))
        grid = times[-1] - np.arange((LENGTH + 64) * DECIMATION)[::-1] - self.random.uniform(0, 180 * DECIMATION)
        kinds = np.concatenate(classes)[np.searchsorted(times, grid)]
        return np.interp(grid, times, np.cumsum(np.concatenate(steps))), np.where(kinds == PQ, REST, kinds)

    def fibrillation(self, count: int) -> np.ndarray:
        def wandering(size: float) -> np.ndarray:
            return np.interp(np.linspace(0, 19, count), np.arange(20), self.random.normal(1, size, 20))

        phase = np.cumsum(wandering(0.18)) * self.random.uniform(4, 8.5) * 2 * np.pi * DECIMATION / RATE
        shape = np.sin(phase) + self.random.uniform(0, 0.5) * np.sin(2 * phase + self.random.uniform(0, 7))
        return self.spread(0.005, 0.12) * wandering(0.4) * shape

    def disturbance(self, count: int) -> np.ndarray:
        row = self.noise[self.random.integers(len(self.noise))]
        start = self.random.integers(len(row) - count)
        recorded = row[start : start + count] * self.spread(0.003, 0.12) * self.chance(0.5)
        return recorded + self.random.normal(0, self.spread(0.001, 0.045), count) * self.chance(0.6)

    def strip(self) -> tuple[np.ndarray, np.ndarray]:
        """The network's inputs, and each class's share of each sample."""
        fibrillates = self.chance(0.22)
        samples, classes = self.rhythm(fibrillates)
        trace = np.convolve(samples, self.pick(self.low_passes), "same")[::DECIMATION]
        trace += self.disturbance(len(trace)) + (self.fibrillation(len(trace)) if fibrillates else 0)
        trace = signal.filtfilt(*self.high_pass, trace, padtype="even", padlen=200)
        trace *= self.sign(0.2) * self.spread(0.7, 1.4)

        onsets, ends = np.flatnonzero(np.diff(np.r_[False, classes == QRS, False])).reshape(-1, 2).T / DECIMATION
        marks = aligned(trace, onsets + (ends - onsets) * self.random.uniform(0.2, 0.7))
        marks += self.random.normal(0, self.pick([0.05, 0.1, 0.5]), len(marks))
        marks = np.sort(marks[(self.random.random(len(marks)) < 0.99) | (marks == marks[0])])
        centred = np.roll(classes, DECIMATION // 2).reshape(-1, DECIMATION, 1)
        shares = (centred == np.arange(CLASSES)).mean(axis=1)
        return inputs(trace, marks)[32:-32].astype(np.float16), shares[32:-32].astype(np.float16)
