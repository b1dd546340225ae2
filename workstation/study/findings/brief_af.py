"""AF and flutter that are too short to report."""

from itertools import compress

from workstation.analysis import Episode
from workstation.analysis.episodes import spans_of
from workstation.recording.spans import edges_of, inside
from workstation.study.ranges import ATRIAL
from workstation.study.review import Review


def too_brief(review: Review) -> tuple[Episode, ...]:
    """AF that turns into flutter lasts as long as both together."""
    # A recording that is itself brief must not lose its one rhythm.
    shortest = min(review.clock.position(review.settings.shortest_af_s), review.extent.length / 2)
    marked = [mark.span for mark in review.range_marks if mark.present and mark.kind in ATRIAL]
    brief = [
        span
        for span in spans_of(review.episodes, *ATRIAL)
        if span.length < shortest and not any(map(span.overlap, marked))
    ]
    atrial = [episode for episode in review.episodes if episode.kind in ATRIAL]
    left_out = inside(edges_of(episode.span for episode in atrial)[:, 0], brief)
    return tuple(compress(atrial, left_out))
