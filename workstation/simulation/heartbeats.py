"""The beats that a simulated heart makes, before they are drawn."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal as filters

from workstation.analysis.beats import Beats, Label
from workstation.arrays import Floats, Integers
from workstation.simulation import dipole

_QT_MEMORY_BEATS = 30  # QT follows a change of rate over about half a minute
_QT_PROMPT_SHARE = 0.3


class BeatKind(IntEnum):
    SINUS = 0
    NO_P = 1
    """A narrow beat with no P wave of its own, as in atrial fibrillation."""
    ATRIAL = 2
    VENTRICULAR = 3
    VENTRICULAR_2 = 4
    FUSION = 5
    PACED = 6


@dataclass(frozen=True)
class Anatomy:
    """The waves of one kind of beat, and its true label and template."""

    label: Label
    template: int
    p: dipole.Wave | None
    ventricles: dipole.Complex


ANATOMY = {
    BeatKind.SINUS: Anatomy(Label.NORMAL, 1, dipole.SINUS_P, dipole.NARROW),
    BeatKind.NO_P: Anatomy(Label.NORMAL, 1, None, dipole.NARROW),
    BeatKind.ATRIAL: Anatomy(Label.SUPRAVENTRICULAR, 1, dipole.ECTOPIC_P, dipole.NARROW),
    BeatKind.VENTRICULAR: Anatomy(Label.VENTRICULAR, 2, None, dipole.OUTFLOW_TRACT),
    BeatKind.VENTRICULAR_2: Anatomy(Label.VENTRICULAR, 3, None, dipole.LEFT_VENTRICLE),
    BeatKind.FUSION: Anatomy(Label.FUSION, 4, dipole.SINUS_P, dipole.FUSED),
    BeatKind.PACED: Anatomy(Label.PACED, 5, None, dipole.APICAL),
}


@dataclass(frozen=True, eq=False)
class Heartbeats:
    """One row per beat, in order of time."""

    time_s: Floats
    """The middle of the QRS."""
    kind: Integers
    pr_ms: Floats
    qt_ms: Floats
    """The QT of a narrow beat; a broad one adds its extra width."""
    st_uv: Floats
    """The shift of the ST segment in V5. Lead II shows about three quarters of it."""

    @classmethod
    def at(
        cls,
        time_s: ArrayLike,
        kind: ArrayLike = BeatKind.SINUS,
        pr_ms: ArrayLike = 160.0,
        qtc_ms: ArrayLike = 410.0,
        st_uv: ArrayLike = 0.0,
    ) -> "Heartbeats":
        """Build the columns; a single value stands for every beat.

        QT follows the rate by Fridericia's formula.
        """
        times = np.array(time_s, dtype=np.float64)
        if np.any(np.diff(times) <= 0):
            raise ValueError("Beats must be given in order of time.")
        return cls(
            times,
            np.broadcast_to(kind, times.shape).astype(np.uint8),
            np.broadcast_to(pr_ms, times.shape).astype(np.float64),
            np.asarray(qtc_ms) * np.cbrt(_remembered_rr_s(times)),
            np.broadcast_to(st_uv, times.shape).astype(np.float64),
        )

    def as_beats(self, sampling_rate_hz: float) -> Beats:
        """The beats that a faultless analysis would find."""
        labels = np.array([ANATOMY[kind].label for kind in BeatKind])
        templates = np.array([ANATOMY[kind].template for kind in BeatKind])
        positions = np.round(self.time_s * sampling_rate_hz)
        return Beats.at(positions, labels[self.kind], templates[self.kind])


def _remembered_rr_s(time_s: Floats) -> Floats:
    """The RR interval that each beat's QT has adapted to."""
    if len(time_s) < 2:
        return np.ones_like(time_s)
    rr_s = np.minimum(np.diff(time_s, prepend=2 * time_s[0] - time_s[1]), 2.0)
    weight = 1 / _QT_MEMORY_BEATS
    slow_s = rr_s[0] + filters.lfilter([weight], [1, weight - 1], rr_s - rr_s[0])
    # In a fast run it shortens at once, so that the T wave ends before the next beat.
    return np.asarray(np.minimum(slow_s + _QT_PROMPT_SHARE * (rr_s - slow_s), 2.5 * rr_s**2))
