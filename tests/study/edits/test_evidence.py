from dataclasses import replace

import numpy as np
import pytest

from tests.study import word
from tests.study.building import letters_of, plain, recording_of, written_recording
from tests.study.word import AF, WIDE, of_shape, perceived
from workstation.analysis import EpisodeKind, Label, Pacemaker, analyze, engine
from workstation.recording import Span
from workstation.simulation.patient import simulate
from workstation.study import Study, edits, open_study
from workstation.study.evidence import carried_through
from workstation.study.findings import EventKind, NoticeKind, Verdict
from workstation.study.storage.codec import encoded


@pytest.fixture(autouse=True)
def asked(monkeypatch):
    """The labels that the engine was given, call by call."""
    calls = []

    def reinterpret(analysis, known, pacemaker):
        calls.append(known)
        return word.reinterpret(analysis, known, pacemaker)

    monkeypatch.setattr(engine, "reinterpret", reinterpret)
    return calls


@pytest.fixture
def study():
    return Study(recording_of(80_000), perceived())


def call_conducted(study, **more):
    study.apply(edits.RelabelTemplate(of_shape(study, WIDE), Label.NORMAL), **more)


def headlines(study):
    return [n.headline for n in study.findings.warnings if n.kind is NoticeKind.PACEMAKER]


def test_a_relabelled_template_is_carried_through_in_one_step_of_undo(study):
    call_conducted(study)
    assert (letters_of(study), study.review.episodes) == ("N" * 80, (AF,))
    assert study.findings.lone_p_waves.tolist() == [70_000]
    assert study.review.checked.sum() == 10
    assert "10 other beats relabelled" in study.audit_trail[-1].description
    study.undo()
    assert (letters_of(study), study.review.episodes, study.undo_text) == ("NNNV" * 20, (), None)
    study.redo()
    assert (letters_of(study), study.review.episodes) == ("N" * 80, (AF,))


def test_a_plain_relabelling_changes_only_its_beats(study, asked):
    study.apply(edits.Relabel(of_shape(study, WIDE), Label.NORMAL))
    assert (letters_of(study), asked) == ("N" * 40 + "NNNV" * 10, [])


def test_no_other_edit_is_overridden():
    study = Study(recording_of(80_000), perceived("NNNV" * 18 + "NVVVNNNV"))
    (run,) = (event for event in study.findings.events if event.kind is EventKind.VENTRICULAR_RUN)
    study.apply(edits.Confirm(run))
    study.apply(edits.Relabel(np.array([79_500]), Label.FUSION))
    study.apply(edits.MarkRange(Span(20_000, 30_000), EpisodeKind.JUNCTIONAL))
    call_conducted(study)
    assert letters_of(study) == "N" * 73 + "VVVNNNF"
    assert [one.span for one in study.findings.af] == [Span(10_000, 20_000), Span(30_000, 60_000)]
    assert [e.verdict for e in study.findings.events if e.kind is run.kind] == [Verdict.CONFIRMED]


def test_a_label_given_while_the_engine_worked_stays(study):
    call_conducted(study, carry=False)
    outcome = carried_through(study.review)
    study.apply(edits.Relabel(np.array([79_500]), Label.FUSION))
    study.apply(outcome)
    assert letters_of(study) == "N" * 79 + "F"


def test_the_engine_hears_of_deleted_beats_but_a_moved_one_is_no_artefact(study, asked):
    study.apply(edits.DeleteBeats(np.array([500])))
    study.apply(edits.MoveBeat(1500, 1540))
    study.apply(edits.SetPacemaker(Pacemaker.NO))
    (known,) = asked
    assert known.position.tolist() == [500, 1540]
    assert known.label.tolist() == [Label.ARTEFACT, Label.NORMAL]


def test_an_outcome_is_not_redone_on_an_analysis_that_has_changed_under_it(study):
    call_conducted(study, carry=False)
    study.apply(edits.SetPacemaker(Pacemaker.YES))
    study.undo()
    study.apply(carried_through(study.review))
    study.redo()
    assert (letters_of(study), study.review.new_evidence) == ("N" * 80, True)


def test_the_journal_keeps_the_outcome_and_never_asks_again(tmp_path, asked):
    perception = analyze(simulate(40)[0]).perception or word.Perception(250.0)
    with Study(written_recording(tmp_path), perceived(perception=perception)) as study:
        study.save_as(tmp_path / "a.holter")
        call_conducted(study)
    with open_study(tmp_path / "a.holter") as again:
        assert plain(again.review) == plain(study.review)
        assert (again.review.episodes, len(asked)) == ((AF,), 1)


def test_an_outcome_holds_only_what_changed():
    study = Study(recording_of(20_000_000), perceived("N" * 9990 + "V" * 20 + "N" * 9990))
    call_conducted(study, carry=False)
    assert len(encoded(carried_through(study.review))) < 2000


@pytest.mark.parametrize(("answer", "letter"), [(Pacemaker.YES, "P"), (Pacemaker.NO, "N")])
def test_the_pacemaker_question_is_put_until_one_edit_answers_it(answer, letter):
    study = Study(recording_of(80_000), perceived("NNNQ" * 20, maybe_paced=(WIDE, WIDE + 1)))
    question = study.findings.queue[0]
    assert (question.asks_pacemaker, len(question.positions)) == (True, 20)
    assert headlines(study) == ["PACEMAKER?"]
    study.apply(edits.SetPacemaker(answer))
    assert (letters_of(study), headlines(study)) == (f"NNN{letter}" * 20, [])
    assert not any(item.asks_pacemaker for item in study.findings.queue)
    study.undo()
    assert (headlines(study), study.undo_text) == (["PACEMAKER?"], None)


def test_analysing_again_uses_the_labels_and_keeps_the_answer(study):
    study.apply(edits.Relabel(of_shape(study, WIDE), Label.NORMAL))
    study.apply(edits.Reanalyze(perceived()))
    assert (letters_of(study), study.review.episodes) == ("N" * 80, (AF,))
    study.apply(edits.SetPacemaker(Pacemaker.YES))
    study.apply(edits.Reanalyze(perceived()))
    assert letters_of(study) == "N" * 40 + "NNNP" * 10


def test_without_a_perception_the_analysis_stays_until_it_is_made_again(asked):
    study = Study(recording_of(80_000), perceived(perception=None))
    call_conducted(study)
    assert (letters_of(study), headlines(study)) == ("N" * 40 + "NNNV" * 10, [])
    study.apply(edits.SetPacemaker(Pacemaker.YES))
    assert "Analyse again" in study.undo_text
    assert (headlines(study), asked) == (["ANALYSE AGAIN"], [])
    study.apply(edits.Reanalyze(replace(perceived(), settings=study.analysis.settings)))
    assert (letters_of(study), headlines(study)) == ("N" * 40 + "NNNP" * 10, [])
