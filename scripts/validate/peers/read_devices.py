"""Reads device files with bioread, sierraecg, MNE and NumPy, and counts where Heartbench's exports of them differ."""

import json
import struct
import sys
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from xml.etree import ElementTree

import bioread
import mne
import numpy as np
import sierraecg

ATC_LEADS = {b"ecg ": "I", b"ecg2": "II", b"ecg3": "III", b"ecg4": "aVR", b"ecg5": "aVL", b"ecg6": "aVF"}
ATC_BEATS = ["Beat", "Normal beat", "Ventricular beat"]
# The export rounds to a millionth of a quantisation step, and the smallest step here is 6e-5.
TOLERANCE = 1e-9


@dataclass
class Signal:
    name: str
    unit: str
    rate_hz: float
    values: np.ndarray


@dataclass
class Recording:
    signals: list[Signal]
    # The time and the duration in seconds, and the text.
    markers: list[tuple[float, float, str]]


def read_biopac(path: str) -> Recording:
    file = bioread.read_file(path)
    signals = [
        Signal(channel.name, channel.units.replace("Volts", "V"), channel.samples_per_second, channel.data)
        for channel in file.channels
    ]
    return Recording(signals, [(marker.time_index, 0, marker.text) for marker in file.event_markers])


def read_sierra(path: str) -> Recording:
    """sierraecg gives stored integers, and keeps the calibration pulse that follows the ECG."""
    leads = sierraecg.read_file(path).leads
    described = ElementTree.parse(path).findall(".//{*}signalcharacteristics/*")
    step_uv = next(float(element.text or "") for element in described if element.tag.endswith("resolution"))
    millivolts = np.array([lead.samples for lead in leads]) * step_uv / 1000
    is_ecg = ~np.isin(millivolts, [0, 1]).all(axis=0)
    length = np.flatnonzero(is_ecg)[-1] + 1
    pairs = zip(leads, millivolts, strict=True)
    return Recording([Signal(lead.label, "mV", lead.sampling_freq, values[:length]) for lead, values in pairs], [])


def read_atc(path: str) -> Recording:
    """By the specification, since AliveCor's own reader is not on PyPI."""
    rest = Path(path).read_bytes()[12:]
    blocks = {}
    while rest:
        identifier, length = struct.unpack_from("<4sI", rest)
        blocks[identifier] = rest[8 : 8 + length]
        rest = rest[12 + length :]
    rate_hz, step_nv = struct.unpack_from("<xHH", blocks[b"fmt "])
    signals = [
        Signal(name, "mV", rate_hz, np.frombuffer(blocks[identifier], "<i2") * (step_nv / 1e6))
        for identifier, name in ATC_LEADS.items()
        if identifier in blocks
    ]
    (ticks_per_s,) = struct.unpack_from("<I", blocks[b"ann "])
    beats = struct.iter_unpack("<IH", blocks[b"ann "][4:])
    markers = [(tick / ticks_per_s, 0.0, ATC_BEATS[kind]) for tick, kind in beats]
    # A recorder may mark beats after the last sample, where an export has ended.
    return Recording(signals, [marker for marker in markers if marker[0] <= len(signals[0].values) / rate_hz])


def read_brainvision(path: str) -> Recording:
    raw = mne.io.read_raw_brainvision(path, verbose="error")
    rate_hz = raw.info["sfreq"]
    pairs = zip(raw.ch_names, raw.get_data(units="uV"), strict=True)
    # MNE gives an instant the duration of one sample.
    markers = [
        (marker["onset"], marker["duration"] if marker["duration"] * rate_hz > 1.5 else 0, marker["description"])
        for marker in raw.annotations
    ]
    return Recording([Signal(name, "µV", rate_hz, values) for name, values in pairs], markers)


def read_export(csv: str, work_file: str) -> Recording:
    work = json.loads(Path(work_file).read_bytes())
    columns = np.genfromtxt(csv, delimiter=",", skip_header=1, encoding="utf-8").T[1:]
    # A slower channel has empty cells between its samples.
    signals = [
        Signal(channel["name"], channel["unit"], channel["rate_hz"], column[~np.isnan(column)])
        for channel, column in zip(work["channels"], columns, strict=True)
    ]
    return Recording(signals, [(event["time_s"], event["duration_s"], event["text"]) for event in work["annotations"]])


def same_samples(ours: Signal, theirs: Signal) -> list[bool]:
    if len(ours.values) != len(theirs.values):
        return [False] * max(len(ours.values), len(theirs.values))
    return list(np.abs(ours.values - theirs.values) < TOLERANCE)


def same_marker(ours: tuple[float, float, str] | None, theirs: tuple[float, float, str] | None) -> bool:
    if ours is None or theirs is None:
        return False
    # MNE rounds times to the microsecond.
    return ours[2] == theirs[2] and bool(np.allclose(ours[:2], theirs[:2], rtol=0, atol=1e-6))


def main() -> None:
    readers = {".acq": read_biopac, ".xml": read_sierra, ".atc": read_atc, ".vhdr": read_brainvision}
    samples: list[bool] = []
    channels: list[bool] = []
    markers: list[bool] = []
    for copy in json.load(sys.stdin):
        ours = read_export(copy["csv"], copy["work"])
        theirs = readers[Path(copy["source"]).suffix](copy["source"])
        for one, other in zip(ours.signals, theirs.signals, strict=True):
            samples += same_samples(one, other)
            channels.append((one.name, one.unit, one.rate_hz) == (other.name, other.unit, other.rate_hz))
        markers += [same_marker(one, other) for one, other in zip_longest(ours.markers, theirs.markers)]
    outcomes = {"samples": samples, "channels' names, units or rates": channels, "markers": markers}
    counts = {what: {"compared": len(same), "differing": same.count(False)} for what, same in outcomes.items() if same}
    print(json.dumps(counts))


main()
