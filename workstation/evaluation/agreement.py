"""Compares the engine's key findings with the reference's, recording by recording."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from workstation.evaluation.key_findings import Episodes, KeyFinding
from workstation.recording import Span
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.spans import without


class Outcome(Enum):
    """The values are written in `results.json`."""

    FOUND = "found"
    MISSED = "missed"
    FALSE = "false"
    ABSENT = "absent"


@dataclass(frozen=True)
class FindingMatch:
    reference: tuple[Span, ...]
    test: tuple[Span, ...]

    @property
    def outcome(self) -> Outcome:
        """The outcome for the recording as a whole: the episodes need not coincide."""
        if self.reference:
            return Outcome.FOUND if self.test else Outcome.MISSED
        return Outcome.FALSE if self.test else Outcome.ABSENT

    @cached_property
    def false_episodes(self) -> tuple[Span, ...]:
        return _untouched(self.test, self.reference)

    @cached_property
    def missed_episodes(self) -> tuple[Span, ...]:
        return _untouched(self.reference, self.test)


@dataclass(frozen=True)
class RecordAgreement:
    name: str
    duration_s: float
    matches: dict[KeyFinding, FindingMatch]
    """Only of the findings that the reference can judge."""

    @classmethod
    def of(
        cls,
        name: str,
        duration_s: float,
        reference: Episodes,
        test: Episodes,
        judged: frozenset[KeyFinding],
    ) -> "RecordAgreement":
        matches = {f: FindingMatch(reference[f], test[f]) for f in KeyFinding if f in judged}
        return cls(name, duration_s, matches)

    def findings(self, outcome: Outcome) -> list[KeyFinding]:
        return [finding for finding, match in self.matches.items() if match.outcome is outcome]

    @property
    def errors(self) -> int:
        return len(self.findings(Outcome.MISSED) + self.findings(Outcome.FALSE))

    @property
    def false_episodes(self) -> int:
        return sum(len(match.false_episodes) for match in self.matches.values())


@dataclass(frozen=True)
class FindingTotals:
    """The fields are keys in `results.json`."""

    records: int
    found: int
    missed: int
    false: int
    false_episodes: int
    false_per_24_h: float | None
    false_episodes_per_24_h: float | None


@dataclass(frozen=True)
class Agreement:
    records: tuple[RecordAgreement, ...]

    @property
    def judged(self) -> list[KeyFinding]:
        return [f for f in KeyFinding if any(f in record.matches for record in self.records)]

    @property
    def right_percent(self) -> float | None:
        """The share of recordings with no false and no missed finding."""
        right = sum(not record.errors for record in self.records)
        return 100 * right / len(self.records) if self.records else None

    @property
    def worst(self) -> list[RecordAgreement]:
        """The recordings with a false or a missed finding, worst first."""
        wrong = [record for record in self.records if record.errors]
        return sorted(wrong, key=lambda record: (-record.errors, -record.false_episodes))

    def totals(self, *findings: KeyFinding) -> FindingTotals:
        """The totals of these findings, over the recordings whose labels can judge any of them."""
        records = [record for record in self.records if record.matches.keys() & findings]
        days = sum(record.duration_s for record in records) / SECONDS_PER_DAY
        outcomes = [match.outcome for match in self._matches(findings)]
        false = outcomes.count(Outcome.FALSE)
        episodes = sum(len(match.false_episodes) for match in self._matches(findings))
        return FindingTotals(
            len(records),
            outcomes.count(Outcome.FOUND),
            outcomes.count(Outcome.MISSED),
            false,
            episodes,
            false / days if days else None,
            episodes / days if days else None,
        )

    def _matches(self, findings: tuple[KeyFinding, ...]) -> Iterator[FindingMatch]:
        for record in self.records:
            yield from (match for finding, match in record.matches.items() if finding in findings)


def _untouched(spans: tuple[Span, ...], others: tuple[Span, ...]) -> tuple[Span, ...]:
    return tuple(span for span in spans if without([span], others) == (span,))
