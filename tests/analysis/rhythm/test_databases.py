"""What the engine reaches on cardiologists' labels, held as floors."""

import pytest

from workstation.analysis import EpisodeKind
from workstation.analysis.episodes import spans_of
from workstation.evaluation.statistics import gross, tally

DS2 = (100, 103, 105, 111, 113, 117, 121, 123, 200, 202, 210)
DS2 += (212, 213, 214, 219, 221, 222, 228, 231, 232, 233, 234)


@pytest.fixture
def figures(scored):
    def of(names):
        return {key: sums.value for key, sums in gross(tally(scored(n)) for n in names).items()}

    return of


def test_af_of_unseen_patients_is_found(figures):
    found = figures(f"mitdb/{record}" for record in DS2)
    assert found["af_default_duration_se"] >= 97
    assert found["af_default_duration_pp"] >= 89.5


def test_vf_of_unseen_patients_is_found(figures):
    found = figures(f"cudb/cu{number:02}" for number in range(1, 36))
    assert found["vf_episode_se"] >= 90
    assert found["vf_duration_se"] >= 76  # what is reached; the target of 85 is not
    assert found["vf_duration_pp"] >= 94


def test_the_only_vf_in_mit_bih_is_the_flutter_of_record_207(shared, analysed, figures):
    names = [f"mitdb/{header.stem}" for header in (shared / "ecg" / "mitdb").glob("*.hea")]
    assert len(names) == 48
    kind = EpisodeKind.VENTRICULAR_FIBRILLATION
    assert [name for name in names if spans_of(analysed(name).episodes, kind)] == ["mitdb/207"]
    found = figures(["mitdb/207"])
    assert found["vf_duration_se"] >= 95
    assert found["vf_duration_pp"] >= 90


@pytest.mark.parametrize("record", [118, 119])
@pytest.mark.parametrize("snr_db", ["24", "18", "12", "06", "00", "_6"])
def test_electrode_motion_raises_no_vf(analysed, record, snr_db):
    episodes = analysed(f"nstdb/{record}e{snr_db}").episodes
    assert spans_of(episodes, EpisodeKind.VENTRICULAR_FIBRILLATION) == ()


def test_hours_of_frequent_ectopy_give_under_a_minute_of_false_af(analysed):
    kinds = (EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER)
    false = [
        span
        for record in (118, 119, 200, 213, 228, 232, 233)
        for span in spans_of(analysed(f"mitdb/{record}").episodes, *kinds)
    ]
    assert len(false) <= 1
    assert sum(span.length for span in false) / 360 < 60
