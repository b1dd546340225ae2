import numpy as np
import pytest

from tests.study.building import beats_of, study_of
from workstation.analysis import EpisodeKind
from workstation.recording import Span
from workstation.study.findings.heart_rate import rate_at_beats


def sinus(*stretches, **settings):
    """Each stretch is (beats, RR in ms)."""
    rr_ms = [rr for count, rr in stretches for _ in range(count)]
    return study_of("N" * len(rr_ms), rr_ms, **settings).findings


def test_lowest_mean_and_highest_rate_come_with_their_times():
    total = sinus((61, 1000), (20, 1500), (60, 1000), (60, 500), (30, 1000)).total
    assert (total.lowest.bpm, total.highest.bpm) == (40, 120)
    assert total.mean_bpm == pytest.approx(60 * 230 / 210)
    assert 60_500 < total.lowest.position < 90_500
    assert 150_500 < total.highest.position < 180_500


def test_an_extreme_is_the_rate_of_a_strip_of_its_own_beats():
    findings = study_of("N" * 500, np.random.default_rng(1).integers(500, 1300, 500)).findings
    for extreme in (findings.total.lowest, findings.total.highest):
        assert findings.rate_in(extreme.span) == pytest.approx(extreme.bpm)
        assert 10_000 <= extreme.span.length <= 12_600


def test_one_early_beat_is_not_the_highest_rate():
    assert sinus((30, 1000), (1, 400), (1, 1600), (30, 1000)).total.highest.bpm < 66


@pytest.mark.parametrize(
    "kind",
    [
        EpisodeKind.UNREADABLE,
        EpisodeKind.UNLABELLED,
        EpisodeKind.VENTRICULAR_FIBRILLATION,
        EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS,
    ],
)
def test_nothing_is_computed_across_a_break(kind):
    findings = sinus((60, 1000), (1, 60_000), (60, 1000), episodes=[(kind, 60_000, 119_000)])
    total = findings.total
    assert (total.lowest.bpm, total.mean_bpm, total.highest.bpm) == (60, 60, 60)
    assert (total.pauses, total.bradycardias, findings.hrv.sdnn_ms) == (0, 0, 0)
    assert np.isnan(findings.rr_ms[60])


def test_a_stretch_shorter_than_the_window_has_no_rate_at_its_beats():
    findings = sinus((8, 1000))
    assert (findings.total.lowest, findings.total.mean_bpm) == (None, None)
    assert findings.rate_in(Span(0, 8000)) == 60


@pytest.mark.parametrize(("slow_beats", "episodes"), [(11, []), (12, [(15.6, 60 / 1.3)])])
def test_bradycardia_is_under_50_bpm_for_15_s(slow_beats, episodes):
    found = sinus((60, 800), (slow_beats, 1300), (60, 800)).bradycardias
    assert [(e.duration_s, pytest.approx(e.mean_bpm)) for e in found] == episodes


def test_exactly_50_bpm_is_no_bradycardia():
    assert sinus((100, 1200)).bradycardias == ()


def test_an_early_beat_does_not_split_a_bradycardia():
    (episode,) = sinus((20, 900), (20, 1500), (1, 700), (20, 1500), (20, 900)).bradycardias
    assert episode.duration_s == 60.7
    assert episode.lowest_bpm == 40 < episode.mean_bpm < episode.highest_bpm < 50


def test_one_long_pause_is_no_bradycardia():
    assert sinus((60, 1000), (1, 20_000), (60, 1000)).bradycardias == ()


def test_a_rhythm_of_nothing_but_pauses_is_a_bradycardia():
    assert sinus((20, 2500)).bradycardias[0].mean_bpm == 24


def test_tachycardia_follows_its_settings():
    stretches = (60, 1000), (80, 500), (60, 1000)
    assert [(e.duration_s, e.mean_bpm) for e in sinus(*stretches).tachycardias] == [(40, 120)]
    assert sinus(*stretches, tachycardia_s=45).tachycardias == ()
    assert sinus(*stretches, tachycardia_bpm=120).tachycardias == ()


def test_the_trend_is_empty_where_nothing_could_be_read():
    gap = (EpisodeKind.UNREADABLE, 60_000, 120_000)
    trend = sinus((60, 1000), (1, 61_000), (118, 500), episodes=[gap]).rate_trend(60)
    np.testing.assert_array_equal(trend.position, [0, 60_000, 120_000])
    for column in (trend.lowest_bpm, trend.mean_bpm, trend.highest_bpm):
        np.testing.assert_allclose(column, [60, np.nan, 120])


def test_any_beats_get_the_rate_that_a_study_gives_them():
    letters, rr_ms = "NNVXN" * 20, {"V": 500, "X": 200}
    rates = rate_at_beats(beats_of(letters, rr_ms), 1000)
    np.testing.assert_array_equal(rates, study_of(letters, rr_ms).findings.rate_bpm)
    assert np.flatnonzero(np.isnan(rates)).tolist() == [0, *range(3, 100, 5)]


@pytest.mark.parametrize("rr_ms", [1000, 500])
@pytest.mark.parametrize(("parts", "sign"), [([2], -1), ([0.5, 0.5], 1)], ids=["missed", "extra"])
def test_one_wrong_beat_moves_the_rate_by_6_bpm_for_12_s_at_most(rr_ms, parts, sign):
    findings = sinus((80, rr_ms), *((1, round(part * rr_ms)) for part in parts), (80, rr_ms))
    error = sign * (findings.heart_rate.bpm[1:] - 60_000 / rr_ms)
    assert 5 < error.max() <= 6.001
    assert 9_000 < findings.series.rr_ms[1:][np.abs(error) > 0.01].sum() <= 12_000
