import numpy as np
import pytest

from tests.analysis.known_truth import RATE_HZ as RATE
from tests.analysis.known_truth import analysis_of, letters
from workstation.analysis import EpisodeKind, columnwise
from workstation.simulation.dipole import STANDARD_LEADS
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.overlays import FLUTTER_CYCLE_S, Overlay, OverlayKind
from workstation.simulation.rendering import render

AF, FLUTTER = EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER
COUNT = 150
IRREGULAR_S = 0.36 + np.random.default_rng(1).gamma(2.6, 0.12, COUNT)


class Paroxysm:
    """Sinus rhythm, then these intervals, then sinus rhythm again."""

    def __init__(self, rr_s, kind=BeatKind.NO_P, waves=OverlayKind.F_WAVES, size=1, **options):
        sinus_s = 0.85 + 0.02 * np.sin(np.arange(60) * 1.3)
        time_s = np.cumsum([*sinus_s, *rr_s, 1.2, *sinus_s])
        kinds = np.zeros(len(time_s), dtype=int)
        kinds[60 : 60 + len(rr_s)] = kind
        self.edges_s = [time_s[59] + 0.2, time_s[59 + len(rr_s)] + 0.3]
        overlays = [Overlay(waves, *self.edges_s, size)] if waves else []
        heartbeats = Heartbeats.at(time_s, kinds)
        signal = render(heartbeats, time_s[-1] + 1, overlays=overlays, **options)
        self.ecg = signal.read(0, signal.sample_count)

    def episodes(self):
        return analysis_of(self.ecg).episodes

    def assert_found_as(self, kind):
        (episode,) = self.episodes()
        assert episode.kind is kind
        edges_s = [episode.span.start / RATE, episode.span.stop / RATE]
        assert edges_s == pytest.approx(self.edges_s, abs=2.5)
        assert 0.7 < episode.confidence <= 1


@pytest.mark.parametrize("leads", [("II",), ("V1",), ("II", "V1", "V5"), STANDARD_LEADS], ids=str)
def test_af_is_found_from_onset_to_end(leads):
    Paroxysm(IRREGULAR_S, leads=leads).assert_found_as(AF)


@pytest.mark.parametrize("slowing", [0.7, 1.8])
def test_fast_and_slow_af_are_found(slowing):
    Paroxysm(IRREGULAR_S * slowing).assert_found_as(AF)


@pytest.mark.parametrize("size", [0, 2.5])
def test_af_is_found_with_coarse_waves_and_with_none(size):
    Paroxysm(IRREGULAR_S, size=size).assert_found_as(AF)


@pytest.mark.parametrize("gain", [-1, 0.3, 20, [[0], [1], [1]]], ids=str)
def test_polarity_scale_and_a_dead_lead_do_not_matter(gain):
    patient = Paroxysm(IRREGULAR_S)
    patient.ecg *= np.float32(gain)
    patient.assert_found_as(AF)


def test_the_intervals_of_af_with_a_p_wave_before_each_beat_are_not_af():
    assert Paroxysm(IRREGULAR_S + 0.2, BeatKind.SINUS, waves=None).episodes() == ()


@pytest.mark.parametrize("kind", [BeatKind.ATRIAL, BeatKind.VENTRICULAR])
@pytest.mark.parametrize("share", [0.2, 0.45])
def test_frequent_ectopy_is_not_af(kind, share):
    random = np.random.default_rng(2)
    early = random.random(COUNT) < share
    rr_s = np.where(early, random.uniform(0.45, 0.68, COUNT), random.normal(0.85, 0.02, COUNT))
    rr_s[1:] += (early[:-1] & ~early[1:]) * (0.1 if kind is BeatKind.ATRIAL else 0.85 - rr_s[:-1])
    patient = Paroxysm(rr_s, np.where(early, kind, BeatKind.SINUS), waves=None)
    assert patient.episodes() == ()


@pytest.mark.parametrize("kind", [BeatKind.SINUS, BeatKind.ATRIAL, BeatKind.NO_P])
@pytest.mark.parametrize("bpm", [70, 100, 150, 180])
def test_a_regular_rhythm_without_flutter_waves_is_neither_af_nor_flutter(kind, bpm):
    episodes = Paroxysm(np.full(COUNT, 60 / bpm), kind, waves=None).episodes()
    assert {episode.kind for episode in episodes} <= {EpisodeKind.JUNCTIONAL}


@pytest.mark.parametrize("ratios", [[2], [4], [2, 4], [2, 3, 4]], ids=str)
def test_flutter_is_told_from_fibrillation(ratios):
    rr_s = np.random.default_rng(3).choice(ratios, COUNT) * FLUTTER_CYCLE_S
    Paroxysm(rr_s, waves=OverlayKind.FLUTTER_WAVES).assert_found_as(FLUTTER)


def test_af_of_a_few_seconds_is_found():
    (episode,) = Paroxysm(IRREGULAR_S[:12]).episodes()
    assert episode.kind is AF
    assert episode.span.length / RATE == pytest.approx(IRREGULAR_S[:12].sum(), abs=2)


def test_a_slow_rhythm_without_p_waves_is_junctional():
    patient = Paroxysm(np.full(40, 1.25), waves=None)
    patient.assert_found_as(EpisodeKind.JUNCTIONAL)
    assert letters(analysis_of(patient.ecg))[62:98] == "S" * 36


def test_no_episode_reaches_into_an_unreadable_stretch():
    patient = Paroxysm(IRREGULAR_S)
    patient.ecg[:, 90 * RATE : 91 * RATE] = np.nan
    before, hole, after = patient.episodes()
    assert (before.kind, hole.kind, after.kind) == (AF, EpisodeKind.UNREADABLE, AF)
    assert 88 * RATE < before.span.stop <= hole.span.start
    assert hole.span.stop <= after.span.start < 93 * RATE


def test_af_is_one_episode_across_a_ventricular_run():
    kinds, rr_s = np.full(COUNT, BeatKind.NO_P), IRREGULAR_S.copy()
    kinds[70:76], rr_s[70:76] = BeatKind.VENTRICULAR, 0.38
    patient = Paroxysm(rr_s, kinds)
    patient.assert_found_as(AF)
    assert letters(analysis_of(patient.ecg)).strip("N") == "V" * 6


def test_working_in_blocks_changes_nothing(monkeypatch):
    patient = Paroxysm(np.tile(IRREGULAR_S, 6))
    whole = analysis_of(patient.ecg)
    monkeypatch.setattr(columnwise, "BLOCK_ROWS", 131)
    in_blocks = analysis_of(patient.ecg)
    assert [e.span for e in in_blocks.episodes] == [e.span for e in whole.episodes]
    assert letters(in_blocks) == letters(whole)
