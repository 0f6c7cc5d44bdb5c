"""Reads exported files with wfdb-python, pyEDFlib and NumPy, and compares them with the files they came from."""

import json
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyedflib
import wfdb

BEAT_CLASSES = {"N": "NLRB", "S": "AaJSejn", "V": "VrEF", "/": "/f", "Q": "Q?"}


@dataclass
class Signal:
    values: np.ndarray
    rate_hz: float
    step: float


def read_wfdb(path: str) -> list[Signal]:
    record = wfdb.rdrecord(path.removesuffix(".hea"), smooth_frames=False)
    parts = zip(record.e_p_signal, record.samps_per_frame, record.adc_gain, strict=True)
    return [Signal(values, record.fs * width, 1 / abs(gain)) for values, width, gain in parts]


def read_edf(path: str) -> list[Signal]:
    signals = []
    with pyedflib.EdfReader(path) as reader:
        headers: list[dict[str, Any]] = reader.getSignalHeaders()
        for index, header in enumerate(headers):
            values = reader.readSignal(index)
            if "missing" in header["transducer"]:
                values[reader.readSignal(index, digital=True) == header["digital_min"]] = np.nan
            step = (header["physical_max"] - header["physical_min"]) / (header["digital_max"] - header["digital_min"])
            signals.append(Signal(values, header["sample_frequency"], abs(step)))
    return signals


def read_csv(path: str, originals: list[Signal]) -> list[Signal]:
    """Takes each column at the times at which its original has a sample."""
    table = np.genfromtxt(path, delimiter=",", skip_header=1)
    signals = []
    for column, original in zip(table.T[1:], originals, strict=True):
        place = table[:, 0] * original.rate_hz
        is_sample = np.abs(place - np.round(place)) < 1e-9 * original.rate_hz
        signals.append(Signal(column[is_sample], original.rate_hz, original.step))
    return signals


def read(path: str) -> list[Signal]:
    return read_wfdb(path) if path.endswith(".hea") else read_edf(path)


def error_in_steps(original: Signal, copy: Signal, step: float) -> float:
    """The largest error, or a huge one if the rate, the length or a gap differs."""
    kept, filler = np.split(copy.values, [len(original.values)])
    is_alike = (
        abs(copy.rate_hz / original.rate_hz - 1) < 1e-9
        and np.array_equal(np.isnan(kept), np.isnan(original.values))
        and bool(np.isnan(filler).all())
    )
    return float(np.nanmax(np.abs(kept - original.values), initial=0) / step) if is_alike else 1e9


def compare_signals(source: str, exported: str) -> float:
    originals = read(source)
    copies = read_csv(exported, originals) if exported.endswith(".csv") else read(exported)
    # Only EDF may be coarser than the original, as it has 16 bits.
    return max(
        error_in_steps(original, copy, max(original.step, copy.step) if exported.endswith(".edf") else original.step)
        for original, copy in zip(originals, copies, strict=True)
    )


def beats(path: str) -> set[tuple[float, str]]:
    marks = wfdb.rdann(path.removesuffix(".atr"), "atr")
    return {
        (round(sample / marks.fs, 6), label)
        for sample, symbol in zip(marks.sample, marks.symbol, strict=True)
        for label, symbols in BEAT_CLASSES.items()
        if symbol in symbols
    }


def compare(source: str, exported: str) -> float:
    return len(beats(source) ^ beats(exported)) if exported.endswith(".atr") else compare_signals(source, exported)


json.dump([compare(source, exported) for source, exported in json.load(sys.stdin)], sys.stdout)
