"""Fits the wave network to LUDB. Needs the packages of `requirements.txt`.

    python scripts/training/waves/train.py DATA                 writes the weights that ship
    python scripts/training/waves/train.py DATA --folds FOLDER  writes RECORD.weights, fitted without that patient

`score.py` then estimates the accuracy on new patients from that folder.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import unet
from strips import Lead, Splicer, read_leads, read_noise

sys.path.append(str(Path(__file__).parents[1]))
from split import fitted_paths

SHIPPED = Path(__file__).parents[3] / "crate/methods/src/waves/network.weights"
FOLDS = 4
STRIPS = 7000
STEPS = 4000


def fitted(leads: list[Lead], noise: np.ndarray) -> unet.Layers:
    splicer = Splicer(leads, noise, seed=1)
    inputs, shares = zip(*(splicer.strip() for _ in range(STRIPS)), strict=True)
    return unet.fit(np.array(inputs), np.array(shares), STEPS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that holds ludb and nstdb-noise")
    parser.add_argument("--folds", type=Path)
    arguments = parser.parse_args()
    leads, noise = read_leads(fitted_paths(arguments.data, "ludb")), read_noise(arguments.data / "nstdb-noise")
    if arguments.folds is None:
        unet.save(fitted(leads, noise), SHIPPED)
        return

    def rhythm_then_number(record: str) -> tuple[bool, int]:
        return "Rhythm: Sinus" in (arguments.data / "ludb" / f"{record}.hea").read_text(), int(record)

    records = sorted({lead.record for lead in leads}, key=rhythm_then_number)
    arguments.folds.mkdir(parents=True, exist_ok=True)
    for fold in range(FOLDS):
        left_out = records[fold::FOLDS]
        layers = fitted([lead for lead in leads if lead.record not in left_out], noise)
        for record in left_out:
            unet.save(layers, arguments.folds / f"{record}.weights")


if __name__ == "__main__":
    main()
