"""Every comparison of one record's two annotation files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from workstation.evaluation.annotations import Annotations
from workstation.evaluation.comparators.beats import BeatComparison, BeatTrack, compare_beats
from workstation.evaluation.comparators.episodes import (
    EpisodeComparison,
    EpisodeMatch,
    FlutterRule,
    compare_af,
    compare_episodes,
)
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.runs import RunComparison, RunKind, compare_runs
from workstation.evaluation.comparators.st import (
    StMeasurement,
    compare_st_episodes,
    compare_st_measurements,
)


@dataclass(frozen=True, eq=False)
class Comparison:
    period: Period
    reference: BeatTrack
    test: BeatTrack
    beats: BeatComparison
    ve_runs: RunComparison
    sve_runs: RunComparison
    af: Mapping[FlutterRule, EpisodeComparison]
    vf: EpisodeComparison
    st: EpisodeComparison
    st_measurements: tuple[StMeasurement, ...]

    def as_json(self) -> dict[str, object]:
        """What bxb, rxr and epicmp report with their default options."""
        return {
            "beats": self.beats.matrix.tolist(),
            "ve_runs": _runs_json(self.ve_runs),
            "sve_runs": _runs_json(self.sve_runs),
            "af": self.episodes_json(self.af[FlutterRule.NOT_AF]),
            "vf": self.episodes_json(self.vf),
            "st": self.episodes_json(self.st),
            "st_measurements": [[m.reference_uv, m.test_uv] for m in self.st_measurements],
        }

    def episodes_json(self, episodes: EpisodeComparison) -> dict[str, list[float]]:
        return {"reference": self._totals(episodes.reference), "test": self._totals(episodes.test)}

    def _totals(self, matches: Sequence[EpisodeMatch]) -> list[float]:
        matched = sum(match.matched for match in matches)
        return [
            matched,
            len(matches) - matched,
            round(sum(match.overlap for match in matches) / self.period.sampling_rate_hz, 3),
            round(sum(match.length for match in matches) / self.period.sampling_rate_hz, 3),
        ]


def compare(reference: Annotations, test: Annotations, period: Period) -> Comparison:
    true, claimed = BeatTrack.of(reference, period), BeatTrack.of(test, period)
    return Comparison(
        period,
        true,
        claimed,
        compare_beats(true, claimed, period),
        compare_runs(reference, test, period, RunKind.VENTRICULAR),
        compare_runs(reference, test, period, RunKind.SUPRAVENTRICULAR),
        {rule: compare_af(reference, test, period, rule) for rule in FlutterRule},
        compare_episodes(true.fibrillation, claimed.fibrillation, period),
        compare_st_episodes(reference, test, period),
        compare_st_measurements(reference, test),
    )


def _runs_json(runs: RunComparison) -> dict[str, object]:
    return {"sensitivity": runs.sensitivity.tolist(), "predictivity": runs.predictivity.tolist()}
