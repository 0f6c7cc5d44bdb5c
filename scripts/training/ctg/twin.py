"""What `crate/methods/src/ctg` computes around its fitted parts. Keep the two alike."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

Array = np.ndarray
Run = tuple[int, int]

ACCELERATION, DECELERATION, UNSCORED = 1, 2, -1
STEP_S = 4
STRIDE = 8
ROUNDS = [(300, np.inf), (180, 20.0), (110, 14.0), (70, 10.0)]
INERTIA = 0.02
EDGE_BPM = 4
LEAST_BPM = 10
SHORTEST_S = 10
LEAST_PRESENCE = 0.5
LONGEST_GAP_S = 30
SHORTEST_PATCH_S = 30


@dataclass
class Secondly:
    bpm: Array
    presence: Array
    toco: Array
    start_s: float = 0

    def roughness(self) -> Array:
        return np.abs(self.bpm - smoothed(self.bpm, 2))


def runs(mask: Array) -> list[Run]:
    steps = np.diff(np.r_[0, mask.astype(np.int8), 0])
    return list(zip(np.flatnonzero(steps > 0), np.flatnonzero(steps < 0), strict=True))


def means_of_four(values: Array) -> Array:
    return values[: len(values) // 4 * 4].reshape(-1, 4).mean(axis=1)


def smoothed(values: Array, reach: int) -> Array:
    places = np.arange(len(values))
    starts, ends = np.maximum(places - reach, 0), np.minimum(places + reach + 1, len(values))
    for _ in range(3):
        sums = np.r_[0, np.cumsum(values)]
        values = (sums[ends] - sums[starts]) / (ends - starts)
    return values


def by_second(steps: Array, seconds: int) -> Array:
    return np.interp((np.arange(seconds) + 0.5) / STEP_S - 0.5, np.arange(len(steps)), steps)


def secondly(raw: Array, toco: Array) -> Secondly:
    """Cleans four samples a second, and keeps what lies between the first heart rate and the last."""
    bpm = np.where((raw >= 50) & (raw <= 220), raw, np.nan)
    for _ in range(2):
        cuts = np.r_[0, 1 + np.flatnonzero(~(np.abs(np.diff(bpm)) <= 25)), len(bpm)]
        before = np.nan
        for (start, end), (following, _) in pairwise(piece for piece in pairwise(cuts) if bpm[piece[0]] > 0):
            first, last = bpm[start] - before, bpm[end - 1] - bpm[following]
            if end - start < 120 and (first > 25 and last > 25 or first < -25 and last < -25):
                bpm[start:end] = np.nan
            else:
                before = bpm[end - 1]
    for start, end in runs(bpm > 0):
        if end - start < 8:
            bpm[start:end] = np.nan
    there = np.flatnonzero(bpm > 0)
    whole = np.interp(np.arange(len(bpm)), there, bpm[there])
    heard = slice(there[0], there[-1] + 1)
    rate, presence, activity = (means_of_four(values[heard]) for values in (whole, bpm > 0, toco))
    return Secondly(rate, presence, activity, start_s=float(there[0] / 4))


def running_median(bpm: Array, weights: Array, reach: int, last: Array | None = None, vote: float = 0) -> Array:
    centres = np.arange(0, len(bpm), STRIDE)
    rows = np.arange(len(centres))
    taper = (1 - np.abs(np.arange(-reach, reach + 1)) / (reach + 1)) ** 2
    bins, votes = (
        np.lib.stride_tricks.sliding_window_view(np.pad(values, reach), len(taper))[::STRIDE]
        for values in ((bpm + 0.5).astype(int), weights + 1e-6)
    )
    counts = np.bincount((bins + 256 * rows[:, None]).ravel(), (votes * taper).ravel(), 256 * len(rows))
    counts = counts.reshape(-1, 256)
    if last is not None:
        counts[rows, (last[centres] + 0.5).astype(int)] += vote * 2 * taper[reach:].sum()
    sums = counts.cumsum(axis=1)
    middle = (sums >= sums[:, -1:] / 2).argmax(axis=1)
    medians = middle + 0.5 - (sums[rows, middle] - sums[:, -1] / 2) / counts[rows, middle]
    return np.interp(np.arange(len(bpm)), centres, smoothed(medians, 1))


def baseline(trace: Secondly, resting: Array) -> Array:
    bpm, resting = means_of_four(trace.bpm), resting * means_of_four(trace.presence)
    level = running_median(bpm, resting, ROUNDS[0][0])
    for reach, tolerance in ROUNDS[1:]:
        weights = resting / (1 + ((bpm - level) / tolerance) ** 4)
        level = running_median(bpm, weights, reach, level, INERTIA * resting.mean())
    return by_second(level, len(trace.bpm))


def inputs(trace: Secondly) -> Array:
    bpm, presence, toco, roughness = map(means_of_four, (trace.bpm, trace.presence, trace.toco, trace.roughness()))
    calm = presence / (1 + (smoothed(np.abs(bpm - smoothed(bpm, 3)), 4) / 2) ** 2)
    medians = [running_median(bpm, weights, reach) for weights, reach in [(presence, 100), (calm, 400), (calm, 1200)]]
    swing = toco - smoothed(toco, 30)
    columns = [np.arcsinh((bpm - level) / 10) for level in [smoothed(bpm, 4), *medians]]
    columns += [(bpm - 140) / 30, np.log(roughness + 0.3), 1 - presence, swing / np.sqrt(smoothed(swing**2, 100) + 9)]
    return np.stack(columns, axis=1).astype(np.float32)


def supported_parts(start: int, end: int, presence: Array) -> list[Run]:
    if end - start < SHORTEST_S:
        return []
    gaps = runs(presence[start:end] == 0)
    is_sparse = presence[start:end].mean() < LEAST_PRESENCE
    splits = [gap for gap in gaps if gap[0] == 0 or gap[1] == end - start]
    if is_sparse:
        splits += sorted(gaps, key=lambda gap: gap[1] - gap[0])[-1:]
    if not splits:
        return [] if is_sparse else [(start, end)]
    first, last = splits[0]
    parts = supported_parts(start, start + first, presence) + supported_parts(start + last, end, presence)
    return [part for part in parts if not is_sparse or part[1] - part[0] >= SHORTEST_PATCH_S]


def candidates(trace: Secondly, level: Array, shares: Array, side: int) -> list[tuple[Run, list[float]]]:
    """Each excursion to one side, with what the judge knows of it."""
    heights, roughness = side * (smoothed(trace.bpm, 1) - level), trace.roughness()
    for start, end in runs(trace.presence == 0):
        if end - start > LONGEST_GAP_S:
            heights[start:end] = np.nan

    def mean(values: Array, start: int, end: int) -> float:
        part = values[max(start, 0) : end]
        part = part[~np.isnan(part)]
        return float(part.mean()) if len(part) else 0.0

    found = []
    above, below = np.maximum(heights, 0), np.maximum(-heights, 0)
    for start, end in (part for run in runs(heights > EDGE_BPM) for part in supported_parts(*run, trace.presence)):
        own, length = heights[start:end], end - start
        if own.max() < LEAST_BPM:
            continue
        near, far = ([mean(heights, start - s, start), mean(heights, end, end + s)] for s in (30, 120))
        sizes = [own.max(), min(own.max(), 20), length, min(length, 30), own.sum(), 1 + (own > LEAST_BPM).sum()]
        sizes += [1 + mean(below, start - 300, end + 300)]
        sizes += [1 + (mean(above, start - 300, start) + mean(above, end, end + 300)) / 2]
        sizes += [0.2 + mean(roughness, start, end), 0.2 + mean(roughness, start - 300, end + 300)]
        sides = np.tanh(np.array([max(near), min(near), sum(far) / 2]) / 25)
        rest = [mean(shares, start, end), mean(trace.presence, start, end), (level[start] - 140) / 20]
        found.append(((start, end), [*np.log(sizes), *sides, *rest]))
    return found
