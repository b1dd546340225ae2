"""A recorder's own lead-off channel keeps those stretches from being analysed."""

import numpy as np
import pytest

from tests.recording import files
from workstation.analysis import analyze
from workstation.recording import OpenOptions, Span, open_recording
from workstation.simulation.demo import write_simulated
from workstation.study import open_source

OFF = Span(5000, 9000)


def flag(value=1, samples=15_000):
    return value * ((np.arange(samples) >= OFF.start) & (np.arange(samples) < OFF.stop))


def as_edf(folder, mv, values, name):
    leads = [files.edf_signal(row, f"ECG{n}") for n, row in enumerate(mv, 1)]
    slow = files.edf_signal(values[::10], name, "", 25)
    return files.edf_file(folder / "a.edf", [*leads, slow])


def as_wfdb(folder, mv, values, name):
    details = {"leads": ["ECG1", "ECG2", name], "units": ["mV", "mV", "NU"]}
    return files.wfdb_record(folder, np.vstack([mv, values]), **details)


def as_text(folder, mv, values, name):
    rows = (",".join(map(str, row)) for row in np.vstack([mv, values]).T)
    return files.text_file(folder, f"Sample rate,250 Hz\nECG1 (mV),ECG2 (mV),{name}", rows)


@pytest.mark.parametrize("write", [as_edf, as_wfdb, as_text])
@pytest.mark.parametrize(
    ("name", "value", "flat", "off"),
    [
        ("LEADOFF", 1, [], [True, True]),
        ("Lead off", 1, [1], [False, True]),
        ("lead_off", 2, [0], [True, False]),
        ("LEADOFF", 3, [0], [True, True]),
        ("ECG2 lead off", 1, [], [False, True]),
        ("LEADOFF", 0, [0], [False, False]),
    ],
)
def test_the_channel_says_which_leads_are_off(tmp_path, write, name, value, flat, off):
    mv = files.ecg_mv(15_000)
    mv[flat, OFF.start : OFF.stop] = 0
    recording = open_recording(write(tmp_path, mv, flag(value), name))
    assert files.names(recording) == ["ECG1", "ECG2"]
    assert recording.signal.lead_off == (tuple((OFF,) * one for one in off) if value else ())
    assert ["for 00:00:16" in warning for warning in recording.warnings] == [True] * bool(value)
    np.testing.assert_allclose(files.whole(recording), mv, atol=0.003)


@pytest.mark.parametrize(
    ("name", "on", "off"),
    [
        *(("lead_off", "no", "yes"), ("LOFF", "0x00", "0x03"), ("LO+", "False", "True")),
        *(("status", "OK", "LEAD_OFF"), ("contact", "1", "0"), ("leads_connected", "yes", "no")),
    ],
)
def test_a_text_column_may_say_it_in_words_or_the_other_way_round(tmp_path, name, on, off):
    path = as_text(tmp_path, files.ecg_mv(15_000), np.where(flag(), off, on), name)
    assert open_recording(path).signal.lead_off == ((OFF,), (OFF,))


def test_a_channel_that_never_lets_a_lead_be_on_is_not_heeded(tmp_path):
    recording = open_recording(as_text(tmp_path, files.ecg_mv(), np.ones(2000), "lead off"))
    assert (recording.signal.lead_off, "not heeded" in recording.warnings[0]) == ((), True)


def test_the_stretch_is_unreadable_and_neither_a_gap_nor_a_pause(tmp_path):
    mv = files.whole(open_recording(write_simulated(tmp_path, duration_s=60)))[:2]
    with open_source(as_edf(tmp_path, mv, flag(), "LEADOFF"), OpenOptions()) as study:
        study.save_as(tmp_path / "a.holter")
    study = open_source(tmp_path / "a.holter")
    for analysis in (study.analysis, analyze(study.signal)):
        positions = analysis.beats.position
        assert not ((positions > OFF.start) & (positions < OFF.stop)).any()
        assert analysis.gaps == ()
    assert sum(span.overlap(OFF) for span in study.findings.unreadable) == OFF.length
    assert not [pause for pause in study.findings.pauses if pause.span.overlap(OFF)]
    assert not study.findings.doubtful_asystoles


def test_cortrium_loses_only_the_leads_that_are_off(shared):
    study = open_source(next((shared / "formats/edf").glob("cortrium*")))
    first, _, third = (spans[0].stop / 256 for spans in study.signal.lead_off)
    assert (first, third) == pytest.approx((263, 525), abs=8)
    assert not [span for span in study.findings.unreadable if 275 < span.start / 256 < 985]
    assert study.findings.total.analysed_s == pytest.approx(725, abs=12)
    assert not study.findings.doubtful_asystoles
