"""Trains the origin network and then the rhythm network, on what the shipped perception sees.

python -m resources.training.beats ECG_FOLDER
"""

import argparse
from pathlib import Path

import numpy as np

from resources.training.beats.examples import REBUILT, Guises
from resources.training.beats.origins import train_origins
from resources.training.beats.rhythms import train_rhythms
from resources.training.cases.intervals import IntervalBank
from resources.training.cases.real import real_cases
from resources.training.cases.rebuilt import Rebuilder
from resources.training.networks import MODELS, seeded
from resources.training.noise import NOISE_RECORDS, noise_clips
from workstation.analysis.models import Model

SEED = 1


def guises(ecg_folder: Path, seed: int) -> Guises:
    random = np.random.default_rng(seed)
    return Guises(noise_clips(ecg_folder, random, 400), random)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    folder = parser.parse_args().ecg_folder
    real, bank = real_cases(folder), IntervalBank.read(folder)
    of_real, of_rebuilt = guises(folder, SEED + 1), guises(folder, SEED + 2)
    rebuilder = Rebuilder(real, bank, of_rebuilt.random)
    examples = [example for case in real for example in of_real.of_real(case)]
    examples += [example for _ in range(REBUILT) for example in of_rebuilt.of_rebuilt(rebuilder)]
    records = [*(case.name for case in real), *bank.names, *NOISE_RECORDS]
    origins = MODELS / "origins.onnx"
    train_origins(examples, origins, records, seeded(SEED))
    train_rhythms(examples, Model(origins), MODELS / "rhythms.onnx", records, seeded(SEED))


if __name__ == "__main__":
    main()
