"""Everything that bears on a beat's origin: its own traits, and those of its whole family."""

from itertools import pairwise

import numpy as np
from scipy.special import logit

from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.columnwise import group_means, on_log_scale, stacked
from workstation.analysis.patient.conduction import Conduction
from workstation.analysis.patient.form import form_features, lead_views
from workstation.analysis.patient.timing import Timing
from workstation.analysis.patient.usual_beat import typicality, usual_beats
from workstation.analysis.perception.atria import Activity
from workstation.analysis.perception.columns import PWaves, SeenBeats
from workstation.analysis.perception.shapes import NOISE, in_millivolts
from workstation.analysis.workers import in_order
from workstation.arrays import Floats, Integers, Mask

FORM_FOR_RHYTHM = [0, 2, 4, 15, 20]
"""The rows of `traits` that the decoder reads too: how the QRS differs, and the noise."""
_OF_USUAL_BEAT = slice(-7, -1)  # its P wave, the atria, its pacing and its share


def kin_of(beats: SeenBeats) -> Integers:
    """Each beat's family. A cluster too rare to have joined one stands alone."""
    alone = beats.family.max() + 1 + beats.cluster
    return np.where(beats.family == NO_SHAPE, alone, beats.family)


class Evidence:
    """Of at least one beat. `told` is 1 for a beat known to be conducted, and -1 if known not."""

    def __init__(
        self, beats: SeenBeats, p_waves: PWaves, is_paced: Mask, told: Floats, workers: int = 1
    ) -> None:
        self.beats, self.kin, self.typical = beats, kin_of(beats), typicality(beats)
        self.timing = Timing.of(beats.time_s, beats.follows_break)
        conduction = Conduction.of(beats.time_s, p_waves)
        self.usual = usual_beats(beats, self.kin, self.timing, conduction, told - is_paced)
        others = stacked(
            on_log_scale(beats.distance.astype(np.float32)),
            logit(beats.certainty.astype(np.float32).clip(0.01, 0.999)) / 3 - 1,
            self.timing.plain_features(),
            self.timing.reset_features(),
            conduction.plain_features(),
            2 * (beats.activity[:, Activity.FIBRILLATION] + beats.activity[:, Activity.FLUTTER]),
            2 * is_paced,
        )
        edges = np.flatnonzero(np.diff(beats.chunk, prepend=-1, append=-1))
        form = in_order(self._form, [slice(*pair) for pair in pairwise(edges)], workers)
        self.traits = np.vstack([np.hstack(list(form)), others], dtype=np.float16)
        """(traits, beats)"""
        self._of_cluster = self._pooled(beats.cluster, np.bincount(beats.chunk)[beats.chunk])
        self._of_kin = self._pooled(self.kin, np.full(len(beats), len(beats)))

    def inputs(self, rows: slice) -> tuple[Floats, Mask, Floats]:
        """For the network: each lead's shapes, whether it is alive, and the features."""
        beats = self.beats[rows]
        shapes = in_millivolts(beats.shape)
        features = stacked(
            self.traits[:, rows],
            self._of_cluster[beats.cluster].T,
            self._of_kin[self.kin[rows]].T,
            self._of_cluster[self.usual.conducted_cluster[beats.chunk], _OF_USUAL_BEAT].T,
            self.timing[rows].context_features(),
        )
        views = lead_views(shapes, self.usual.conducted[beats.chunk])
        return views, shapes[..., NOISE].T >= 0, features

    def _form(self, rows: slice) -> Floats:
        chunk = self.beats.chunk[rows.start]
        usual, common = self.usual.conducted[chunk], self.usual.commonest[chunk]
        shapes = in_millivolts(self.beats.shape[rows])
        return form_features(shapes, usual, common).astype(np.float16)

    def _pooled(self, group: Integers, among: Integers) -> Floats:
        """(groups, features): the mean traits, and how many beats they rest on."""
        sizes = np.bincount(group, self.typical)
        shares = np.bincount(group, self.typical / among).astype(np.float64)
        means = group_means(self.traits.T, group, self.typical)
        # Training saw no recording of a day, so a thousand beats count as many as more.
        abundance = on_log_scale(shares, 0.002), np.log(np.minimum(sizes, 300) + 0.5) / 3
        return np.column_stack([means, *abundance]).astype(np.float32)
