import numpy as np
import pytest

from tests.analysis.known_truth import RATE_HZ, analysis_of, letters, samples_of, steady
from workstation.analysis import AnalysisSettings, Beats, EpisodeKind, Label, Pacemaker, analyze
from workstation.analysis.engine import reinterpret
from workstation.recording import Signal, open_recording
from workstation.simulation.heartbeats import BeatKind

NO_WORD = Beats.at([])


def test_sinus_beats_smaller_than_the_ectopic_ones_are_kept_in_bigeminy(shared):
    assert letters(analyze(open_recording(shared / "cases" / "aami3a").signal)) == "NV" * 40


def test_bundle_branch_block_set_to_the_intervals_of_af_is_conducted(shared):
    """The QRS and T of an excerpt of a patient with left bundle branch block."""
    signal = open_recording(shared / "ecg" / "mitdb/109").signal
    sinus = signal.read(0, 20 * 360)
    at = analysis_of(sinus, 360).beats.position[2:-2]
    beat = np.median(sinus[:, at[:, None] + np.arange(-36, 150)], axis=1)
    beat -= np.linspace(beat[:, 0], beat[:, -1], beat.shape[1]).T
    random = np.random.default_rng(1)
    starts = np.cumsum(150 + random.gamma(2.6, 45, 400)).astype(int)
    samples = random.normal(0, 0.015, (2, starts[-1] + 300))
    f_phase = np.cumsum(random.normal(0.11, 0.08, samples.shape), axis=1)
    samples += 0.04 * np.sin(f_phase)
    for start in starts:
        samples[:, start : start + beat.shape[1]] += beat
    analysis = analysis_of(samples, 360)
    assert letters(analysis) == "N" * 400
    assert [episode.kind for episode in analysis.episodes] == [EpisodeKind.ATRIAL_FIBRILLATION]


def broad_rhythm(bpm, pacemaker=Pacemaker.UNKNOWN):
    """Thirty sinus beats, and then sixty broad ones as regular as a clock, with no spikes."""
    sinus_s = steady(0.5, 26)
    times = np.append(sinus_s, sinus_s[-1] + np.arange(1, 61) * 60 / bpm)
    samples = samples_of(times, times[-1] + 0.6, [BeatKind.SINUS] * 30 + [BeatKind.PACED] * 60)
    return analyze(Signal.from_array(samples, RATE_HZ), AnalysisSettings(pacemaker=pacemaker))


@pytest.mark.parametrize(
    ("pacemaker", "letter"), [(Pacemaker.UNKNOWN, "Q"), (Pacemaker.YES, "P"), (Pacemaker.NO, "V")]
)
def test_wide_and_regular_without_spikes_is_a_question_for_the_operator(pacemaker, letter):
    analysis = broad_rhythm(60, pacemaker)
    assert letters(analysis) == "N" * 30 + letter * 60
    assert analysis.maybe_paced == ((1,) if pacemaker is Pacemaker.UNKNOWN else ())
    assert reinterpret(broad_rhythm(60), NO_WORD, pacemaker) == analysis


@pytest.mark.parametrize("pacemaker", Pacemaker)
def test_no_answer_hides_a_tachycardia_without_spikes(pacemaker):
    assert letters(broad_rhythm(150, pacemaker)) == "N" * 30 + "V" * 60


def test_no_pacemaker_overrules_spikes(shared, analysed):
    paced = analysed("mitdb/102")
    assert np.mean(paced.beats.label == Label.PACED) > 0.9
    assert Label.PACED not in reinterpret(paced, NO_WORD, Pacemaker.NO).beats.label


def test_without_a_word_nothing_changes(analysed):
    analysis = analysed("mitdb/203")
    assert reinterpret(analysis, NO_WORD, Pacemaker.UNKNOWN) == analysis


def test_a_correction_of_most_of_a_family_is_carried_to_the_rest(analysed):
    analysis = analysed("mitdb/106")
    beats = analysis.beats
    is_broad = beats.label == Label.VENTRICULAR
    rows = np.flatnonzero(
        is_broad & (beats.template == np.bincount(beats.template[is_broad]).argmax())
    )
    rest = rows[::5]
    known = Beats.at(beats.position[np.setdiff1d(rows, rest)], Label.SUPRAVENTRICULAR)
    label = reinterpret(analysis, known, Pacemaker.UNKNOWN).beats.label
    assert np.mean(label[rest] == Label.VENTRICULAR) < 0.1
    assert set(label[np.setdiff1d(rows, rest)]) == {Label.SUPRAVENTRICULAR}


def test_calling_a_broad_family_conducted_reveals_its_af():
    sinus_s = steady(0.5, 52)
    irregular_s = np.cumsum(0.36 + np.random.default_rng(1).gamma(2.6, 0.12, 150))
    times = np.append(sinus_s, sinus_s[-1] + irregular_s)
    kinds = [BeatKind.SINUS] * len(sinus_s) + [BeatKind.VENTRICULAR_2] * 150
    analysis = analysis_of(samples_of(times, times[-1] + 0.6, kinds))
    broad = analysis.beats.position[len(sinus_s) :]
    for label, kinds in (
        (Label.VENTRICULAR, []),
        (Label.NORMAL, [EpisodeKind.ATRIAL_FIBRILLATION]),
    ):
        told = reinterpret(analysis, Beats.at(broad, label), Pacemaker.UNKNOWN)
        assert [episode.kind for episode in told.episodes] == kinds
