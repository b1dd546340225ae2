import numpy as np
import pytest
import wfdb

from tests.paper.sheets import texts
from tests.study.building import events_of, letters_of, study_of
from workstation.analysis import EpisodeKind, Label, analyze
from workstation.paper import write_report
from workstation.recording import Span, open_recording
from workstation.study import EditRefused, Study, edits
from workstation.study.beat_types import BeatType
from workstation.study.complexes import complexes_for
from workstation.study.edits.rhythms import RHYTHM_TITLES
from workstation.study.exports.annotations import write_annotations
from workstation.study.findings import EventKind, RhythmKind, Severity, Verdict

RANGE = Span(20_000, 40_000)
AF, VF = EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.VENTRICULAR_FIBRILLATION


def rhythm_at(study, position):
    return next(r.kind for r in study.findings.rhythms if r.span.start <= position < r.span.stop)


@pytest.mark.parametrize("was", [RhythmKind.SINUS, RhythmKind.AF, RhythmKind.SVT, RhythmKind.VF])
@pytest.mark.parametrize("kind", RHYTHM_TITLES)
def test_a_range_reads_as_the_rhythm_that_it_was_last_marked_as(was, kind):
    study = study_of("N" * 150, 700 if kind is RhythmKind.IDIOVENTRICULAR else 450)
    for each in (was, kind):
        study.apply(edits.SetRhythm(RANGE, each))
    assert [rhythm_at(study, at) for at in (10_000, 30_000)] == [RhythmKind.SINUS, kind]


def test_a_vt_renamed_as_af_is_ventricular_no_more_but_one_within_af_stays():
    study = study_of("N" * 20 + "V" * 8 + "N" * 20, {"V": 400})
    (vt,) = events_of(study, EventKind.VT)
    study.apply(edits.SetRhythm(study.review.extent, RhythmKind.AF))
    assert len(study.findings.ventricular_runs) == 1
    study.apply(edits.SetRhythm(vt.span, RhythmKind.AF))
    assert letters_of(study) == "N" * 48


def test_a_long_af_leaves_the_vf_and_the_noise_within_it():
    study = study_of("N" * 200, 800, [(VF, 30_000, 36_000), (EpisodeKind.UNREADABLE, 0, 9000)])
    study.apply(edits.SetRhythm(study.review.extent, RhythmKind.AF))
    assert (len(study.findings.vf), len(study.findings.unreadable)) == (1, 1)


def test_sinus_rhythm_keeps_its_single_ectopic_beats():
    study = study_of("NNVNNSSSSNNVVN", 500)
    study.apply(edits.SetRhythm(study.review.extent, RhythmKind.SINUS))
    assert letters_of(study) == "NNVNNNNNNNNVVN"


@pytest.mark.parametrize("doubt", [[], [(EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, 9501, 13_500)]])
def test_a_pause_is_marked_as_av_block_and_stays_a_pause(doubt):
    study = study_of("N" * 20, [1000] * 10 + [4000] + [1000] * 9, doubt)
    study.apply(edits.SetRhythm(Span(9501, 13_500), RhythmKind.COMPLETE_BLOCK))
    assert [e.kind for e in study.findings.serious] == [EventKind.COMPLETE_BLOCK, EventKind.PAUSE]


def test_a_sustained_slow_run_is_in_the_draft_beside_a_longer_vt():
    study = study_of("N" + "V" * 60 + "NN" + "V" * 40 + "N", [400] * 62 + [1000] * 42)
    assert "The longest slow run: 40 beats at 60 bpm" in study.findings.draft_summary


@pytest.mark.parametrize("kind", [RhythmKind.SECOND_DEGREE_BLOCK, RhythmKind.JUNCTIONAL])
def test_hrv_leaves_out_a_marked_rhythm(kind):
    study = study_of("N" * 150)
    before = study.findings.hrv.nn_count
    study.apply(edits.SetRhythm(RANGE, kind))
    assert study.findings.hrv.nn_count == before - 21  # its 20 beats, and the interval after


def test_a_run_needs_three_beats():
    with pytest.raises(EditRefused, match="3 beats or more"):
        study_of("N" * 20).apply(edits.SetRhythm(Span(4000, 6000), RhythmKind.VT))


