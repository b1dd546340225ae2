import numpy as np
import pytest

from tests.study.building import analysis_of, recording_of
from workstation.analysis import Beats, EpisodeKind, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.recording import Span
from workstation.recording.labels import ExistingLabels
from workstation.study import Study, open_source
from workstation.study.existing_labels import adopt_labels

EVERY = np.arange(500, 60_000, 800)
HOLED = EVERY[(EVERY < 20_000) | (EVERY > 26_000)]
HOLE = Span(19_701, 26_100)


def started(labelled, seen, episodes=(), stretches=(), letters=0, has_rhythms=False):
    recording = recording_of(60_000)
    letter = np.broadcast_to(letters, len(labelled)).astype(np.uint8)
    labels = ExistingLabels(labelled, letter, stretches, has_rhythms)
    analysis = analysis_of(Beats.at(seen, template=3), episodes)
    return Study(recording, adopt_labels(analysis, labels, recording.signal))


def test_labels_replace_the_engines_and_borrow_its_shapes():
    study = started(EVERY + 20, EVERY[1:], letters=Label.VENTRICULAR)
    shapes = [NO_SHAPE, *[3] * (len(EVERY) - 1)]
    assert study.review.beats == Beats.at(EVERY + 20, Label.VENTRICULAR, shapes)
    assert study.review.episodes == ()


def test_hole_where_the_engine_sees_beats_is_flagged_and_is_no_pause():
    findings = started(HOLED, EVERY).findings
    assert (findings.unlabelled, findings.pauses) == ((HOLE,), ())
    assert np.nanmax(findings.rr_ms) == 800


def test_hole_where_the_engine_sees_none_is_a_pause():
    findings = started(HOLED, HOLED).findings
    assert (findings.unlabelled, [pause.duration_s for pause in findings.pauses]) == ((), [6.4])


def test_labels_that_start_late_or_end_early_leave_no_pause():
    findings = started(EVERY[10:-10], EVERY).findings
    assert (len(findings.unlabelled), findings.pauses) == (2, ())


def test_one_missing_label_is_a_hole_but_one_beat_more_from_the_engine_is_not():
    assert len(started(np.delete(EVERY, 30), EVERY).findings.unlabelled) == 1
    assert started(EVERY[::2], np.sort([*EVERY[::2], EVERY[31]])).findings.unlabelled == ()


@pytest.mark.parametrize("has_rhythms", [False, True])
@pytest.mark.parametrize("kind", [EpisodeKind.UNREADABLE, EpisodeKind.VENTRICULAR_FIBRILLATION])
def test_engines_beatless_episode_hides_no_labelled_beat_and_leaves_no_pause(kind, has_rhythms):
    study = started(HOLED, EVERY[EVERY < 9000], [(kind, 9000, 60_000)], has_rhythms=has_rhythms)
    assert study.review.beats.position.tolist() == HOLED.tolist()
    assert ([episode.span for episode in study.review.episodes], study.findings.pauses) == (
        [HOLE],
        (),
    )


@pytest.mark.parametrize(
    ("has_rhythms", "span"), [(True, Span(0, 9000)), (False, Span(30_000, 50_000))]
)
def test_af_is_the_files_if_it_labels_rhythms_and_else_the_engines(has_rhythms, span):
    own = (("af", Span(0, 9000)),) * has_rhythms
    engines = [(EpisodeKind.ATRIAL_FIBRILLATION, 30_000, 50_000)]
    findings = started(EVERY, EVERY, engines, own, has_rhythms=has_rhythms).findings
    assert [episode.span for episode in findings.af] == [span]


def test_moment_between_a_beat_and_labelled_vf_is_neither_hole_nor_asystole():
    doubt = [(EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, 19_800, 26_000)]
    study = started(HOLED, EVERY, doubt, (("vf", Span(20_400, 25_600)),), has_rhythms=True)
    assert [episode.kind.value for episode in study.review.episodes] == ["vf"]


def test_real_labels_with_ten_holes_give_their_counts_and_no_pause(shared):
    path = shared / "formats" / "ishne" / "1-300m.ecg"
    findings = open_source(path, labels=path.with_suffix(".ann")).findings
    assert (findings.counts[Label.NORMAL], findings.counts[Label.SUPRAVENTRICULAR]) == (1223, 4)
    assert findings.pauses == ()
    assert np.nanmax(findings.rr_ms) < 2000
    assert findings.unlabelled
