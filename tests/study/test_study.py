import gc
import weakref

import numpy as np
import pytest

from tests.study.building import analysis_of, beats_of, letters_of, recording_of, study_of
from workstation.analysis import Label
from workstation.recording import Patient, PatientMark, Span
from workstation.study import EditRefused, Settings, Status, Study, edits

RELABEL = edits.Relabel([500], Label.VENTRICULAR)


def test_a_new_edit_ends_what_could_be_redone():
    study = study_of("NN")
    study.apply(RELABEL)
    study.undo()
    assert (study.undo_text, study.redo_text) == (None, "Label the beat at 00:00:00 elapsed V")
    study.apply(edits.Relabel([1500], Label.PACED))
    study.redo()
    assert letters_of(study) == "NP"


def test_undo_is_unlimited_and_keeps_few_states():
    study, tables = study_of("N" * 300), []
    for position in study.review.beats.position:
        study.apply(edits.Relabel([position], Label.VENTRICULAR))
        tables.append(weakref.ref(study.review.table))
    gc.collect()
    assert sum(table() is not None for table in tables) <= 10
    for remaining in reversed(range(300)):
        study.undo()
        assert study.findings.counts[Label.VENTRICULAR] == remaining


def test_the_audit_trail_has_who_when_and_what_and_forgets_nothing():
    study = study_of("NN")
    study.operator = "Night shift"
    study.apply(edits.SetSettings(Settings(pause_ms=2500)))
    study.undo()
    first, second = study.audit_trail
    assert (first.user, first.description) == ("Night shift", "Set “Pause from” to 2500 ms")
    assert second.description == f"Undo: {first.description}"
    assert first.at.tzinfo is not None


def test_a_signed_study_is_read_only_until_it_is_reopened_on_the_record():
    study = study_of("NN")
    assert study.status is Status.NEW
    study.apply(RELABEL)
    study.apply(edits.Sign("Reader"))
    assert (study.status, study.review.signature.name) == (Status.SIGNED, "Reader")
    for attempt in (study.undo, study.redo, lambda: study.apply(RELABEL)):
        with pytest.raises(EditRefused, match="signed"):
            attempt()
    study.apply(edits.Reopen("Wrong label"))
    assert study.audit_trail[-1].description == "Reopen the signed study: Wrong label"
    study.undo()
    assert (study.status, study.review.signature, letters_of(study)) == (Status.EDITED, None, "NN")


def test_test_mode_takes_no_edit_and_keeps_no_file(tmp_path):
    study = Study(recording_of(2000), analysis_of(beats_of("NN")), test_mode=True)
    for edit in (RELABEL, edits.SetSettings(Settings(pause_ms=3000)), edits.Reopen()):
        with pytest.raises(EditRefused, match="Test mode"):
            study.apply(edit)
    with pytest.raises(EditRefused, match="Test mode"):
        study.save_as(tmp_path / "study.holter")
    study.note_scanned(Span(0, 1000))
    assert study.audit_trail == ()
    assert study.findings.warnings[0].headline == "TEST MODE"


def test_undo_after_a_scan_takes_back_the_correction_and_not_the_scan():
    study = study_of("NNN")
    study.apply(RELABEL)
    for span in (Span(0, 1000), Span(900, 2000), Span(100, 200), Span(7, 7)):
        study.note_scanned(span)
    study.undo()
    assert (letters_of(study), study.review.scanned) == ("NNN", (Span(0, 2000),))
    assert len(study.audit_trail) == 4


def test_a_listener_learns_what_changed_and_what_did_not():
    study, changes = study_of("NN"), []
    findings = study.findings
    study.listen(changes.append)
    study.apply(edits.SetPatient(Patient("Test")))
    study.apply(edits.SetPatient(Patient("Test")))
    (change,) = changes
    assert change.before.beats is change.after.beats
    assert study.findings is findings


def test_corrections_reach_the_signal_and_are_undone():
    study = study_of("NN")
    study.apply(edits.CorrectGain(1, 2.0))
    study.apply(edits.RenameLead(0, "CM5"))
    np.testing.assert_array_equal(study.signal.read(0, 1), [[1], [2]])
    assert study.signal.leads[0].name == "CM5"
    study.undo()
    study.undo()
    np.testing.assert_array_equal(study.signal.read(0, 1), [[1], [1]])


def test_kept_strips_are_captioned_ordered_and_removed():
    study = study_of("NNNN")
    for start in (0, 1000, 2000):
        study.apply(edits.KeepStrip(Span(start, start + 7000), str(start)))
    study.apply(edits.MoveStrip(2, 0))
    study.apply(edits.CaptionStrip(1, "Onset"))
    study.apply(edits.RemoveStrip(2))
    assert [(s.span, s.caption) for s in study.review.strips] == [
        (Span(2000, 4000), "2000"),
        (Span(0, 4000), "Onset"),
    ]


def test_a_diary_imported_twice_adds_its_entries_once():
    study, marks = study_of("NNN"), (PatientMark(2000, "Walk"), PatientMark(100, "Rest"))
    for _ in range(2):
        study.apply(edits.AddMarks(marks))
    assert study.review.marks == marks[::-1]
