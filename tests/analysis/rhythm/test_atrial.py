import numpy as np
import pytest

from workstation.analysis import Beats, EpisodeKind, Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ as RATE
from workstation.analysis.perception.conditioning import conditioned
from workstation.analysis.rhythm import atrial, atrial_activity, atrial_episodes
from workstation.recording import Span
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
        self.ecg = conditioned(signal.read(0, signal.sample_count), signal.sampling_rate_hz)
        self.beats = heartbeats.as_beats(RATE)

    def episodes(self, excluded=()):
        activity = atrial_activity(self.ecg, self.beats.position)
        return atrial_episodes(self.beats, activity, RATE, excluded)

    def assert_found_as(self, kind, within_s=2.5):
        (episode,) = self.episodes()
        assert episode.kind is kind
        edges_s = [episode.span.start / RATE, episode.span.stop / RATE]
        assert edges_s == pytest.approx(self.edges_s, abs=within_s)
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
@pytest.mark.parametrize("labelled", [True, False])
def test_frequent_ectopy_is_not_af(kind, share, labelled):
    random = np.random.default_rng(2)
    early = random.random(COUNT) < share
    rr_s = np.where(early, random.uniform(0.45, 0.68, COUNT), random.normal(0.85, 0.02, COUNT))
    rr_s[1:] += (early[:-1] & ~early[1:]) * (0.1 if kind is BeatKind.ATRIAL else 0.85 - rr_s[:-1])
    patient = Paroxysm(rr_s, np.where(early, kind, BeatKind.SINUS), waves=None)
    if not labelled:
        patient.beats = Beats.at(patient.beats.position)
    assert patient.episodes() == ()


@pytest.mark.parametrize("kind", [BeatKind.SINUS, BeatKind.ATRIAL, BeatKind.NO_P])
@pytest.mark.parametrize("bpm", [70, 100, 150, 180])
def test_a_regular_rhythm_without_flutter_waves_is_neither_af_nor_flutter(kind, bpm):
    assert Paroxysm(np.full(COUNT, 60 / bpm), kind, waves=None).episodes() == ()


@pytest.mark.parametrize("ratios", [[4], [2, 4], [2, 3, 4]], ids=str)
def test_flutter_is_told_from_fibrillation_and_bounded_to_within_six_seconds(ratios):
    rr_s = np.random.default_rng(3).choice(ratios, COUNT) * FLUTTER_CYCLE_S
    Paroxysm(rr_s, waves=OverlayKind.FLUTTER_WAVES).assert_found_as(FLUTTER, within_s=6)


def test_calling_beats_supraventricular_changes_nothing():
    patient = Paroxysm(IRREGULAR_S)
    expected = patient.episodes()
    patient.beats = Beats.at(patient.beats.position, Label.SUPRAVENTRICULAR)
    assert patient.episodes() == expected


def test_no_episode_reaches_into_an_unreadable_stretch():
    hole = Span(90 * RATE, 91 * RATE)
    before, after = Paroxysm(IRREGULAR_S).episodes([hole])
    assert 88 * RATE < before.span.stop <= hole.start
    assert hole.stop <= after.span.start < 93 * RATE


def test_what_lies_beyond_an_unreadable_stretch_has_no_say():
    patient, hole = Paroxysm(IRREGULAR_S), Span(90 * RATE, 100 * RATE)
    activity = atrial_activity(patient.ecg, patient.beats.position)
    first = patient.beats.rows_between(0, hole.start)
    alone = atrial_episodes(patient.beats[first], activity[first], RATE, [hole])
    together = atrial_episodes(patient.beats, activity, RATE, [hole])
    assert together[:1] == alone


def test_working_in_blocks_changes_nothing(monkeypatch):
    patient = Paroxysm(IRREGULAR_S)
    expected = patient.episodes()
    monkeypatch.setattr(atrial, "_BLOCK_BEATS", 31)
    assert patient.episodes() == expected


@pytest.mark.parametrize("count", [0, 1, 2, 9])
def test_a_few_beats_on_a_flat_line_make_no_episode(count):
    beats = Beats.at(np.arange(count) * 100)
    activity = atrial_activity(np.zeros((1, 1000), dtype=np.float32), beats.position)
    assert len(activity) == count
    assert atrial_episodes(beats, activity, RATE) == ()
