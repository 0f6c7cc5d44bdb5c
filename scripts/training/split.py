"""The records that the shipped models are fitted to, so that no held-out patient can reach training."""

import json
from pathlib import Path

SPLIT = Path(__file__).resolve().parents[1] / "split.json"


def fitted_paths(data: Path, name: str) -> list[Path]:
    data_set = json.loads(SPLIT.read_text())[name]
    return sorted(data / data_set["path"].replace("*", record) for record in data_set["first_release"].split())
