"""What is known of AV block and bundle branch block. The engine itself names neither."""

from collections.abc import Iterator, Sequence

import numpy as np

from workstation.language import Text
from workstation.recording import Span
from workstation.recording.spans import without
from workstation.study.beat_types import BeatType
from workstation.study.events import Event, EventKind
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.phrases import beats_text, bracketed, listed
from workstation.study.findings.underlying import UsualInterval
from workstation.study.review import BlockType
from workstation.study.wording import share

# The usual clinical limits for first-degree AV block and for bundle branch block.
LONGEST_NORMAL_PR_MS = 200
WIDE_QRS_MS = 120

_ERROR_MS = 15  # the standard deviation of the error of the automatic PR, and of the QRS
_LEAST_SHARE = 0.1  # of the measured minutes; a few long ones may be errors of measurement
_BUNDLE_BRANCH_BLOCKS = (
    BeatType.LEFT_BUNDLE_BRANCH_BLOCK,
    BeatType.RIGHT_BUNDLE_BRANCH_BLOCK,
    BeatType.BUNDLE_BRANCH_BLOCK,
)


def block_types(findings: BasicFindings, episode: Span) -> set[BlockType | None]:
    """The types stated for an episode of second-degree block; None for a part without one."""
    types: set[BlockType | None] = set()
    unstated: Sequence[Span] = [episode]
    for stated in reversed(findings.review.stated):
        if stated.kind is EventKind.SECOND_DEGREE_BLOCK and any(map(stated.span.overlap, unstated)):
            types.add(stated.block_type)
            unstated = without(unstated, [stated.span])
    return types | ({None} if unstated else set())


def block_title(findings: BasicFindings, kind: EventKind, episodes: Sequence[Span]) -> str:
    """Such as "Second-degree AV block (Mobitz I)"."""
    if kind is not EventKind.SECOND_DEGREE_BLOCK:
        return kind.title
    types = {one for episode in episodes for one in block_types(findings, episode)}
    names = [one.title for one in BlockType if one in types]
    return bracketed(kind.title, listed(*names, Text("type not stated") if None in types else ""))


def bundle_branch_beats(findings: BasicFindings) -> dict[BeatType, int]:
    """How many beats the operator has labelled with each kind of bundle branch block."""
    types = findings.review.beat_types
    counts = {one: int(np.count_nonzero(types == one.value)) for one in _BUNDLE_BRANCH_BLOCKS}
    return {one: count for one, count in counts.items() if count}


def first_degree_text(pr: UsualInterval) -> str:
    """The words for a long PR, or else empty. The operator's calipers overrule the engine."""
    if pr.by_calipers_ms:
        longest_ms = round(max(pr.by_calipers_ms))
        if longest_ms <= LONGEST_NORMAL_PR_MS:
            return ""
        return Text("first-degree AV block (PR {ms:d} ms by calipers)", ms=longest_ms)
    how_often = _how_often(pr, LONGEST_NORMAL_PR_MS + 1)
    return how_often and Text(
        "possible first-degree AV block (PR over {ms:d} ms in {minutes})",
        ms=LONGEST_NORMAL_PR_MS,
        minutes=how_often,
    )


def blocked_p_text(findings: BasicFindings, blocked: Sequence[Event]) -> str:
    """The words for P waves without a beat outside any marked block; empty if there are none."""
    if not blocked:
        return ""
    at = findings.moment_text(blocked[0].position)
    return Text(
        "possible second-degree AV block ({evidence}, as at {time})",
        evidence=blocked_p_count(blocked),
        time=at,
    )


def blocked_p_count(blocked: Sequence[Event]) -> str:
    """How many of the searched intervals hold such a P wave. It is no count of dropped beats."""
    return Text("a P wave has no beat in {count:,} of the longest RR intervals", count=len(blocked))


def bundle_branch_texts(findings: BasicFindings, qrs: UsualInterval) -> Iterator[str]:
    """The words for beats labelled as bundle branch block or, failing those, for a wide QRS."""
    if labelled := bundle_branch_beats(findings):
        for one, count in labelled.items():
            yield _labelled_text(one, beats_text(count), share(100 * count / len(findings.series)))
    elif qrs.by_calipers_ms:
        if (widest_ms := round(max(qrs.by_calipers_ms))) >= WIDE_QRS_MS:
            yield Text("possible bundle branch block (QRS {ms:d} ms by calipers)", ms=widest_ms)
    elif how_often := _how_often(qrs, WIDE_QRS_MS):
        yield Text(
            "possible bundle branch block (QRS of {ms:d} ms or more in {minutes})",
            ms=WIDE_QRS_MS,
            minutes=how_often,
        )


def narrow_qrs_text(qrs: UsualInterval) -> str:
    """What to say of bundle branch block when `bundle_branch_texts` gives nothing."""
    if qrs.by_calipers_ms:
        return Text("none: the QRS is under {ms:d} ms by calipers", ms=WIDE_QRS_MS)
    if qrs.median_ms is None:
        return Text("not assessed", context="bundle branch block")
    if qrs.median_ms >= WIDE_QRS_MS - _ERROR_MS:
        return Text("not ruled out: the usual QRS is close to {ms:d} ms", ms=WIDE_QRS_MS)
    return Text("none: the usual QRS is under {ms:d} ms", ms=WIDE_QRS_MS)


def _labelled_text(kind: BeatType, beats: str, part: str) -> str:
    if kind is BeatType.LEFT_BUNDLE_BRANCH_BLOCK:
        return Text("left bundle branch block in {beats} ({share})", beats=beats, share=part)
    if kind is BeatType.RIGHT_BUNDLE_BRANCH_BLOCK:
        return Text("right bundle branch block in {beats} ({share})", beats=beats, share=part)
    return Text("bundle branch block in {beats} ({share})", beats=beats, share=part)


def _how_often(usual: UsualInterval, least_ms: float) -> str:
    """In how many minutes the interval is this long; empty unless usually so, or often longer."""
    if usual.median_ms is None:
        return ""
    minutes_ms = usual.minutes_ms
    if usual.median_ms < least_ms and np.mean(minutes_ms >= least_ms + _ERROR_MS) < _LEAST_SHARE:
        return ""
    return Text(
        "{count:,} of {total:,} measured minutes",
        count=int((minutes_ms >= least_ms).sum()),
        total=len(minutes_ms),
    )
