"""The share of beats paced in each chamber, and candidates for the failure of a pacemaker."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Integers, Positions
from workstation.language import Text
from workstation.recording import Span
from workstation.recording.spans import ordered_inside
from workstation.study.beat_types import BeatType
from workstation.study.events import PACING_FAILURES, Event, EventKind, Severity
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.phrases import listed
from workstation.study.findings.series import BeatSeries
from workstation.study.order import Pacemaker

CHAMBERS = {
    BeatType.ATRIAL_PACED: "atrial",
    BeatType.VENTRICULAR_PACED: "ventricular",
    BeatType.DUAL_PACED: "dual",
}
"""The kinds of paced beat, with their keys in exports."""
ASSUMED_LOWER_RATE_BPM = 40  # few pacemakers are set lower, even at night

# In ms. A beat's position is the peak of its QRS.
_IN_QRS_MS = 80  # a spike this near a peak is part of that beat
_PACED_QRS_MS = 150  # from a ventricular spike to the peak of its wide QRS
_CAPTURE_MS = 400  # from an atrial spike to the beat that it leads to
_AV_DELAY_MS = 350
_REFRACTORY_MS = 350  # no pacemaker that has sensed a beat fires sooner than this
_SAME_INTERVAL_MS = 30
_LATE = 1.15  # of the lower rate's interval: the error of timing, and a little hysteresis
_FEWEST_CAPTURES = 5  # fewer spikes may be stray clicks

METHOD = Text(
    "A paced beat is ventricular, or dual if an atrial spike leads it; any other beat with a spike "
    "up to 0.4 s before it is atrial paced. The operator's finer labels overrule this. A recorder "
    "can miss spikes, atrial ones above all, so the atrial and dual shares are lower limits. "
    "Failure to capture is a spike that no beat follows; to sense, a spike within 0.35 s after "
    "the patient's own beat, or one that keeps its pace in spite of that beat; to pace, a wait "
    "15 % longer than the lower rate allows. These are candidates for review. They were tested "
    "on simulated signals only, and on no patient with a faulty pacemaker."
)


@dataclass(frozen=True, eq=False)
class Pacing:
    by_chamber: dict[BeatType, Positions]
    spikes: int
    beats_with_spike: int
    failures: tuple[Event, ...] | None
    """Possible failures in order of time, without rejected ones. None if they were not sought."""

    @property
    def beats(self) -> int:
        return sum(map(len, self.by_chamber.values()))

    @property
    def shows_most_spikes(self) -> bool:
        """Whether half the paced beats show a spike. If not, a failure may have been missed."""
        return 2 * self.beats_with_spike >= self.beats

    @property
    def failures_text(self) -> str:
        if self.failures is None:
            return Text("failures were not sought, as there are no spikes to judge by")
        counts = Counter(event.kind for event in self.failures)
        if counts:
            each = (_failure_count(kind, count) for kind, count in counts.items())
            return Text("candidates for failure {counts}", counts=listed(*each))
        if self.shows_most_spikes:
            return Text("no candidate for failure to capture, pace or sense")
        return Text("too few spikes show to rule out a failure")


def pacing_of(findings: BasicFindings) -> Pacing | None:
    """The pacing findings; None if neither the order, the labels nor spikes show a pacemaker."""
    review, series, order = findings.review, findings.series, findings.review.order
    spikes = review.analysis.measurements.spikes
    if order.pacemaker is Pacemaker.NO:
        spikes = spikes[:0]
    known_paced = findings.counts[Label.PACED] or order.pacemaker is Pacemaker.YES
    if not (len(spikes) or known_paced):
        return None
    spikes = spikes[ordered_inside(spikes, findings.readable_parts([review.extent]))]
    lower_bpm = order.lower_rate_bpm or ASSUMED_LOWER_RATE_BPM
    timing = series.recall.scope("spikes", series.position, series.linked, spikes, lower_bpm)
    leads_ms = timing.of("leads", lambda: [_lead_ms(series, spikes, back) for back in (1, 2)])
    captures = int((leads_ms[0] <= _CAPTURE_MS).sum())
    shows_spikes = captures >= _FEWEST_CAPTURES
    if not (shows_spikes or known_paced):
        return None
    if not shows_spikes:
        leads_ms = [np.full(len(series), np.inf)] * 2
    chambers = _chambers(findings, *leads_ms)
    by_chamber = {chamber: series.position[chambers == chamber.value] for chamber in CHAMBERS}
    if not shows_spikes:
        return Pacing(by_chamber, len(spikes), captures, None)
    waits = timing.of("waits", lambda: list(_long_waits(series, spikes, lower_bpm)))
    found = sorted([*_stray_spikes(series, spikes, chambers), *waits], key=lambda e: e.position)
    for rejected in findings.rejected(*PACING_FAILURES):
        found = [event for event in found if not event.is_same(rejected, series.sampling_rate_hz)]
    return Pacing(by_chamber, len(spikes), captures, tuple(found))


def _lead_ms(series: BeatSeries, spikes: Positions, back: int) -> Floats:
    """From each beat's last spike (1), or the one before (2), to its peak; infinite for none."""
    per_ms = series.sampling_rate_hz / 1000
    ends = series.position + round(_IN_QRS_MS * per_ms)
    rows = spikes.searchsorted(ends, "right") - back
    at = np.append(spikes, -np.inf)[np.maximum(rows, -1)]
    # A spike within the beat before is that beat's own.
    at[1:][at[1:] <= ends[:-1]] = -np.inf
    return np.asarray((series.position - at) / per_ms, dtype=np.float32)


