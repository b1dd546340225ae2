import numpy as np
import pytest

from tests.analysis.known_truth import RATE_HZ, analysis_of, letters
from workstation.analysis import BlockPattern, EpisodeKind, Label
from workstation.analysis.episodes import spans_of
from workstation.recording import open_recording
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.rendering import render
from workstation.study import Study

SECOND_DEGREE, COMPLETE = EpisodeKind.SECOND_DEGREE_BLOCK, EpisodeKind.COMPLETE_BLOCK
P_TO_QRS_S = 0.155
SINUS = [160] * 40
LEADS = pytest.mark.parametrize("leads", [("II",), ("II", "V1", "V5")], ids=len)


def rendered(heartbeats, **options):
    signal = render(heartbeats, heartbeats.time_s[-1] + 0.6, **options)
    return analysis_of(signal.read(0, signal.sample_count))


def conducted(pr_ms, keeps_p=True, early_s=0.0, **options):
    """A P wave for each entry, which is its PR interval, or 0 where no QRS follows."""
    pr_ms = np.array([*SINUS, *pr_ms, *SINUS])
    p_s = np.cumsum(0.85 + 0.015 * np.sin(np.arange(len(pr_ms)) * 1.3))
    is_led = pr_ms > 0
    lone_s = p_s[~is_led] - early_s if keeps_p else []
    time_s = (p_s + P_TO_QRS_S + (pr_ms - 160) / 1000)[is_led]
    return rendered(Heartbeats.at(time_s, pr_ms=pr_ms[is_led], lone_p_s=lone_s), **options), lone_s


@LEADS
@pytest.mark.parametrize(
    ("cycle", "pattern"),
    [
        ([160, 230, 270, 0], BlockPattern.WENCKEBACH),
        ([160, 160, 160, 0], BlockPattern.MOBITZ_II),
        ([160, 0], BlockPattern.TWO_TO_ONE),
    ],
)
def test_second_degree_block_is_found_with_its_pattern_and_no_ectopy(cycle, pattern, leads):
    analysis, lone_s = conducted(cycle * 12, leads=leads)
    (episode,) = analysis.episodes
    assert (episode.kind, episode.pattern) == (SECOND_DEGREE, pattern)
    edges_s = [episode.span.start / RATE_HZ, episode.span.stop / RATE_HZ]
    assert edges_s == pytest.approx(lone_s[[0, -1]], abs=3)
    assert np.array(analysis.lone_p_waves) / RATE_HZ == pytest.approx(lone_s, abs=0.06)
    assert set(letters(analysis)) == {"N"}


@LEADS
def test_one_dropped_beat_is_block(leads):
    analysis, (lone_s,) = conducted([0], leads=leads)
    (episode,) = analysis.episodes
    assert episode.kind is SECOND_DEGREE
    assert episode.span.start < lone_s * RATE_HZ < episode.span.stop


@LEADS
@pytest.mark.parametrize("cycle", [[160, 0], [160] * 9 + [0]], ids=len)
def test_pauses_without_p_waves_are_no_block(cycle, leads):
    analysis, _ = conducted(cycle * 6, keeps_p=False, leads=leads)
    assert (analysis.episodes, analysis.lone_p_waves) == ((), ())


@LEADS
@pytest.mark.parametrize("cycle", [[160, 0], [160] * 9 + [0]], ids=len)
def test_a_blocked_premature_p_wave_is_no_block(cycle, leads):
    assert conducted(cycle * 6, early_s=0.38, leads=leads)[0].episodes == ()


@LEADS
@pytest.mark.parametrize("kind", [BeatKind.JUNCTIONAL, BeatKind.VENTRICULAR])
def test_p_waves_and_beats_that_keep_separate_time_are_complete_block(kind, leads):
    sinus_s, escape_s = np.arange(1, 35, 0.8), np.arange(36.3, 100, 1.71)
    kinds = [BeatKind.SINUS] * len(sinus_s) + [kind] * len(escape_s)
    lone_s = np.arange(sinus_s[-1] + 0.8, 100, 0.8) - P_TO_QRS_S
    analysis = rendered(Heartbeats.at([*sinus_s, *escape_s], kinds, lone_p_s=lone_s), leads=leads)
    (span,) = spans_of(analysis.episodes, COMPLETE)
    assert span.length / RATE_HZ == pytest.approx(65, abs=6)


def test_the_block_of_record_231_is_reported(shared, analysed):
    study = Study(open_recording(shared / "ecg" / "mitdb/231"), analysed("mitdb/231"))
    blocks = study.findings.second_degree_blocks
    longest = max(blocks, key=lambda block: block.span.length)
    assert sum(block.span.length for block in blocks) / 360 / 60 == pytest.approx(12, abs=1)
    assert longest.pattern is BlockPattern.TWO_TO_ONE
    assert study.findings.counts[Label.SUPRAVENTRICULAR] < 10
