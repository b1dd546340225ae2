"""Turns the state at each beat and moment into episodes."""

from collections.abc import Iterator

import numpy as np

from workstation.analysis.classes import Rhythm
from workstation.analysis.decoding.states import OBSCURED_VF, VF
from workstation.analysis.episodes import BlockPattern, Episode, EpisodeKind
from workstation.analysis.patient.conduction import SURE, Conduction
from workstation.analysis.perception.atria import Activity
from workstation.analysis.perception.columns import Perception, SeenBeats
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.fibrillation import STEP, Trace
from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import Span, spans_where, without

# The other rhythms are runs of S, V or P beats, which the labels show.
_KINDS = {
    Rhythm.AF: EpisodeKind.ATRIAL_FIBRILLATION,
    Rhythm.FLUTTER: EpisodeKind.ATRIAL_FLUTTER,
    Rhythm.JUNCTIONAL: EpisodeKind.JUNCTIONAL,
    Rhythm.SECOND_DEGREE_BLOCK: EpisodeKind.SECOND_DEGREE_BLOCK,
    Rhythm.COMPLETE_BLOCK: EpisodeKind.COMPLETE_BLOCK,
}
_ATRIAL = (Rhythm.AF, Rhythm.FLUTTER)
_AGREE_WITH_AF = [*_ATRIAL, Rhythm.VENTRICULAR, Rhythm.PACED]
_AFTER_BEAT_S, _BEYOND_EDGE_S = 0.2, 2.0
_MIN_CLEAR_BEATS, _MIN_CLEAR_SHARE = 40, 0.6
_LIKELY = 0.6
_MIN_VF_MOMENTS = 6  # three seconds; anything shorter is left to be counted as a run of beats
# A recorder that is driven to its limit, as in VF it often is, may store "missing" for a moment.
_MAX_DROPOUT_S = 1.0
_LENGTHENED_S, _UNCHANGED_S, _MOSTLY = 0.035, 0.02, 0.75


def rhythm_episodes(
    seen: Perception,
    beats: SeenBeats,
    rhythm: Integers,
    probabilities: Floats,
    conduction: Conduction,
) -> Iterator[Episode]:
    """`probabilities` is (beats, Rhythm). A beat brings the interval before it."""
    ends_s = np.append(beats.time_s[0] - _BEYOND_EDGE_S, beats.time_s + _AFTER_BEAT_S)
    ends_s[-1] += _BEYOND_EDGE_S
    edges = seen.positions(ends_s).clip(0, seen.sample_count).tolist()
    for state, kind in _KINDS.items():
        for span in spans_where(rhythm == state):
            rows, time = slice(span.start, span.stop), Span(edges[span.start], edges[span.stop])
            alike = _AGREE_WITH_AF if state in _ATRIAL else [state]
            # Rounded, so that it does not depend on the processor.
            confidence = round(float(probabilities[rows, alike].sum(axis=1).mean()), 3)
            if state in _ATRIAL and (
                confidence < _LIKELY or not _shows_atria(beats.activity[rows])
            ):
                yield Episode(EpisodeKind.UNCERTAIN_RHYTHM, time, confidence)
            elif state is Rhythm.SECOND_DEGREE_BLOCK:
                yield Episode(kind, time, confidence, _pattern(conduction, span))
            else:
                yield Episode(kind, time, confidence)


def _shows_atria(activity: Floats) -> bool:
    """Irregular beats in noise are no proof of AF."""
    clear = float((1 - activity[:, Activity.CANNOT_TELL]).sum(dtype=np.float64))
    return clear >= min(_MIN_CLEAR_BEATS, _MIN_CLEAR_SHARE * len(activity))


def _pattern(conduction: Conduction, episode: Span) -> BlockPattern | None:
    """From the PR interval before each dropped beat, against the one after it."""
    own = conduction[max(episode.start - 1, 0) : episode.stop]
    follows_drop = own.lone_probability > SURE
    follows_drop[0] = False
    drops = np.flatnonzero(follows_drop)
    if not len(drops) or np.median(np.round(own.lone_count[drops])) > 1:
        return None  # several P waves in a row go unanswered
    if len(drops) > 1 and np.mean(np.diff(drops) == 1) >= _MOSTLY:
        # No two beats are conducted in a row, so nothing shows whether PR lengthens.
        return BlockPattern.TWO_TO_ONE
    drops = drops[~follows_drop[drops - 1] & own.has_p[drops] & own.has_p[drops - 1]]
    if not len(drops):
        return None
    lengthening_s = np.median(own.p_to_qrs_s[drops - 1] - own.p_to_qrs_s[drops])
    if lengthening_s > _LENGTHENED_S:
        return BlockPattern.WENCKEBACH
    return BlockPattern.MOBITZ_II if abs(lengthening_s) < _UNCHANGED_S else None


def spans_of_moments(seen: Perception, chosen: Mask) -> Iterator[tuple[Span, slice]]:
    reach_s = STEP / 2 / WORKING_RATE_HZ
    for rows in spans_where(chosen):
        edges_s = seen.moments.time_s[[rows.start, rows.stop - 1]] + [-reach_s, reach_s]
        start, stop = seen.positions(edges_s).clip(0, seen.sample_count).tolist()
        yield Span(start, stop), slice(rows.start, rows.stop)


def vf_episodes(seen: Perception, state: Integers, gaps: tuple[Span, ...]) -> Iterator[Episode]:
    """None includes a gap of a second or more."""
    breaks = [gap for gap in gaps if gap.length >= _MAX_DROPOUT_S * seen.sampling_rate_hz]
    for span, rows in spans_of_moments(seen, np.isin(state, (VF, OBSCURED_VF))):
        if rows.stop - rows.start >= _MIN_VF_MOMENTS:
            of_vf = np.exp(seen.moments.log_probability[rows, Trace.VF], dtype=np.float64)
            for part in without([span], breaks):
                yield Episode(EpisodeKind.VENTRICULAR_FIBRILLATION, part, round(of_vf.mean(), 3))
