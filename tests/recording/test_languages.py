"""A recording's warnings are stored in English, and are read in the user's language."""

from contextlib import suppress

import pytest

from tests.language.reading import english_words
from tests.recording.files import clocked, ecg_mv, ishne_file, text_file
from workstation.atomic import require_replaceable
from workstation.errors import HolterError
from workstation.language import stored_text, translated
from workstation.recording import DetailsNeeded, OpenOptions, RecordingError, open_recording
from workstation.recording.diary import read_diary
from workstation.recording.limits import CUT_SHORT, length_warning

FLAGS = ("--rate", "--unit", "--leads", "--labels")


def assert_read_alike_when_stored(warnings, allowed=()):
    assert warnings
    for warning in warnings:
        assert translated(stored_text(warning.english)) == translated(warning)
        assert not english_words(translated(warning), allowed)


@pytest.fixture(scope="module")
def samples(shared):
    """The sample files that open, and the refusals of the others."""
    recordings, refusals = [], []
    for path in sorted([*shared.glob("formats/*/*"), *shared.glob("cases/*.*")]):
        try:
            recordings.append(open_recording(path))
        except RecordingError as refusal:
            refusals.append((path.resolve(), refusal))
            with suppress(RecordingError):
                recordings.append(open_recording(path, OpenOptions((), 250, "5uV")))
    return recordings, refusals


def test_warnings_of_the_sample_files_are_translated_when_stored_too(foreign, samples):
    warned = [recording for recording in samples[0] if recording.warnings]
    assert len(warned) >= 6
    for recording in warned:
        assert_read_alike_when_stored(recording.warnings, recording.channel_names)


def test_refusals_of_the_sample_files_are_translated_and_name_the_file(foreign, samples):
    assert samples[1]
    for path, refusal in samples[1]:
        channels = refusal.channel_names if isinstance(refusal, DetailsNeeded) else ()
        assert str(path) in translated(refusal)
        assert not english_words(translated(refusal), [path, *FLAGS, *channels])


def test_warnings_of_the_sample_diaries_are_translated_when_stored_too(foreign, shared):
    recording = open_recording(shared / "cases" / "diary-base.edf")
    diaries = [path for path in shared.glob("cases/diary-*") if path.suffix != ".edf"]
    assert_read_alike_when_stored(
        [one for path in diaries for one in read_diary(path, recording).warnings]
    )


@pytest.mark.parametrize("count", [1, 2, 8])
def test_any_number_of_diary_lines_is_listed(foreign, tmp_path, count):
    diary = tmp_path / "diary.txt"
    diary.write_text("14:30 dizzy\n" + "tired\n" * count)
    assert_read_alike_when_stored(read_diary(diary, clocked(tmp_path)).warnings)


def test_a_warning_of_two_sentences_is_translated_whole(foreign, tmp_path):
    warnings = open_recording(ishne_file(tmp_path / "a.ecg", ecg_mv(), count=9000)).warnings
    assert "If that counts all leads together" in warnings[0]
    assert_read_alike_when_stored(warnings)


def test_channel_names_are_never_translated(foreign, tmp_path):
    rows = [f"{one:.3f},{other:.3f}" for one, other in zip(*ecg_mv(), strict=True)]
    path = text_file(tmp_path, "Pause,Page", rows)
    (warning,) = open_recording(path, OpenOptions((), 250, "mV")).warnings
    assert "Pause, Page" in translated(warning)
    assert_read_alike_when_stored([warning], ["Pause, Page"])


def test_only_a_file_that_is_cut_short_has_the_prefix_that_the_inbox_looks_for(foreign):
    assert length_warning(100, 200, 250).startswith(CUT_SHORT)
    assert not length_warning(200, 100, 250).startswith(CUT_SHORT)


def test_refusal_to_overwrite_a_recording_is_translated(foreign, tmp_path):
    path = ishne_file(tmp_path / "a.ecg", ecg_mv())
    with pytest.raises(HolterError, match="is never overwritten") as refusal:
        require_replaceable(path)
    assert not english_words(translated(refusal.value), [path])
