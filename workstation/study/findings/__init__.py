"""What the edited beats and episodes amount to."""

from functools import cached_property

import numpy as np

from workstation.analysis import Analysis, Label
from workstation.recording import Recording
from workstation.study.review import Review


class Findings:
    """Pure functions of one state of a study. Each is worked out when first asked for."""

    def __init__(self, recording: Recording, analysis: Analysis, review: Review) -> None:
        self._recording = recording
        self._analysis = analysis
        self._review = review

    @cached_property
    def counts(self) -> dict[Label, int]:
        totals = np.bincount(self._review.beats.label, minlength=len(Label))
        return {label: int(totals[label]) for label in Label}
