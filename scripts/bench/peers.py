"""Times one piece of work by a tool from PyPI: peers.py WORK PATH. Prints JSON, and its peak memory to descriptor 3.

Each piece imports only what it needs, because imports count towards a whole process's time and memory.
"""

import json
import os
import resource
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]
Values = dict[str, float]

MOST_RUNS = 10
PATIENCE_S = 3
WAVELET_LEVELS = 6


def fastest(work: Callable[[Series], Values], series: Series, warm_up: int) -> dict[str, object]:
    """Imports and compiles on the first `warm_up` values, outside the clock."""
    work(series[:warm_up].copy())
    runs: list[float] = []
    while len(runs) < MOST_RUNS and sum(runs) < PATIENCE_S:
        start = time.perf_counter()
        values = work(series)
        runs.append(time.perf_counter() - start)
    return {"seconds": min(runs), "first_s": runs[0], "values": {key: float(value) for key, value in values.items()}}


def lead(header: str) -> tuple[Series, int]:
    import wfdb

    record = wfdb.rdrecord(header.removesuffix(".hea"))
    return record.p_signal[:, 0], record.fs


def beats(header: str) -> dict[str, object]:
    import sleepecg

    return {"values": {"beats": len(sleepecg.detect_heartbeats(*lead(header)))}}


def waves(header: str) -> dict[str, object]:
    import neurokit2 as nk

    samples, rate = lead(header)
    return fastest(lambda part: {"beats": len(nk.ecg_process(part, rate)[1]["ECG_R_Peaks"])}, samples, 30 * rate)


def denoise(samples: Series) -> Values:
    import pywt

    smooth, *details = pywt.swt(samples, "haar", WAVELET_LEVELS, trim_approx=True)
    universal = np.sqrt(2 * np.log(len(samples)))
    cut = [pywt.threshold(band, universal * np.median(np.abs(band)) / 0.6745, "hard") for band in details]
    return {"samples": len(pywt.iswt([smooth, *cut], "haar"))}


def sample_entropy(rr: Series) -> Values:
    import antropy

    return {"sampen": antropy.sample_entropy(rr, order=2)}


def approximate_entropy(rr: Series) -> Values:
    import antropy

    return {"apen": antropy.app_entropy(rr, order=2)}


def fluctuation(rr: Series) -> Values:
    import antropy

    return {"alpha2": antropy.detrended_fluctuation(rr)}


def variability(rr: Series, rate: int) -> Values:
    import neurokit2 as nk

    intervals = {"RRI": rr, "RRI_Time": np.cumsum(rr) / 1000}
    nk.hrv_frequency(intervals, interpolation_rate=rate)
    return {"sdnn": nk.hrv_time(intervals)["HRV_SDNN"].iloc[0]}


def measure(work: str, path: str) -> dict[str, object]:
    if work == "beats":
        return beats(path)
    if work == "waves":
        return waves(path)
    if work == "swt":
        return fastest(denoise, lead(path)[0], 4096)
    of_intervals: dict[str, Callable[[Series], Values]] = {
        "sampen": sample_entropy,
        "apen": approximate_entropy,
        "dfa": fluctuation,
        "hrv": lambda rr: variability(rr, 100),
        "hrv-4": lambda rr: variability(rr, 4),
    }
    return fastest(of_intervals[work], np.loadtxt(path), 6000)


def peak_megabytes() -> float:
    # On Linux, ru_maxrss starts from the parent's. Elsewhere it is in bytes.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    json.dump(measure(*sys.argv[1:]), sys.stdout)
    os.write(3, str(peak_megabytes()).encode())
