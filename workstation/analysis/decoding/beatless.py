"""Classes each stretch without beats as a pause, unreadable, or "asystole or signal loss"."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.episodes import Episode, EpisodeKind
from workstation.arrays import Positions
from workstation.recording.spans import Span, merged, within, without

_BEAT_REACH_S = 0.15  # a beat's own QRS belongs to no episode
# Shorter intervals are not examined: a beat lost in one would not make a false pause.
_MIN_NOISY_GAP_S = 1.7
# An unexplained stretch this long is put to a person as "asystole or signal loss". A lower limit
# would fill the review queue; a higher one could hide an asystole in unreadable time.
_MIN_DOUBT_S = 3.0
_RECOVERY_S = 1.5  # an amplifier may show nothing for this long on either side of a fault
# A stretch is a pause if some lead would surely show a QRS for this share of it. It is not all, as
# the beats at its ends and its P waves give hints of a beat.
_QUIET_SHARE = 0.7
_LONGEST_PAUSE_S = 180  # nobody survives more, so a person must look


@dataclass(frozen=True)
class Quality:
    """The stretches of each quality of signal. Each kind is in order and without overlaps."""

    dead: tuple[Span, ...]
    """No lead carries a signal."""
    noisy: tuple[Span, ...]
    """No lead would show a QRS. This includes the dead time."""
    quiet: tuple[Span, ...]
    """Some lead would surely show a QRS, and there is no hint of one."""


def explain_beatless(
    beats: Positions, fibrillation: tuple[Span, ...], quality: Quality, whole: Span, rate_hz: float
) -> list[Episode]:
    """The episodes of unreadable signal and of "asystole or signal loss".

    Time without beats that is in neither, nor in VF, counts as a pause.
    """
    unreadable = list(quality.dead)
    doubtful: list[Span] = []
    reach = round(_BEAT_REACH_S * rate_hz)
    edges = np.concatenate([[whole.start - reach], beats, [whole.stop + reach]])
    if not len(beats) and not fibrillation:
        return [Episode(EpisodeKind.UNREADABLE, span) for span in merged([whole])]
    for row in np.flatnonzero(np.diff(edges) >= _MIN_NOISY_GAP_S * rate_hz).tolist():
        interval = Span(int(edges[row]) + reach, int(edges[row + 1]) - reach)
        for gap in without([interval], within(fibrillation, interval)):
            between_beats = gap == interval and 0 < row < len(beats)
            # Silence, then a disturbance, then the first beat: the electrodes were being put on.
            if gap.start == whole.start and within(quality.noisy, gap):
                unreadable.append(gap)
                continue
            lost, open_question = _judge(gap, between_beats, quality, rate_hz)
            unreadable += lost
            doubtful += open_question
    return [
        *(Episode(EpisodeKind.UNREADABLE, span) for span in merged(unreadable)),
        *(Episode(EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, span, 0.5) for span in doubtful),
    ]


def _judge(
    gap: Span, between_beats: bool, quality: Quality, rate_hz: float
) -> tuple[tuple[Span, ...], tuple[Span, ...]]:
    """The unreadable parts of a beatless stretch, and the doubtful ones."""
    dead, noisy = within(quality.dead, gap), within(quality.noisy, gap)
    quiet = sum(span.length for span in within(quality.quiet, gap))
    is_short = gap.length < (_MIN_DOUBT_S - 2 * _BEAT_REACH_S) * rate_hz
    is_clear = quiet >= _QUIET_SHARE * gap.length and gap.length <= _LONGEST_PAUSE_S * rate_hz
    if not noisy and not dead and (is_short or (between_beats and is_clear)):
        return (), ()
    recovery = round(_RECOVERY_S * rate_hz)
    excused = [*noisy, *(Span(span.start - recovery, span.stop + recovery) for span in dead)]
    least = (_MIN_DOUBT_S - 2 * _BEAT_REACH_S) * rate_hz
    unexcused = [span for span in without([gap], excused) if span.length >= least]
    # One doubtful episode covers the stretch, however often noise interrupts it.
    whole = [Span(unexcused[0].start, unexcused[-1].stop)] if unexcused else []
    doubtful = tuple(
        part for part in without(whole, dead) if any(part.overlap(span) for span in unexcused)
    )
    return without([gap], doubtful), doubtful
