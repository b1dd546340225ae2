"""Everything that bears on the rhythm at each beat."""

import numpy as np

from workstation.analysis.classes import Origin
from workstation.analysis.columnwise import running, stacked, stretched
from workstation.analysis.decoding.p_shape import p_shape_features
from workstation.analysis.decoding.rate_steps import rate_step_features
from workstation.analysis.patient.conduction import Conduction
from workstation.analysis.patient.timing import Timing
from workstation.analysis.perception.atria import Activity
from workstation.analysis.perception.columns import PWaves, SeenBeats
from workstation.analysis.perception.shapes import in_millivolts
from workstation.arrays import Floats

_SINUS_REACHES = ((0.6, 41), (0.85, 1501))  # the quantile, and among how many beats
_BEATS_AROUND = 601


class Evidence:
    """Of at least one true beat. `origin` is (beats, Origin), and `form` (traits, beats)."""

    def __init__(self, beats: SeenBeats, p_waves: PWaves, origin: Floats, form: Floats) -> None:
        self.beats, self.origin, self.form = beats, origin, form
        self.timing = Timing.of(beats.time_s, beats.follows_break)
        self.conduction = Conduction.of(beats.time_s, p_waves)
        self.rate_steps = rate_step_features(self.timing)
        # The sinus rate, near and far: that of conducted beats with a P wave.
        is_sinus = self.conduction.has_p & (origin[:, Origin.CONDUCTED] > 0.5)
        rows = np.flatnonzero(is_sinus[1:] & is_sinus[:-1]) + 1
        self.sinus_rr = np.stack([self.timing.local] * len(_SINUS_REACHES))
        for sinus_rr, (share, size) in zip(self.sinus_rr, _SINUS_REACHES, strict=True):
            if len(rows):
                nearby = running(self.timing.before[rows], share, size)
                sinus_rr[:] = np.interp(np.arange(len(beats)), rows, nearby)

    def inputs(self, rows: slice) -> Floats:
        """(features, beats), for the network."""
        beats, timing, origin = self.beats[rows], self.timing[rows], self.origin[rows]
        shapes = in_millivolts(beats.shape)
        conduction, conducted = self.conduction[rows], origin[:, Origin.CONDUCTED] + 0.01
        # Whether this patient's P waves show elsewhere, and whether AF does.
        seen = conduction.p_probability, beats.activity[:, Activity.FIBRILLATION].astype(np.float32)
        return stacked(
            *(3 * running(each, share, _BEATS_AROUND) for each in seen for share in (0.5, 0.9)),
            2 * origin.T,
            3 * beats.activity.T,
            self.form[:, rows],
            beats.distance,
            timing.plain_features(),
            timing.context_features(),
            stretched(timing.before - self.sinus_rr[:, rows]),
            self.rate_steps[:, rows],
            conduction.features(),
            p_shape_features(shapes, conducted, conduction.p_probability, timing),
        )
