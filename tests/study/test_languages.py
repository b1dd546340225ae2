"""A study stores and exports English in every language, and what it stores is shown translated."""

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from datetime import date, time

import numpy as np
import pytest

from tests.language.reading import english_words
from tests.study.building import analysis_of, beats_of, events_of, study_of, written_recording
from tests.study.random_edits import WHEN, every_edit, random_analysis
from tests.study.storage.specimen import edit_in_every_way, written_record
from tests.study.storage.test_formats import copy_of_specimen
from workstation.analysis import Label, analyze
from workstation.errors import HolterError
from workstation.language import ENGLISH, languages, speaking, stored_text, translated
from workstation.recording import Patient, PatientMark, Span, open_recording
from workstation.study import EditRefused, Settings, Study, edits, open_study
from workstation.study.beat_types import BeatType
from workstation.study.details import parse_birth_date
from workstation.study.exports import Result, write_results
from workstation.study.findings import EventKind
from workstation.study.order import Order
from workstation.study.report_layout import BUILT_IN_LAYOUTS, layout_title
from workstation.study.review import Notification
from workstation.study.sendings import Attempt, Filing
from workstation.study.sendings import Result as Sent
from workstation.study.settings import SETTINGS
from workstation.study.storage.codec import decoded, encoded
from workstation.study.summary import StudySummary

LIKE_OURS = ["Pause", "Sinus rhythm", "1,000.5"]
TYPED_IN_SPECIMEN = [
    *("Run <3 & slow", "Specimen", "Wenckebach", "Syncope", "None", "Note", "Reader"),
    *("Technician", "Archive", "A@localhost", "Why", "To add a line", "Bazett"),
]


def descriptions(study):
    return [entry.description for entry in study.audit_trail]


def assert_recognised(texts):
    pairs = [(translated(stored_text(text.english)), translated(text)) for text in texts]
    assert not [pair for pair in pairs if pair[0] != pair[1]]
    assert all(translated(text) != text for text in texts)


@pytest.fixture(scope="module")
def specimen(tmp_path_factory):
    recording = open_recording(written_record(tmp_path_factory.mktemp("specimen")))
    study = Study(recording, analyze(recording.signal))
    edit_in_every_way(study)
    return study


def test_every_kind_of_edit_is_described_alike_from_stored_english(foreign, specimen):
    assert_recognised(descriptions(specimen))
    for text in descriptions(specimen):
        assert not english_words(translated(text), TYPED_IN_SPECIMEN), text


@pytest.mark.parametrize("seed", range(3))
def test_so_is_any_variant_of_an_edit(foreign, seed, tmp_path):
    random = np.random.default_rng(seed)
    study = Study(written_recording(tmp_path), random_analysis(random, 200_000))
    for _ in range(3):
        for edit in every_edit(random, study):
            if hasattr(edit, "positions") and random.random() < 0.5:
                edit = replace(edit, positions=edit.positions[:1])
            with suppress(EditRefused):
                study.apply(edit)
    assert_recognised([text for text in descriptions(study) if "\n" not in text])


@pytest.mark.parametrize("label", Label)
def test_each_label_of_a_single_beat_is_named(foreign, label):
    study = study_of("NNNN", start=time(9))
    study.apply(edits.Relabel(study.review.beats.position[:1], label))
    assert translated(study.undo_text).endswith(f" {label.letter}")
    assert_recognised([study.undo_text])


def test_each_finer_label_is_named(foreign):
    study = study_of("NNNN")
    for beat_type in reversed(BeatType):
        for count in (1, 2):
            study.apply(edits.SetBeatType(study.review.beats.position[:count], beat_type))
    assert_recognised(descriptions(study))


@pytest.mark.parametrize("end", ["low", "high"])
def test_each_changed_setting_is_named_with_its_unit(foreign, end):
    study = study_of("NNNN")
    for setting in SETTINGS:
        value = getattr(setting, end)
        settings = replace(Settings(tachycardia_bpm=250), **{setting.key: value})
        study.apply(edits.SetSettings(settings))
    study.apply(edits.SetSettings(Settings(**{one.key: getattr(one, end) for one in SETTINGS})))
    for text in descriptions(study):
        # The catalogue has several templates for "3 beats" and "50 bpm", and any of them will do.
        read_back, figures = translated(stored_text(text.english)), r"[-\d,.:]*\d"
        assert re.findall(figures, read_back) == re.findall(figures, translated(text))
        assert not english_words(read_back, ["Bazett", "Fridericia"])


def edits_that_quote(words):
    attempt = Attempt(words, words, 1, Filing("id", words, words, "2.25.7"), WHEN)
    return [
        edits.SetPatient(Patient(words, words, date(1950, 2, 1), words)),
        edits.SetOrder(Order(words, words, referrer=words, notes=words)),
        edits.KeepStrip(Span(0, 7000)),
        edits.CaptionStrip(0, words),
        edits.NameRange(Span(1000, 2000), words),
        edits.RenameLead(0, words),
        edits.CorrectGain(0, 1.5),
        edits.CorrectSkew((8.0, 0.0)),
        edits.RecordNotification(Notification(words, words, WHEN, ())),
        edits.FinishReview(words),
        edits.Sign(words),
        edits.RecordSending(attempt.ended(Sent.FAILED, stored_text("The archive had it already."))),
        edits.Reopen(),  # a reason is told from our words only by its edit, as the next test shows
    ]


@pytest.mark.parametrize("words", LIKE_OURS)
def test_a_users_words_that_look_like_ours_stay_as_typed(foreign, words, saved):
    for edit in edits_that_quote(words):
        saved.apply(edit)
    for text in descriptions(saved):
        assert translated(stored_text(text.english)).count(words) == text.count(words), text
    assert_recognised(descriptions(saved))


