from dataclasses import replace

import pytest

from tests.paper.sheets import texts
from tests.paper.studies import beats_of, seconds, study_of
from workstation.analysis import BlockPattern, Episode, EpisodeKind
from workstation.paper import PaperSize, write_report
from workstation.paper.report.chosen_strips import automatic_strips
from workstation.paper.snapshot import Snapshot
from workstation.study import Study

SECOND = EpisodeKind.SECOND_DEGREE_BLOCK


def blocked():
    """Twelve minutes of 2:1 at 37 bpm, and later one dropped beat."""
    beats = beats_of(("N" * 100, 0.8), ("N" * 450, 1.6), ("N" * 125, 0.8))
    episodes = [
        Episode(SECOND, seconds(80, 800), 0.9, BlockPattern.TWO_TO_ONE),
        Episode(SECOND, seconds(850, 853), 0.9, BlockPattern.MOBITZ_II),
    ]
    return study_of(duration_s=901, beats=beats, episodes=episodes)


def with_everything():
    """Each stretch lasts a minute, and sinus rhythm follows it for another."""
    kind = EpisodeKind
    stretches = [
        ("N", 1.5, SECOND, BlockPattern.TWO_TO_ONE),
        ("N", 1, SECOND, BlockPattern.WENCKEBACH),
        ("V", 1.875, kind.COMPLETE_BLOCK, None),
        ("S", 1.2, kind.JUNCTIONAL, None),
        ("N", 0.5, kind.ATRIAL_FIBRILLATION, None),
        ("N", 3.75, None, None),
        ("N", 0.4, kind.ATRIAL_FLUTTER, None),
        ("N", 1, kind.UNCERTAIN_RHYTHM, None),
        *(
            (letter, rr_s, None, None)
            for letter, rr_s in zip("VSPQ", (0.4, 0.4, 1, 1), strict=True)
        ),
    ]
    beats = beats_of(
        *(part for x, rr, _, _ in stretches for part in ((x * round(60 / rr), rr), ("N" * 60, 1)))
    )
    episodes = [
        Episode(found, seconds(120 * n + 0.1, 120 * n + 60.1), 0.9, pattern)
        for n, (_, _, found, pattern) in enumerate(stretches)
        if found
    ]
    episodes.append(Episode(kind.ATRIAL_FIBRILLATION, seconds(1400, 1403)))
    study = study_of(duration_s=1441, beats=beats, episodes=episodes)
    waves = (seconds(601, 602).start, seconds(1.5, 2.1).stop)
    analysis = replace(study.analysis, maybe_paced=(6,), lone_p_waves=tuple(sorted(waves)))
    return Study(study.recording, analysis)


def test_page_one_prints_the_block_and_does_not_call_it_bradycardia_alone(tmp_path):
    write_report(blocked(), tmp_path / "a.pdf")
    first, *others = texts(tmp_path / "a.pdf")
    alert = "Second-degree AV block (1 × Mobitz II, 1 × 2:1): 2 episodes, the longest 12 min"
    assert first.index(alert) < first.index("Lowest rate")
    assert "Bradycardia <50 1 episode, 12 min; 12 min in AV block" in first
    assert "Block AF Flutter" in others[0]
    assert "22:31:20 12 min 2:1 38" in " ".join(others)


def test_each_pattern_has_its_strip():
    titles = [strip.title for strip in automatic_strips(Snapshot.of(blocked()), 7)]
    assert titles[0].startswith("Second-degree AV block (Mobitz II)")
    assert titles[1].startswith("Second-degree AV block (2:1), onset")


@pytest.mark.parametrize("paper", PaperSize)
def test_page_one_holds_every_rhythm_at_once(tmp_path, paper):
    write_report(with_everything(), tmp_path / "a.pdf", paper=paper)
    first = texts(tmp_path / "a.pdf")[0]
    expected = [
        "Complete AV block: 1 min at 32 bpm",
        "Does the patient have a pacemaker? 60 beats",
        "Junctional rhythm 1 episode, 1 min",
        "Idioventricular 1 episode",
        "Paced rhythm 1 episode",
        "Cannot tell 1 episode, 1 min",
        "1 under 5 s left out",
        "1 P wave not conducted",
        "and 50 junctional",
        "Physician",
    ]
    assert [text for text in expected if text not in first] == []