def _chambers(findings: BasicFindings, last_ms: Floats, earlier_ms: Floats) -> Integers:
    """The `BeatType` of each beat of the series, or zero for one that is not paced."""
    series, review = findings.series, findings.review
    paced = series.label == Label.PACED.value
    conducted = series.label <= Label.SUPRAVENTRICULAR.value
    # The ventricular spike may be missed, or may fall within a conducted beat.
    last_is_atrial = last_ms > np.where(paced, _PACED_QRS_MS, _IN_QRS_MS)
    atrial = np.where(last_is_atrial, last_ms <= _CAPTURE_MS, earlier_ms <= last_ms + _AV_DELAY_MS)
    atrial &= np.isfinite(last_ms)
    chambers = paced * np.uint8(BeatType.VENTRICULAR_PACED)
    chambers[paced & atrial] = BeatType.DUAL_PACED
    chambers[conducted & atrial] = BeatType.ATRIAL_PACED
    stated = review.beat_types[~review.beats.having(Label.ARTEFACT)]
    return np.where(stated >= min(CHAMBERS).value, stated, chambers)


def _stray_spikes(series: BeatSeries, spikes: Positions, chambers: Integers) -> Iterator[Event]:
    """Spikes that came too soon after the patient's own beat, or that no beat answered."""
    per_ms = series.sampling_rate_hz / 1000
    following = series.position.searchsorted(spikes)
    between = np.append(series.linked, False)[following]
    spikes, following = spikes[between], following[between]
    since_ms = (spikes - series.position[following - 1]) / per_ms
    until_ms = (series.position[following] - spikes) / per_ms
    own = ~np.isin(series.label[following - 1], (Label.PACED, Label.FUSION))
    after_own = own & (since_ms > _IN_QRS_MS) & (np.diff(following, prepend=-1) > 0)
    # Two spikes in a row give the pace. A third at that pace has ignored the beat before it.
    interval_ms = np.diff(spikes, prepend=np.nan) / per_ms
    pace_ms = np.roll(np.where(after_own, np.nan, interval_ms), 1)
    in_step = (np.abs(interval_ms - pace_ms) <= _SAME_INTERVAL_MS) & (chambers[following - 1] == 0)
    in_step &= chambers[following] != BeatType.ATRIAL_PACED  # an atrial lead senses no V beat
    unsensed = after_own & ((since_ms < _REFRACTORY_MS) | in_step)
    is_last = np.diff(spikes, append=np.inf) / per_ms > _AV_DELAY_MS  # of an AV pair
    unanswered = (since_ms >= _REFRACTORY_MS) & (until_ms > _CAPTURE_MS) & is_last & ~unsensed
    for at, ms in zip(spikes[unsensed].tolist(), since_ms[unsensed].tolist(), strict=True):
        detail = _unsensed_text(round(ms))
        yield _failure(EventKind.FAILURE_TO_SENSE, Span(at, at + 1), detail, -ms)
    for at, ms in zip(spikes[unanswered].tolist(), until_ms[unanswered].tolist(), strict=True):
        detail = _unanswered_text(round(ms))
        yield _failure(EventKind.FAILURE_TO_CAPTURE, Span(at, at + 1), detail, ms)


def _long_waits(series: BeatSeries, spikes: Positions, lower_bpm: float) -> Iterator[Event]:
    """Time with neither a beat nor a spike, for longer than the lower rate allows."""
    per_ms, allowed_ms = series.sampling_rate_hz / 1000, 60_000 / lower_bpm
    for row in np.flatnonzero(series.rr_ms > _LATE * allowed_ms).tolist():
        first, last = series.position[row - 1 : row + 1].tolist()
        moments = [first, *spikes[slice(*spikes.searchsorted((first, last)))].tolist(), last]
        at = int(np.diff(moments).argmax())
        wait = Span(moments[at], moments[at + 1])
        if (ms := wait.length / per_ms) > _LATE * allowed_ms:
            detail = Text(
                "no beat or spike for {ms:.0f} ms; {bpm:g} bpm allows {allowed:.0f}",
                ms=ms,
                bpm=lower_bpm,
                allowed=allowed_ms,
            )
            yield _failure(EventKind.FAILURE_TO_PACE, wait, detail, ms)


@cache  # a faulty pacemaker can fail at every spike
def _unsensed_text(ms: int) -> str:
    return Text("a spike {ms:d} ms after the patient's own beat", ms=ms)


@cache
def _unanswered_text(ms: int) -> str:
    return Text("no beat for {ms:d} ms after a spike", ms=ms)


def _failure_count(kind: EventKind, count: int) -> str:
    """An item of the list that follows "candidates for failure"."""
    if kind is EventKind.FAILURE_TO_CAPTURE:
        return Text("to capture {count:,}", context="candidates for failure", count=count)
    if kind is EventKind.FAILURE_TO_PACE:
        return Text("to pace {count:,}", context="candidates for failure", count=count)
    return Text("to sense {count:,}", context="candidates for failure", count=count)


def _failure(kind: EventKind, span: Span, detail: str, size: float) -> Event:
    return Event(kind, span, span.start, Severity.NOTABLE, kind.title, detail, size)
