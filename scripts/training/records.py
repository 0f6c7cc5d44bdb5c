"""Annotated public recordings, read from the data folder. `beats.py` credits them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import scipy.io
import wfdb
from numpy.typing import NDArray
from split import fitted_paths

Signal = NDArray[np.float64]
Spans = list[tuple[float, float]]

NOISE_RATE_HZ = 360
CLASSES = {
    symbol: label
    for label, symbols in {"N": "NLRBej", "S": "AaJSn", "V": "VEr", "F": "F", "P": "/", "Q": "fQ"}.items()
    for symbol in symbols
}


@dataclass
class Record:
    patient: str
    leads: Signal  # A row per lead, in mV.
    rate_hz: float
    times_s: Signal
    labels: NDArray[np.str_]
    unmarked: Spans = field(default_factory=list)  # Ventricular flutter, and ends that nobody annotated.

    @property
    def duration_s(self) -> float:
        return self.leads.shape[1] / self.rate_hz

    def is_marked(self, times_s: Signal) -> NDArray[np.bool_]:
        marked = np.ones(len(times_s), bool)
        for start, end in self.unmarked:
            marked &= (times_s < start) | (times_s > end)
        return marked


def read(header: Path, annotator: str) -> Record:
    stem = str(header.with_suffix(""))
    signal, marks = wfdb.rdrecord(stem), wfdb.rdann(stem, annotator)
    times_s, symbols = marks.sample / signal.fs, np.array(marks.symbol)
    is_beat = np.isin(symbols, list(CLASSES))
    labels = np.array([CLASSES[symbol] for symbol in symbols[is_beat]])
    flutter = list(zip(times_s[symbols == "["], times_s[symbols == "]"], strict=True))
    return Record(
        f"{header.parent.name}/{header.stem}", signal.p_signal.T, signal.fs, times_s[is_beat], labels, flutter
    )


def mitdb(data: Path) -> list[Record]:
    return [read(header, "atr") for header in fitted_paths(data, "mitdb")]


def ludb(data: Path) -> list[Record]:
    """Its beats have no class, and those at the ends have no mark."""
    records = [read(header, "ii") for header in fitted_paths(data, "ludb")]
    for record in records:
        record.labels[:] = "Q"
        record.unmarked = [(0, record.times_s[0] - 0.15), (record.times_s[-1] + 0.15, record.duration_s)]
    return records


def noise(data: Path, name: str) -> tuple[Signal, Signal]:
    """Two channels of a noise recording, as a half for training and a half for testing."""
    variables = scipy.io.loadmat(data / "nstdb-noise" / f"{name}.mat")
    channels = next(value for value in variables.values() if getattr(value, "size", 0) > 100_000).T
    training, testing = np.array_split(channels - channels.mean(axis=1, keepdims=True), 2, axis=1)
    return training, testing


def qrs_heights(record: Record) -> Signal:
    """The median peak-to-peak size of the complexes in each lead."""
    reach = round(0.05 * record.rate_hz)
    centres = np.round(record.times_s[:300] * record.rate_hz).astype(int)
    windows = np.clip(centres[:, None] + np.arange(-reach, reach + 1), 0, record.leads.shape[1] - 1)
    return np.median(np.ptp(record.leads[:, windows], axis=2), axis=1)


def noise_gain(qrs_height: float, noise: Signal, ratio_db: float) -> float:
    """Signal power is the squared QRS size over 8, and noise power is taken about each second's mean."""
    seconds = noise[: len(noise) // NOISE_RATE_HZ * NOISE_RATE_HZ].reshape(-1, NOISE_RATE_HZ)
    return float(qrs_height / 8**0.5 / np.sqrt(seconds.var(axis=1).mean()) / 10 ** (ratio_db / 20))
