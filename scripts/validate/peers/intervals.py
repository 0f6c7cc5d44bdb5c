"""Capacities, Lomb spectra, turbulence and point process fits, computed apart from the product.

SciPy gives the spectra and the laws. No maintained package has PRSA or turbulence, so those two follow their
definitions directly, with whole windows and whole samples where the product uses running sums and seconds.
"""

import json
import sys
from typing import Any

import numpy as np
import wfdb
from numpy.lib.stride_tricks import sliding_window_view
from scipy import optimize, signal, stats

BEAT_SYMBOLS = "NLRBejAaJSnVrEF/fQ?"
SINUS_SYMBOLS = "NLRB"
VENTRICULAR_SYMBOLS = "VrEF"


def capacities(rr_ms: np.ndarray, t: int, s: int, half: int = 40) -> dict[str, float]:
    # Whole nanoseconds, so that a tie is exact.
    windows = sliding_window_view(np.round(rr_ms * 1e6).astype(np.int64), 2 * half)
    rise = windows[:, half : half + t].sum(axis=1) - windows[:, half - t : half].sum(axis=1)
    curves = {"dc": windows[rise > 0].mean(axis=0), "ac": windows[rise < 0].mean(axis=0)}
    return {key: (x[half : half + s].sum() - x[half - s : half].sum()) / (2e6 * s) for key, x in curves.items()}


def lomb_density(rr_ms: np.ndarray, frequencies_hz: list[float]) -> list[float]:
    power = signal.lombscargle(np.cumsum(rr_ms) / 1000, rr_ms - rr_ms.mean(), 2 * np.pi * np.array(frequencies_hz))
    return list(2 * power * rr_ms.mean() / 1000)


def point_process(rr_ms: np.ndarray) -> dict[str, float]:
    """The first-order inverse Gaussian model, by a general optimiser."""
    last, waits = rr_ms[:-1] / 1000, rr_ms[1:] / 1000

    def law(x: np.ndarray) -> Any:
        shape = np.exp(x[2])
        return stats.invgauss((x[0] + x[1] * (last - last.mean())) / shape, scale=shape)

    start = [waits.mean(), 0.1, np.log(waits.mean() ** 3 / waits.var())]
    options = {"xatol": 1e-7, "fatol": 1e-9}
    best = optimize.minimize(lambda x: -law(x).logpdf(waits).sum(), start, method="Nelder-Mead", options=options)
    distance = stats.kstest(law(best.x).cdf(waits), "uniform").statistic
    return {"theta_1": best.x[1], "kappa": np.exp(best.x[2]), "log_likelihood": -best.fun, "ks_distance": distance}


def turbulence(record: str) -> dict[str, float | None]:
    """From the reference annotations, by the standard of 2008."""
    marks = wfdb.rdann(record, "atr")
    beats = [
        (sample, symbol) for sample, symbol in zip(marks.sample, marks.symbol, strict=True) if symbol in BEAT_SYMBOLS
    ]
    ms = 1000 / marks.fs
    kept = []
    for first in range(len(beats) - 22):
        samples, symbols = zip(*beats[first : first + 23], strict=True)
        if symbols[6] not in VENTRICULAR_SYMBOLS or any(x not in SINUS_SYMBOLS for x in symbols[:6] + symbols[7:]):
            continue
        rr = np.diff(samples)
        five, sinus = rr[:5].sum(), np.r_[rr[:5], rr[7:]]
        jumps = np.abs(np.r_[np.diff(rr[:5]), np.diff(rr[7:])])
        in_range = 300 <= sinus.min() * ms and sinus.max() * ms <= 2000 and jumps.max() * 5 <= marks.fs
        steady = 5 * np.abs(5 * sinus - five).max() <= five
        if in_range and steady and 25 * rr[5] <= 4 * five and 25 * rr[6] >= 6 * five:
            kept.append(rr * ms)
    if len(kept) < 5:
        return {"tachograms": len(kept), "to": None, "ts": None}
    mean = np.mean(kept, axis=0)
    slope = max(np.polyfit(np.arange(5), five, 1)[0] for five in sliding_window_view(mean[7:], 5))
    return {"tachograms": len(kept), "to": 100 * (mean[7:9].sum() / mean[3:5].sum() - 1), "ts": slope}


def answer(question: dict[str, Any]) -> object:
    if question["ask"] == "turbulence":
        return turbulence(question["record"])
    rr_ms = np.array(question["rr_ms"], dtype=float)
    if question["ask"] == "capacities":
        return capacities(rr_ms, question["t"], question["s"])
    if question["ask"] == "lomb":
        return lomb_density(rr_ms, question["frequencies_hz"])
    return point_process(rr_ms)


if __name__ == "__main__":
    json.dump([answer(question) for question in json.load(sys.stdin)], sys.stdout)
