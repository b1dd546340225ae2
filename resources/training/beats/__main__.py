"""Trains the origin network and then the rhythm network, on what the shipped perception sees.

python -m resources.training.beats ECG_FOLDER
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np

from resources.training.beats.examples import REBUILT, Example, Guises
from resources.training.beats.origins import train_origins
from resources.training.beats.rhythms import train_rhythms
from resources.training.cases.case import Case
from resources.training.cases.intervals import IntervalBank
from resources.training.cases.real import real_cases
from resources.training.cases.rebuilt import Rebuilder
from resources.training.networks import MODELS, seeded, side_by_side
from resources.training.noise import NOISE_RECORDS, noise_clips
from workstation.analysis.models import Model
from workstation.arrays import Floats

SEED = 1
_PARTS = 8


def examples_of(real: list[Case], bank: IntervalBank, noise: Floats, seed: int) -> list[Example]:
    rebuilder = Rebuilder(real, bank, np.random.default_rng(seed))
    parts = [(real[n::_PARTS], [seed, n]) for n in range(_PARTS)]
    return [e for part in side_by_side(partial(_part, rebuilder, noise), parts) for e in part]


def _part(rebuilder: Rebuilder, noise: Floats, part: tuple[list[Case], list[int]]) -> list[Example]:
    cases, seed = part
    guises = Guises(noise, np.random.default_rng(seed))
    rebuilder.random = guises.random
    made = [*map(guises.of_real, cases), *map(guises.of_rebuilt, [rebuilder] * (REBUILT // _PARTS))]
    return [example for examples in made for example in examples]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    folder = parser.parse_args().ecg_folder
    real, bank = real_cases(folder), IntervalBank.read(folder)
    examples = examples_of(real, bank, noise_clips(folder, seeded(SEED), 400), SEED)
    records = [*(case.name for case in real), *bank.names, *NOISE_RECORDS]
    origins = MODELS / "origins.onnx"
    train_origins(examples, origins, records, SEED)
    train_rhythms(examples, Model(origins), MODELS / "rhythms.onnx", records, SEED)


if __name__ == "__main__":
    main()
