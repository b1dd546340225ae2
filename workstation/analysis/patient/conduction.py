"""Pairs the P waves with the beats: which one led each beat, and which went unanswered."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.columnwise import running, running_among, stacked, stretched
from workstation.analysis.perception.columns import PWaves
from workstation.arrays import Floats, Integers, Mask

SURE = 0.5
_P_TO_QRS_S = (0.05, 0.6)  # from peak to middle
_USUAL_P_TO_QRS_S = 0.17


@dataclass(frozen=True)
class Conduction:
    """One row for each beat, and the interval that ends on it."""

    time_s: Floats
    p_probability: Floats
    p_to_qrs_s: Floats
    """The neighbours' figure, where the beat has no P wave."""
    lone_probability: Floats
    """Of the likeliest lone P wave."""
    lone_s: Floats
    lone_count: Floats
    extra_probability: Floats
    """Of the likeliest P wave besides the leading one."""

    @classmethod
    def of(cls, time_s: Floats, waves: PWaves) -> "Conduction":
        waves = waves[waves.time_s < time_s[-1]]
        beat, count = np.searchsorted(time_s, waves.time_s), len(time_s)
        lead_s = time_s[beat] - waves.time_s
        # A last entry of zero stands for no wave at all.
        sure, lone, at_s = (
            np.append(column, 0.0) for column in (waves.probability, waves.lone, waves.time_s)
        )
        may_lead = (lead_s > _P_TO_QRS_S[0]) & (lead_s < _P_TO_QRS_S[1])
        leader = _best(beat, (sure - lone / 2)[:-1] - lead_s / 2, may_lead, count)
        is_extra = leader[beat] != np.arange(len(beat))
        extra = _best(beat, (sure + 2 * lone)[:-1], is_extra, count)
        p_to_qrs_s = time_s - at_s[leader]
        usual_s = running_among(p_to_qrs_s, sure[leader] > SURE, 9, _USUAL_P_TO_QRS_S)
        return cls(
            time_s,
            sure[leader],
            np.where(leader >= 0, p_to_qrs_s, usual_s),
            lone[extra],
            at_s[extra],
            np.bincount(beat, lone[:-1], count).astype(np.float64),
            sure[extra],
        )

    def __getitem__(self, rows: slice) -> "Conduction":
        return Conduction(*(column[rows] for column in vars(self).values()))

    @property
    def has_p(self) -> Mask:
        return self.p_probability > SURE

    def plain_features(self) -> Floats:
        """Whether a P wave leads the beat, and by the interval that leads its neighbours."""
        usual_s = running_among(self.p_to_qrs_s, self.has_p, 21, _USUAL_P_TO_QRS_S)
        change = np.arcsinh((self.p_to_qrs_s - usual_s) / 0.015) * self.p_probability
        return stacked(2 * self.p_probability - 1, change, np.abs(change))

    def features(self) -> Floats:
        p_s = self.time_s - self.p_to_qrs_s
        p_to_p_s = np.diff(p_s, prepend=p_s[0] - 1).clip(0.2, 8)
        # Where in the interval between two leading P waves the lone one falls: half way, in block.
        since_s = np.where(self.extra_probability > 0, self.lone_s - p_s + p_to_p_s, p_to_p_s)
        since_s = since_s.clip(0.1, p_to_p_s)
        cycle = np.log(p_to_p_s / (1 + np.round(self.lone_count)))
        step = np.arcsinh(np.diff(self.p_to_qrs_s, prepend=self.p_to_qrs_s[0]) / 0.015)
        return stacked(
            self.plain_features(),
            8 * (self.p_to_qrs_s - _USUAL_P_TO_QRS_S),
            step,
            running(np.abs(step), 0.5, 9),
            3 * self.lone_probability,
            2 * self.extra_probability,
            np.minimum(self.lone_count, 3),
            stretched(np.log(2 * since_s / p_to_p_s)) * self.extra_probability,
            stretched(np.log(since_s) - running(cycle, 0.5, 15)) * self.extra_probability,
            stretched(cycle - running(cycle, 0.5, 15)),
            2 * np.log(since_s) * self.extra_probability,
        )


def _best(beat: Integers, merit: Floats, eligible: Mask, count: int) -> Integers:
    """For each beat, its eligible wave of most merit; -1 where it has none."""
    most, best = np.full(count, -np.inf), np.full(count, -1)
    np.maximum.at(most, beat[eligible], merit[eligible])
    rows = np.flatnonzero(eligible & (merit == most[beat]))
    best[beat[rows]] = rows
    return best
