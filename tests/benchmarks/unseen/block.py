"""Second-degree block made from real beats, and sinus pauses that differ only by the P wave."""

from tests.benchmarks.unseen.cutting import steady_sinus, without_beats
from tests.benchmarks.unseen.figures import share
from tests.benchmarks.unseen.records import (
    ECG,
    reference_of,
    samples_of,
    set_aside,
    study_of_samples,
)
from workstation.analysis import EpisodeKind
from workstation.analysis.episodes import spans_of
from workstation.recording import Span

_BEATS = 70
_AROUND_S = 60
_PATTERNS = {"single": (15, 35, 55), "2:1": range(20, 50, 2), "3:2": range(20, 50, 3)}
_IN_AF = ("mitdb/203",)


def made(name):
    """Each pattern with the P waves and without: its samples, and the stretches to judge."""
    samples_mv, rate_hz = samples_of(name)
    position = steady_sinus(reference_of(name), rate_hz, _BEATS)
    if position is None:
        return
    reach = round(_AROUND_S * rate_hz)
    start = max(position[0] - reach, 0)
    samples_mv, position = samples_mv[:, start : position[-1] + reach], position - start
    for pattern, rows in _PATTERNS.items():
        groups = [[row] for row in rows] if pattern == "single" else [rows]
        spans = [Span(position[group[0] - 1], position[group[-1] + 1]) for group in groups]
        for keep_p in (True, False):
            cut = without_beats(samples_mv, rate_hz, position, rows, keep_p)
            yield pattern, keep_p, cut, rate_hz, spans, start


def block():
    called = {True: {}, False: {}}
    for name in set_aside("qtdb", "qtdb-more", "mitdb", "svdb"):
        if name in _IN_AF or not (ECG / f"{name}.atr").exists():
            continue
        for pattern, keep_p, samples_mv, rate_hz, spans, start in made(name):
            episodes = study_of_samples(samples_mv, rate_hz).review.episodes
            blocks = spans_of(episodes, EpisodeKind.SECOND_DEGREE_BLOCK, EpisodeKind.COMPLETE_BLOCK)
            for span in spans:
                case = f"{name} {pattern} at {(start + span.start) / rate_hz:.0f} s"
                called[keep_p][case] = sum(map(span.overlap, blocks)) >= _enough(span, keep_p)
    figures = {}
    for pattern in _PATTERNS:
        own = {case: found for case, found in called[True].items() if f" {pattern} " in case}
        figures[pattern] = share(f"Block found, {pattern}", own, False)
    return figures | {
        "found": share("Block found, all", called[True], None),
        "pauses_called_block": share("Sinus pauses called block", called[False], True),
    }


def _enough(span, is_block):
    """A block is found if a third of it is; any block in a sinus pause is false."""
    return span.length / 3 if is_block else 1
