import numpy as np
import pytest

from resources.training.fit_wave_limits import errors_ms
from workstation.analysis import Episode, EpisodeKind
from workstation.analysis.measurement import QtcFormula
from workstation.analysis.measurement.delineation import Criteria
from workstation.recording import Span
from workstation.simulation import dipole
from workstation.simulation.heartbeats import BeatKind


def test_mean_errors_against_the_qt_database_are_within_the_aims(shared):
    records = (shared / "ecg/qtdb/RECORDS").read_text().split()
    errors = [errors_ms(shared / "ecg", f"qtdb/{name}", [Criteria()])[0] for name in records]
    p_onset, onset, j_point, t_end = np.transpose(errors)
    assert np.abs(j_point - onset).mean() < 10
    assert np.abs(onset - p_onset).mean() < 20
    assert np.abs(t_end - onset).mean() < 20


@pytest.mark.parametrize(
    ("rate", "rr_s", "pr_ms", "qtc_ms"),
    [(250, 0.83, 160, 410), (128, 1.0, 260, 380), (1000, 1.3, 120, 560), (360, 0.55, 140, 420)],
)
def test_intervals_equal_the_simulated_truth(simulated, rate, rr_s, pr_ms, qtc_ms):
    found = simulated(180, rate, rr_s, pr_ms=pr_ms, qtc_ms=qtc_ms).intervals()
    assert len(found.position) == 3
    assert found.rr_ms == pytest.approx(1000 * rr_s, abs=2)
    assert found.qrs_ms == pytest.approx(dipole.NARROW.qrs_ms, abs=10)
    assert found.pr_ms == pytest.approx(pr_ms, abs=20)
    assert found.qtc_ms == pytest.approx(qtc_ms, abs=20)


def test_qtc_follows_the_chosen_formula(simulated):
    case = simulated(rr_s=0.64)
    bazett, fridericia = case.intervals(formula=QtcFormula.BAZETT), case.intervals()
    assert bazett.qtc_ms == pytest.approx(bazett.qt_ms / 0.8, abs=1)
    assert fridericia.qtc_ms == pytest.approx(fridericia.qt_ms / 0.8618, abs=1)


def test_no_p_wave_gives_no_pr(simulated):
    found = simulated(kind=BeatKind.NO_P).intervals()
    assert np.isnan(found.pr_ms).all()
    assert np.isfinite(found.qt_ms).all()


def test_real_fibrillation_gives_no_pr_even_when_it_is_not_marked(real):
    assert np.isnan(real("ltafdb-hour/10").intervals().pr_ms).all()


def test_marked_flutter_gives_no_pr(simulated):
    found = simulated(180).intervals([Episode(EpisodeKind.ATRIAL_FLUTTER, Span(0, 10_000))])
    assert np.isfinite(found.pr_ms).tolist() == [False, True, True]


def test_a_flat_t_wave_gives_no_qt(simulated):
    case = simulated(noise=0.2)
    for position in case.beats.position:
        case.samples[:, position + 14 : position + 130] = case.samples[:, position - 16, None]
    found = case.intervals()
    assert np.isnan(found.qt_ms).all()
    assert np.isfinite(found.qrs_ms).all()


def test_one_stray_minute_gives_no_number_and_a_lasting_change_does(simulated):
    def qtc_ms(time_s):
        return np.where((time_s // 60 == 4) | (time_s >= 540), 500, 400)

    found = simulated(840, qtc_ms=qtc_ms).intervals()
    expected = [400] * 4 + [np.nan] + [400] * 4 + [500] * 5
    assert found.qtc_ms == pytest.approx(expected, abs=20, nan_ok=True)
