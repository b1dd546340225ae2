"""Trains the atrial network: python -m resources.training.atria ECG_FOLDER"""

import argparse
from pathlib import Path

import numpy as np

from resources.training.atria.examples import Examples
from resources.training.atria.network import train_atria
from resources.training.cases.intervals import IntervalBank
from resources.training.cases.real import real_cases
from resources.training.cases.rebuilt import Rebuilder
from resources.training.networks import MODELS, seeded
from resources.training.noise import NOISE_RECORDS, noise_clips

SEED = 1
REBUILT_MINUTES = 4000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    folder, random = parser.parse_args().ecg_folder, seeded(SEED)
    real, bank = real_cases(folder), IntervalBank.read(folder)
    rebuilder = Rebuilder(real, bank, np.random.default_rng(SEED))
    rebuilt = [rebuilder.case(60) for _ in range(REBUILT_MINUTES)]
    examples = Examples(real, rebuilt, noise_clips(folder, random, 500), random)
    records = [*(case.name for case in real), *bank.names, *NOISE_RECORDS]
    train_atria(examples, MODELS / "atria.onnx", records)


if __name__ == "__main__":
    main()
