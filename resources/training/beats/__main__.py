"""Trains the origin network and then the rhythm network, on what the shipped perception sees.

python -m resources.training.beats ECG_FOLDER
"""

import argparse
from itertools import chain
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


def recorded_examples(real: list[Case], noise: Floats) -> list[Example]:
    def part(piece: tuple[int, list[Case]]) -> list[Example]:
        guises = Guises(noise, np.random.default_rng([SEED, piece[0]]))
        return [example for case in piece[1] for example in guises.of_real(case)]

    parts = side_by_side(part, [(number, real[number::_PARTS]) for number in range(_PARTS)])
    return list(chain.from_iterable(parts))


def rebuilt_examples(rebuilder: Rebuilder, noise: Floats) -> list[Example]:
    def part(number: int) -> list[Example]:
        rebuilder.random = np.random.default_rng([SEED + 1, number])
        guises = Guises(noise, rebuilder.random)
        return [e for _ in range(REBUILT // _PARTS) for e in guises.of_rebuilt(rebuilder)]

    return list(chain.from_iterable(side_by_side(part, range(_PARTS))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    folder = parser.parse_args().ecg_folder
    real, bank = real_cases(folder), IntervalBank.read(folder)
    noise = noise_clips(folder, random := seeded(SEED), 400)
    examples = recorded_examples(real, noise)
    examples += rebuilt_examples(Rebuilder(real, bank, random), noise)
    records = [*(case.name for case in real), *bank.names, *NOISE_RECORDS]
    origins = MODELS / "origins.onnx"
    train_origins(examples, origins, records, SEED)
    train_rhythms(examples, Model(origins), MODELS / "rhythms.onnx", records, SEED)


if __name__ == "__main__":
    main()
