"""What must hold after any sequence of edits."""

from contextlib import suppress

import numpy as np
import pytest

from tests.study.building import everything_found, plain, written_recording
from tests.study.random_edits import every_edit, random_analysis
from workstation.recording import Span
from workstation.study import EditRefused, Study, edits, open_study


def check_consistency(study):
    total, position = study.findings.total, study.review.table.beats.position
    assert (np.diff(position) > 0).all()
    assert sum(hour.beats for hour in study.findings.hours) == total.beats
    for ectopy in (total.ventricular, total.supraventricular):
        assert ectopy.singles + 2 * ectopy.pairs + ectopy.run_beats == ectopy.beats
    assert total.af_s + total.flutter_s + total.vf_s <= total.analysed_s


@pytest.mark.parametrize("seed", range(12))
def test_any_edits_survive_reopening_and_undo_back_to_the_first_state(seed, tmp_path):
    random, path = np.random.default_rng(seed), tmp_path / "study.holter"
    recording = written_recording(tmp_path)
    with Study(recording, random_analysis(random, recording.signal.sample_count)) as study:
        study.save_as(path)
        states, first_findings = [plain(study.review)], everything_found(study)
        for _ in range(60):
            if random.random() < 0.15 and study.undo_text:
                study.undo()
                states.pop()
                continue
            before = study.review
            with suppress(EditRefused):
                study.apply(random.choice(every_edit(random, study)))
            if study.review is not before:
                states.append(plain(study.review))
            check_consistency(study)
        last_findings, trail = everything_found(study), study.audit_trail

    with open_study(path) as study:
        assert (everything_found(study), study.audit_trail) == (last_findings, trail)
        for state in reversed(states):
            assert plain(study.review) == state
            study.undo()
        assert everything_found(study) == first_findings

    with open_study(path) as study:
        for state in states[1:]:
            study.redo()
            assert plain(study.review) == state
        assert everything_found(study) == last_findings


def test_the_draw_holds_every_kind_of_edit(saved):
    drawn = [*every_edit(np.random.default_rng(0), saved), edits.MarkScanned(Span(0, 1))]
    assert {type(edit).__name__ for edit in drawn} | {
        "Edit",
        "Sign",
        "Reopen",
        "RecordSending",
    } == set(edits.__all__)
