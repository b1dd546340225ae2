"""No ECG is shown, printed or signed from a file that is no longer the study's recording."""

import os
import shutil

import numpy as np
import pytest

from tests.recording import files
from tests.study.building import analysis_of, beats_of
from workstation.paper import sign_study, write_report, write_strip
from workstation.recording import OpenOptions, RecordingError, Span, open_recording, watch
from workstation.study import Status, Study, edits, errors, open_source, open_study
from workstation.study.exports import write_excerpt

MV = files.ecg_mv(20_000, rate_hz=1000)
AT_1000 = OpenOptions(sampling_rate_hz=1000)


def wfdb(folder, mv, fmt="16"):
    return files.wfdb_record(folder, mv, rate_hz=1000, fmt=fmt), folder / "rec.dat"


def flac(folder, mv):
    return wfdb(folder, mv, "516")


def segments(folder, mv):
    files.wfdb_record(folder, MV[:, :10_000], "a", 1000)
    files.wfdb_record(folder, mv[:, 10_000:], "b", 1000)
    (folder / "rec.hea").write_text("rec/2 2 1000 20000\na 10000\nb 10000\n")
    return folder / "rec.hea", folder / "b.dat"


def edf(folder, mv):
    signals = [files.edf_signal(row, f"ECG{n}", rate_hz=1000) for n, row in enumerate(mv)]
    return (path := files.edf_file(folder / "rec.edf", signals)), path


def ishne(folder, mv):
    return (path := files.ishne_file(folder / "rec.ecg", mv, 1000)), path


def text(folder, mv):
    return (path := files.text_file(folder, "II (mV),V1 (mV)", (f"{a},{b}" for a, b in mv.T))), path


@pytest.fixture(params=[wfdb, flac, segments, edf, ishne, text])
def opened(request, tmp_path):
    """An open study, the file of its samples, and another patient's file of that kind."""
    for folder in ("mine", "other"):
        (tmp_path / folder).mkdir()
    path, samples = request.param(tmp_path / "mine", MV)
    with Study(open_recording(path, AT_1000), analysis_of(beats_of("N" * 18))) as study:
        study.save_as(tmp_path / "study.holter")
        yield study, samples, request.param(tmp_path / "other", -MV)[1]


def under_the_old_date(samples, other):
    before = samples.stat()
    shutil.copyfile(other, samples)
    os.utime(samples, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("put", [under_the_old_date, lambda samples, other: other.replace(samples)])
def test_another_patients_ecg_is_not_printed_under_the_signature(opened, tmp_path, put):
    study, samples, other = opened
    study.apply(edits.Sign("Reader"))
    put(samples, other)
    for write in (
        lambda: write_strip(study, Span(12_000, 16_000), tmp_path / "out"),
        lambda: write_report(study, tmp_path / "out"),
        lambda: write_excerpt(study, tmp_path / "out.edf"),
    ):
        with pytest.raises(RecordingError, match=samples.name):
            write()
    assert not list(tmp_path.glob("out*"))


def test_nor_is_it_signed_for_until_the_original_is_back(opened, tmp_path):
    study, samples, other = opened
    shutil.copy(samples, tmp_path / "backup")
    shutil.copy(other, samples)
    with pytest.raises(RecordingError, match="changed or replaced since it was opened"):
        study.apply(edits.Sign("Reader"))
    shutil.copy(tmp_path / "backup", samples)
    np.testing.assert_allclose(files.whole(study.recording), MV, atol=0.003)
    study.apply(edits.Sign("Reader"))
    assert study.status is Status.SIGNED


@pytest.fixture
def without_times_of_change(monkeypatch):
    monkeypatch.setattr(watch, "_changed_at", lambda *_: 0)


@pytest.mark.usefixtures("without_times_of_change")
def test_on_a_disk_that_keeps_no_time_of_change_signing_and_opening_read_every_byte(tmp_path):
    path, _ = ishne(tmp_path, MV)
    with Study(open_recording(path), analysis_of(beats_of("N" * 18))) as study:
        study.save_as(tmp_path / "study.holter")
        under_the_old_date(path, files.ishne_file(tmp_path / "other", -MV, 1000))
        with pytest.raises(RecordingError, match="changed or replaced"):
            sign_study(study, "Reader")
    with pytest.raises(errors.RecordingChanged):
        open_study(study.path)


def test_a_recording_that_is_analysed_on_the_fly_is_watched_too(tmp_path):
    path, _ = ishne(tmp_path, MV)
    study = open_source(path)
    ishne(tmp_path, -MV)
    with pytest.raises(RecordingError, match="changed or replaced"):
        write_strip(study, Span(0, 4000), tmp_path / "out")