def test_the_engines_vf_is_renamed_as_vt_at_its_true_rate(shared):
    record = shared / "ecg" / "mitdb" / "207"
    recording = open_recording(record)
    study = Study(recording, analyze(recording.signal))
    span = max(study.findings.vf, key=lambda span: span.length)
    study.apply(edits.SetRhythm(span, RhythmKind.VT, complexes_for(span, RhythmKind.VT, study)))
    waves = wfdb.rdann(str(record), "atr", span.start, span.stop).symbol.count("!")
    vt = max(study.findings.ventricular_runs, key=lambda run: run.beats)
    assert vt.beats == pytest.approx(waves, rel=0.1)
    assert not any(span.overlap(other) for other in study.findings.vf + study.findings.unreadable)
    assert not any(span.start < pause.span.stop < span.stop for pause in study.findings.pauses)


def test_block_and_an_own_name_reach_the_draft_and_page_one(tmp_path):
    study = study_of("N" * 150)
    study.apply(edits.SetRhythm(RANGE, RhythmKind.COMPLETE_BLOCK))
    study.apply(edits.NameRange(Span(60_000, 65_000), " <b>Delta</b>\nwave "))
    (block,) = study.findings.serious
    assert (block.kind, block.severity) == (EventKind.COMPLETE_BLOCK, Severity.CRITICAL)
    write_report(study, tmp_path / "report.pdf")
    first, *rest = texts(tmp_path / "report.pdf")
    assert "Complete AV block: 20.0 s at 60 bpm" in first
    assert "<b>Delta</b> wave: 1 episode of 5.0 s" in first
    assert "Named by the operator: 1" in " ".join(rest)


def test_a_name_can_stand_in_place_of_a_finding_and_be_rejected_and_restored():
    study = study_of("N" * 60, 1000, [(AF, RANGE.start, RANGE.stop)])
    study.apply(edits.NameRange(RANGE, "Multifocal", *events_of(study, EventKind.AF)))
    assert (study.findings.af, study.findings.rhythm_in(RANGE)) == ((), "Multifocal")
    study.apply(edits.Reject(*events_of(study, EventKind.NAMED)))
    assert "Multifocal" not in study.findings.draft_summary
    study.apply(edits.Confirm(*events_of(study, EventKind.NAMED)))
    assert [e.verdict for e in events_of(study, EventKind.NAMED)] == [Verdict.CONFIRMED]


def test_an_s_label_inside_af_is_not_ectopy():
    study = study_of("N" * 60, 1000, [(AF, RANGE.start, RANGE.stop)])
    study.apply(edits.Relabel([5500, 25_500, 26_500, 27_500], Label.SUPRAVENTRICULAR))
    total = study.findings.total
    assert (total.supraventricular.beats, total.supraventricular.runs) == (1, 0)
    assert total.percent(Label.SUPRAVENTRICULAR) == pytest.approx(100 / 60)
    assert study.findings.count_trend(Label.SUPRAVENTRICULAR, 10).sum() == 1
    assert "Not counted as ectopy: 3 S beats" in study.findings.draft_summary


def test_finer_labels_change_no_count_and_are_exported_in_wfdbs_codes(tmp_path):
    study = study_of("NNNSSSSVPPPN")
    positions, counts = study.review.beats.position, study.findings.counts
    for position, beat_type in zip(positions, list(BeatType)[1:], strict=False):
        study.apply(edits.SetBeatType([position], beat_type))
    assert study.findings.counts == counts
    write_annotations(study, tmp_path / "typed.atr")
    read = wfdb.rdann(str(tmp_path / "typed"), "atr")
    beats = np.array(read.symbol) != "+"
    assert "".join(np.array(read.symbol)[beats]) == "BLRaJjeE///N"
    assert read.subtype[beats].tolist() == [0] * 8 + [1, 2, 3, 0]


def test_a_finer_label_follows_a_moved_beat_and_holds_only_in_its_class():
    study = study_of("NNN")
    study.apply(edits.SetBeatType([1500], BeatType.ABERRANT))
    study.apply(edits.MoveBeat(1500, 1540))
    assert (letters_of(study), study.review.beat_types[1]) == ("NSN", BeatType.ABERRANT)
    study.apply(edits.Relabel([1540], Label.VENTRICULAR))
    assert not study.review.beat_types.any()
