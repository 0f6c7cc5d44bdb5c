"""Writes simulated BrainVision recordings with pybv into a folder, and prints the paths of their headers."""

import json
import sys
from pathlib import Path

import numpy as np
import pybv

NAMES = ["ECG", "Cz", "Fp1"]
TYPES = {"binary_int16": "<i2", "binary_float32": "<f4"}
EVENTS = [
    {"onset": 0, "description": 1},
    {"onset": 700, "duration": 250, "description": r"sit\1 then stand", "type": "Comment"},
    {"onset": 4999, "description": 12, "type": "Response"},
]


def write(folder: Path, stem: str, binary_format: str) -> Path:
    volts = np.random.default_rng(1).normal(scale=2e-4, size=(len(NAMES), 5000))
    pybv.write_brainvision(
        data=volts,
        sfreq=512,
        ch_names=NAMES,
        fname_base=stem,
        folder_out=folder,
        events=EVENTS,
        resolution=np.array([0.5, 0.1, 0.1]),
        fmt=binary_format,
    )
    return folder / f"{stem}.vhdr"


def vectorise(header: Path, sample_type: str) -> Path:
    """pybv writes multiplexed files only."""
    samples = header.with_suffix(".eeg")
    np.fromfile(samples, sample_type).reshape(-1, len(NAMES)).T.tofile(samples)
    header.write_bytes(header.read_bytes().replace(b"=MULTIPLEXED", b"=VECTORIZED"))
    return header


def main() -> None:
    folder = Path(json.load(sys.stdin))
    headers = []
    for binary_format, sample_type in TYPES.items():
        headers.append(write(folder, f"multiplexed_{binary_format}", binary_format))
        headers.append(vectorise(write(folder, f"vectorised_{binary_format}", binary_format), sample_type))
    print(json.dumps([str(header) for header in headers]))


main()
