"""Trains the beat classifier: python -m resources.training.train_classifier ECG_FOLDER WORK_FOLDER

The classifier must learn how far to trust the detector on a new patient. So each patient is
described with a detector that has not seen them; those two are trained here, into WORK_FOLDER.
"""

import argparse
from pathlib import Path

import numpy as np
import torch

from resources.training.classifier_examples import Sequence, sequences_of
from resources.training.classifier_fitting import fit_member
from resources.training.corpus import FOLDS, fold_of, read_record, training_names
from resources.training.fitting import MODELS, save_model
from resources.training.noise import NOISE_RECORDS, noise_clips
from resources.training.shipped_graphs import classifier_graph
from resources.training.train_detector import train_detector
from workstation.analysis import AnalysisSettings
from workstation.analysis.chunk_analysis import Models
from workstation.analysis.engine import analyze_with
from workstation.analysis.network import Network
from workstation.evaluation.scoring import score
from workstation.evaluation.statistics import gross, tally
from workstation.progress import unreported
from workstation.recording import open_recording

SEEDS = (1, 2, 3)
STEPS = 1000
FOLD_DETECTOR_STEPS = 7000
VALIDATION_FOLDS = 4


def fold_detector(ecg_folder: Path, work_folder: Path, fold: int) -> Network:
    path = work_folder / f"detector-without-fold-{fold}.onnx"
    if not path.exists():
        work_folder.mkdir(parents=True, exist_ok=True)
        train_detector(ecg_folder, path, fold, FOLD_DETECTOR_STEPS)
    return Network(path)


def fit_classifier(examples: dict[str, list[Sequence]]) -> bytes:
    sequences = [sequence for of_record in examples.values() for sequence in of_record]
    members = [fit_member(sequences, seed, STEPS) for seed in SEEDS]
    return classifier_graph({name: array for member in members for name, array in member.items()})


def cross_validate(
    ecg_folder: Path,
    work_folder: Path,
    examples: dict[str, list[Sequence]],
    detectors: dict[str, Network],
) -> None:
    """Score each svdb patient end to end, with a detector and a classifier trained without them."""
    patients, tallies = [name for name in examples if name.startswith("svdb/")], []
    for fold in range(VALIDATION_FOLDS):
        unseen = patients[fold::VALIDATION_FOLDS]
        classifier = Network(work_folder / f"classifier-without-fold-{fold}.onnx")
        others = {name: own for name, own in examples.items() if name not in unseen}
        classifier.path.write_bytes(fit_classifier(others))
        for name in unseen:
            models, signal = (
                Models(detectors[name], classifier),
                open_recording(ecg_folder / name).signal,
            )
            analysis = analyze_with(models, signal, AnalysisSettings(), 1, unreported)
            tallies.append(tally(score(ecg_folder / name, analysis.beats, analysis.episodes)))
    sums = gross(tallies)
    for key in ("qrs", "veb", "sveb"):
        print(f"svdb {key}: {sums[f'{key}_se'].value:.2f} / {sums[f'{key}_pp'].value:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    parser.add_argument("work_folder", type=Path)
    parser.add_argument("--out", type=Path, default=MODELS / "classifier.onnx")
    parser.add_argument("--cross-validate", action="store_true", help="then score svdb, by patient")
    arguments = parser.parse_args()
    folder = arguments.ecg_folder

    torch.set_num_threads(1)
    by_fold = [fold_detector(folder, arguments.work_folder, fold) for fold in range(FOLDS)]
    detectors = {name: by_fold[fold_of(folder, name)] for name in training_names(folder)}
    random = np.random.default_rng(SEEDS[0])
    noise = noise_clips(folder, random, 400)
    examples = {
        name: list(sequences_of(read_record(folder, name), detector, noise, random))
        for name, detector in detectors.items()
    }
    save_model(arguments.out, fit_classifier(examples), [*examples, *NOISE_RECORDS])
    if arguments.cross_validate:
        cross_validate(folder, arguments.work_folder, examples, detectors)


if __name__ == "__main__":
    main()
