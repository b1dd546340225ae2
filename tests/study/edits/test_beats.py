import numpy as np
import pytest

from tests.study.building import letters_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.recording import Span
from workstation.study import EditRefused, edits


def templates(study):
    return {template.name: template.count for template in study.findings.templates}


def test_relabelling_a_template_changes_the_counts():
    study = study_of("NVNVN")
    study.apply(edits.Relabel(study.findings.templates[1].positions, Label.FUSION))
    assert templates(study) == {"N1": 3, "F2": 2}
    assert study.findings.total.ventricular.beats == 0
    assert study.undo_text == "Label 2 beats F"


def test_an_edit_keeps_its_own_copy_of_the_selection():
    study, selection = study_of("NNN"), np.array([1500, 500, 1500])
    edit = edits.Relabel(selection, Label.PACED)
    selection[:] = 2500
    study.apply(edit)
    assert letters_of(study) == "PPN"


def test_an_inserted_beat_closes_a_false_pause():
    study = study_of("NNN", [0, 1000, 2000])
    study.apply(edits.InsertBeat(2500, Label.VENTRICULAR))
    assert (letters_of(study), study.findings.pauses) == ("NNVN", ())


def test_a_moved_beat_keeps_its_label_and_template_and_may_move_back():
    study = study_of("NVN")
    study.apply(edits.MoveBeat(1500, 1480))
    assert study.findings.rr_ms[1:].tolist() == [980, 1020]
    study.apply(edits.MoveBeat(1480, 1500))
    assert study.review.beats.position.tolist() == [500, 1500, 2500]
    assert templates(study) == {"N1": 2, "V2": 1}


def test_a_deleted_beat_is_gone_and_its_place_is_free():
    study = study_of("NVN")
    study.apply(edits.DeleteBeats([1500]))
    assert letters_of(study) == "NN"
    study.apply(edits.InsertBeat(1500, Label.SUPRAVENTRICULAR))
    assert letters_of(study) == "NSN"


def test_templates_split_and_merge():
    study = study_of("NVVVN")
    study.apply(edits.SplitTemplate([1500, 2500]))
    assert templates(study) == {"N1": 2, "V3": 2, "V2": 1}
    study.apply(edits.MergeTemplates([1500, 2500], 1, Label.NORMAL))
    assert templates(study) == {"N1": 4, "V2": 1}


def test_a_template_is_reviewed_once_all_its_beats_are():
    study = study_of("VV")
    for edit, reviewed in (
        (edits.MarkReviewed([500]), False),
        (edits.MarkReviewed([1500]), True),
        (edits.MarkReviewed([500], reviewed=False), False),
    ):
        study.apply(edit)
        assert study.findings.templates[0].reviewed is reviewed


def test_approving_beats_in_af_approves_the_labels_that_were_shown():
    study = study_of("NSN")
    study.apply(edits.MarkRange(Span(0, 3000), EpisodeKind.ATRIAL_FIBRILLATION))
    study.apply(edits.MarkReviewed(study.review.beats.position))
    assert letters_of(study) == "NNN"


@pytest.mark.parametrize(
    "edit",
    [
        edits.Relabel([], Label.NORMAL),
        edits.Relabel([501], Label.NORMAL),
        edits.DeleteBeats([99_000]),
        edits.InsertBeat(-1, Label.NORMAL),
        edits.InsertBeat(5000, Label.NORMAL),
        edits.InsertBeat(560, Label.NORMAL),
        edits.InsertBeat(3000, Label.NORMAL),
        edits.MoveBeat(500, 1450),
        edits.MergeTemplates([500], 9, Label.NORMAL),
        edits.MarkRange(Span(9000, 9900), EpisodeKind.UNREADABLE),
        edits.ClearRange(Span(0, 1000)),
        edits.RemoveStrip(0),
        edits.CorrectGain(0, 0.0),
        edits.CorrectGain(0, float("nan")),
        edits.CorrectGain(2, 1.1),
        edits.CorrectSkew((0.0,)),
        edits.CorrectSkew((0.0, float("nan"))),
        edits.RenameLead(0, " "),
        edits.Sign(" "),
        edits.Reopen(),
    ],
    ids=lambda edit: type(edit).__name__,
)
def test_an_edit_that_makes_no_sense_is_refused_and_leaves_no_trace(edit):
    study = study_of("NNNNN", episodes=[(EpisodeKind.UNREADABLE, 2900, 3100)])
    before = study.review
    with pytest.raises(EditRefused):
        study.apply(edit)
    assert study.review is before
    assert study.audit_trail == ()