@pytest.mark.parametrize("words", LIKE_OURS)
def test_a_reopened_study_tells_the_operators_titles_from_ours(foreign, words, tmp_path):
    beats = beats_of("N" * 100, [1000] * 50 + [4000] + [1000] * 49)
    with Study(written_recording(tmp_path), analysis_of(beats)) as study:
        study.save_as(tmp_path / "study.holter")
        for edit in edits_that_quote(words):
            study.apply(edit)
        for reason in (words, f"{words}. {words}, {words}"):
            study.apply(edits.Sign(words))
            study.apply(edits.Reopen(reason))
        study.apply(edits.AddMarks((PatientMark(9000, words),)))
        study.apply(edits.Confirm(events_of(study, EventKind.PATIENT_MARK)[0]))
        study.apply(edits.Reject(events_of(study, EventKind.PAUSE)[0]))
        study.apply(edits.Reject(events_of(study, EventKind.NAMED)[0]))
        study.undo()
        study.redo()
        study.undo()

    def shown(study):
        events = [ruling.event for ruling in study.review.rulings] + list(study.review.removed)
        texts = [*descriptions(study), study.undo_text, study.redo_text]
        return [translated(text) for text in texts + [event.title for event in events]]

    with open_study(study.path) as reopened:
        assert shown(reopened) == shown(study)
        assert words in translated(reopened.redo_text)
        assert "Pause" not in translated(reopened.undo_text)


@pytest.mark.parametrize("version", [1, 2])
def test_the_audit_trail_of_an_older_study_is_translated(foreign, version, tmp_path):
    with open_study(copy_of_specimen(version, tmp_path)) as study:
        assert study.signatures_hold
        for text in (*descriptions(study), study.undo_text):
            assert not english_words(translated(text), TYPED_IN_SPECIMEN), text


def test_the_list_and_its_index_give_translatable_findings_and_problems(foreign, tmp_path):
    beats = beats_of("N" * 100, [1000] * 50 + [5000] + [1000] * 49)
    recording = replace(written_recording(tmp_path), patient=Patient("", "", date(1957, 3, 28)))
    attempt = Attempt("李", "李", 1, Filing("id", "", "", "2.25.7"), WHEN)
    with Study(recording, analysis_of(beats)) as study:
        study.apply(edits.Sign("李"))
        study.apply(edits.RecordSending(attempt))
        study.save_as(tmp_path / "study.holter")
    read = StudySummary.read(study.path)
    for summary in (read, decoded(encoded(read), StudySummary)):
        for texts in (summary.serious, summary.urgent, summary.unsent):
            assert texts
            assert not english_words(" ".join(map(translated, texts)))
        assert summary.matches(translated(EventKind.PAUSE.title))
        assert summary.matches("pause")
        assert not summary.matches(translated(EventKind.VT.title))
        assert summary.matches("28.03.1957") == (foreign == "ru")


def test_stored_warnings_are_translated_when_read_back(foreign, tmp_path):
    warning = "The archive had it already."
    recording = replace(written_recording(tmp_path), warnings=(warning,))
    with Study(recording, analysis_of(beats_of("NNNN"))) as study:
        study.apply(edits.AddMarks((PatientMark(900),), (warning,)))
        study.save_as(tmp_path / "study.holter")
    with open_study(study.path) as reopened:
        assert reopened.review.warnings == (warning, warning)
        assert not english_words(" ".join(map(translated, reopened.review.warnings)))


def test_what_is_stored_and_exported_is_the_same_in_every_language(tmp_path, monkeypatch):
    recording = open_recording(written_record(tmp_path))
    analysis, written = analyze(recording.signal), {}

    class Stopped(type(WHEN)):
        @classmethod
        def now(cls):
            return WHEN

    for module in ("study", "edits.signing", "storage.origin"):
        monkeypatch.setattr(f"workstation.study.{module}.datetime", Stopped)
    for language in languages():
        (folder := tmp_path / "out").mkdir()
        with speaking(language), Study(recording, analysis) as study:
            edit_in_every_way(study)
            study.save_as(folder / "study.holter")
            paths = {result: result.path_in(folder, "study") for result in Result}
            write_results(study, paths)
            stored = [encoded(study.audit_trail), encoded(StudySummary.read(study.path))]
        exported = [path.read_bytes() for path in paths.values()]
        written[language] = [study.review.signature.digest, *stored, *exported]
        shutil.rmtree(folder)
    assert all(found == written[ENGLISH] for found in written.values())


def test_a_birth_date_is_accepted_in_the_languages_own_pattern():
    with speaking("ru"):
        assert parse_birth_date("8.03.1957") == parse_birth_date("1957-03-08") == date(1957, 3, 8)
        with pytest.raises(HolterError):
            parse_birth_date("03.28.1957")
    with pytest.raises(HolterError):
        parse_birth_date("08.03.1957")  # in English, the order of day and month would be a guess


def test_a_built_in_layout_has_a_title_and_keeps_its_key(foreign):
    assert list(BUILT_IN_LAYOUTS) == ["Full", "Condensed"]
    assert all(
        translated(name) == name != translated(layout_title(name)) for name in BUILT_IN_LAYOUTS
    )
    assert translated(layout_title("Pause")) == "Pause"


def test_a_refused_setting_names_the_choices_as_they_are_typed(foreign):
    with pytest.raises(HolterError) as refusal:
        Settings(urgent_vf="7")
    assert "yes" in translated(refusal.value)
    assert "Urgent" not in translated(refusal.value)
