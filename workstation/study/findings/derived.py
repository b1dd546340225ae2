"""The findings that are made from the basic ones: the tables, and the contents of page one."""

from functools import cached_property

import numpy as np

from workstation.analysis.p_waves import find_p_waves
from workstation.arrays import Floats, Mask, Positions
from workstation.recording import Span
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.study.events import Event
from workstation.study.findings import mechanisms, underlying
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.hrv import nn_intervals
from workstation.study.findings.mechanisms import Mechanism
from workstation.study.findings.pacing import Pacing, pacing_of
from workstation.study.findings.pauses import Pause
from workstation.study.findings.periods import Period, clock_edges, periods
from workstation.study.findings.rhythms import Rhythm, RhythmKind, rhythms_of
from workstation.study.findings.sleep import Sleep, sleep_of
from workstation.study.findings.symptoms import Symptom, symptom_at
from workstation.study.findings.templates import Template, ventricular_shapes
from workstation.study.findings.turbulence import (
    Deceleration,
    Turbulence,
    deceleration_of,
    turbulence_of,
)
from workstation.study.findings.urgent import Urgent, urgent_findings


class DerivedFindings(BasicFindings):
    # Tables

    @cached_property
    def total(self) -> Period:
        return periods(self, np.array([0, self.review.extent.stop]))[0]

    @cached_property
    def hours(self) -> tuple[Period, ...]:
        return self.periods(3600)

    @cached_property
    def days(self) -> tuple[Period, ...]:
        return self.periods(SECONDS_PER_DAY)

    def periods(self, step_s: int) -> tuple[Period, ...]:
        """Rows of a table, which begin at every multiple of the step since midnight."""
        return periods(self, clock_edges(self.review.clock, self.review.extent, step_s))

    @cached_property
    def sleep(self) -> Sleep | None:
        return sleep_of(self)

    # Rhythm

    @cached_property
    def rhythms(self) -> tuple[Rhythm, ...]:
        return rhythms_of(self)

    @cached_property
    def usual_intervals(self) -> underlying.UsualIntervals:
        return underlying.usual_intervals(self)

    @cached_property
    def sinus(self) -> underlying.SinusRhythm:
        return underlying.sinus_rhythm(self, self.usual_intervals.pr, self.paced)

    @cached_property
    def rhythm_shares(self) -> dict[RhythmKind, float]:
        return underlying.rhythm_shares(self, self.total, self.sinus, self.paced)

    @property
    def underlying_rhythm(self) -> str:
        return underlying.rhythm_text(self.rhythm_shares, self.sinus)

    @cached_property
    def ventricular_shapes(self) -> tuple[Template, ...]:
        return ventricular_shapes(self.templates)

    @cached_property
    def pacing(self) -> Pacing | None:
        return pacing_of(self)

    @cached_property
    def paced(self) -> Mask:
        """Which beats of `series` are paced. One that is paced in the atrium alone is still N."""
        paced = np.zeros(len(self.series), dtype=np.bool_)
        for positions in self.pacing.by_chamber.values() if self.pacing else ():
            paced[self.series.position.searchsorted(positions)] = True
        return paced

    def unpaced(self, intervals_ms: Floats) -> Floats:
        """The intervals, with NaN for each that begins or ends on a paced beat."""
        return np.where(self.paced | np.roll(self.paced, 1), np.nan, intervals_ms)

    # Pauses

    @cached_property
    def longest_intervals(self) -> tuple[Pause, ...]:
        """The longest RR intervals, which are searched for P waves; the longest first."""
        return self.series.of_timing("longest", lambda: mechanisms.longest_intervals(self.series))

    @property
    def longest_rr(self) -> Pause | None:
        return next(iter(self.longest_intervals), None)

    @cached_property
    def examined(self) -> dict[Pause, Mechanism]:
        """The mechanism of each of the longest intervals and pauses, the longest first."""
        return mechanisms.examined(self, self.longest_intervals, self._p_waves)

    @cached_property
    def blocked_p_waves(self) -> tuple[Event, ...]:
        """The examined intervals that hold a P wave without a beat, the longest first."""
        blocked = (one for one, why in self.examined.items() if why is Mechanism.BLOCKED_P)
        return tuple(map(mechanisms.blocked_p_event, blocked))

    def mechanism_of(self, pause: Pause) -> Mechanism:
        """Why the heart paused. Only the longest pauses are searched for P waves."""
        return self.examined.get(pause) or mechanisms.mechanism_of(pause, self, None)

    # Variability

    @cached_property
    def turbulence(self) -> Turbulence:
        sinus_ms = nn_intervals(self.series, self.review.episodes, None)
        return turbulence_of(self.series, self.unpaced(sinus_ms))

    @cached_property
    def deceleration(self) -> Deceleration:
        return deceleration_of(self.unpaced(self.nn_ms))

    # For the physician

    @cached_property
    def symptoms(self) -> tuple[Symptom, ...]:
        return tuple(symptom_at(mark, self, self.sinus, self.paced) for mark in self.review.marks)

    @cached_property
    def urgent(self) -> tuple[Urgent, ...]:
        """The findings of which the physician must be told today."""
        return urgent_findings(self, self.blocked_p_waves)

    def _p_waves(self, span: Span) -> Positions:
        return self._recall.of(("p waves", span), lambda: find_p_waves(self._signal, span))
