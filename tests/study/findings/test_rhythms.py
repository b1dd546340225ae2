from itertools import pairwise

import numpy as np
import pytest

from tests.study.building import recording_of, study_of
from tests.study.random_edits import random_analysis
from workstation.analysis import EpisodeKind, Label
from workstation.study import Study, edits

AF, JUNCTIONAL = EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.JUNCTIONAL
SECOND, COMPLETE = EpisodeKind.SECOND_DEGREE_BLOCK, EpisodeKind.COMPLETE_BLOCK


def kinds_of(study):
    return [rhythm.kind.value for rhythm in study.findings.rhythms]


@pytest.mark.parametrize("seed", range(3))
def test_every_moment_has_one_rhythm(seed):
    analysis = random_analysis(np.random.default_rng(seed), 200_000)
    rhythms = Study(recording_of(200_000), analysis).findings.rhythms
    assert (rhythms[0].span.start, rhythms[-1].span.stop) == (0, 200_000)
    assert all(one.span.stop == other.span.start for one, other in pairwise(rhythms))
    assert all(one.span.length > 0 and 0 <= one.confidence <= 1 for one in rhythms)


def test_a_rhythm_has_the_confidence_of_its_episode_or_of_its_beats():
    block = (SECOND, 10_000, 14_000, 0.7)
    study = study_of("NNNNNVVV" + "N" * 10, episodes=[block])
    study.apply(edits.Relabel(np.array([5500, 6500, 7500]), Label.VENTRICULAR))
    assert kinds_of(study) == ["sinus", "idioventricular", "sinus", "second_degree_block", "sinus"]
    rhythms = study.findings.rhythms
    assert [one.confidence for one in rhythms] == pytest.approx([0.99, 1, 0.99, 0.7, 0.99])


def test_the_escape_rhythm_of_complete_block_is_that_block():
    study = study_of("NNVVVVNN", 1500, [(COMPLETE, 3000, 9000)])
    assert kinds_of(study) == ["sinus", "complete_block", "sinus"]


@pytest.mark.parametrize("rr_ms", [500, 1200])
def test_junctional_beats_count_as_s_but_are_no_run(rr_ms):
    study = study_of("NNNSSSSSSNNSNN", rr_ms, [(JUNCTIONAL, 500 + 3 * rr_ms, 500 + 9 * rr_ms)])
    total = study.findings.total
    assert study.findings.supraventricular_runs == ()
    assert (total.counts[Label.SUPRAVENTRICULAR], total.supraventricular.beats) == (7, 1)
    assert kinds_of(study) == ["sinus", "junctional", "sinus"]
