import re
from datetime import time

import numpy as np
import pytest

from tests.language.reading import english_words
from tests.study.building import (
    analysis_of,
    beats_of,
    events_of,
    recording_of,
    study_of,
    written_recording,
)
from tests.study.random_edits import random_analysis
from workstation.language import Text, stored_text, translated
from workstation.recording import PatientMark, Span
from workstation.study import Study, edits
from workstation.study.automatic_strips import automatic_strips
from workstation.study.conclusion import omission_warning
from workstation.study.findings import EventKind
from workstation.study.removals import removal_text
from workstation.study.sources import open_study

CALM = "N" * 10


def eventful(seed):
    """A study with every kind of beat and episode."""
    analysis = random_analysis(np.random.default_rng(seed), 240_000)
    study = Study(recording_of(240_000, time(8), simulated=True), analysis)
    study.apply(edits.AddMarks((PatientMark(60_000),)))
    return study


def all_words(study):
    findings, key = study.findings, study.findings.key_findings
    yield from (findings.draft_summary, *(kind.rejection for kind in EventKind))
    for row in (*key.rhythm(), *key.arrhythmia(), *key.symptoms(), *key.further()):
        yield from (row.topic, row.text)
    yield from (one.text for one in (*findings.urgent, *findings.warnings))
    yield from (text for event in findings.events for text in (event.title, event.detail))
    yield from (text for item in findings.queue for text in (item.title, item.reason))
    yield from (strip.title for strip in automatic_strips(findings, study.signal))


def numbers_in(text):
    return set(re.findall(r"\d+", text))


@pytest.mark.parametrize("seed", range(3))
def test_the_findings_have_no_english_and_the_same_numbers(foreign, seed):
    for text in all_words(eventful(seed)):
        assert not english_words(translated(text)), text
        assert numbers_in(translated(text)) == numbers_in(text), text


def test_what_a_study_stores_of_its_findings_is_translated_the_same_when_read_back(foreign):
    findings = eventful(0).findings
    events = [event for event in findings.events if event.rejectable]
    stored = {text for event in events for text in (event.title, event.detail)}
    for text in stored | {one.title for one in findings.urgent}:
        assert translated(stored_text(text.english)) == translated(text)


@pytest.mark.parametrize(
    ("count", "russian"),
    [
        (1, "1 пауза длительностью 2,50 с"),
        (2, "2 паузы, самая длительная — 2,50 с"),
        (5, "5 пауз, самая длительная — 2,50 с"),
        (21, "21 пауза, самая длительная — 2,50 с"),
    ],
)
def test_russian_counts_agree_and_21_pauses_still_have_a_longest(count, russian):
    draft = study_of("N" * 6 * count, ([800] * 5 + [2500]) * count).findings.draft_summary
    assert russian in translated(draft, "ru")


def test_the_words_of_a_patient_and_of_the_operator_are_never_translated(foreign):
    study = study_of(CALM * 6)
    study.apply(edits.AddMarks((PatientMark(50_000, "Bradycardia"),)))
    study.apply(edits.NameRange(Span(1000, 4000), "Sinus rhythm"))
    draft = translated(study.findings.draft_summary)
    assert english_words(draft) == {"Bradycardia", "Sinus", "rhythm"}


def test_removed_and_rejected_events_are_translated_after_reopening(foreign, tmp_path):
    beats = beats_of((CALM + "VVVV") * 2 + CALM, {"V": 400})
    with Study(written_recording(tmp_path), analysis_of(beats)) as study:
        study.save_as(tmp_path / "record.holter")
        first, second = events_of(study, EventKind.VT)
        study.apply(edits.Reject(first))
        study.apply(edits.DeleteBeats(beats.position[24:28]))
    with open_study(tmp_path / "record.holter") as study:
        (rejected,) = events_of(study, EventKind.VT)
        assert translated(rejected.detail) == translated(first.detail)
        removed = translated(removal_text(study.removed_findings, study.findings))
        assert translated(second.detail) in removed
        assert not english_words(removed)


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_a_conclusion_from_the_draft_is_challenged_only_where_it_is_outdated(language):
    study = study_of(CALM + "V" + CALM)
    conclusion = translated(study.findings.draft_summary, language)
    assert not omission_warning(conclusion, study.findings)
    outdated = omission_warning(conclusion, study_of(CALM + "VNNNNV" + "N" * 5).findings)
    assert isinstance(outdated, Text)
    assert outdated.splitlines()[1:] == ["•  2 ventricular beats (9.5 %), frequent: 2 singles."]
    assert not english_words(translated(outdated, "zh"))


def test_a_russian_thousand_does_not_pass_for_the_hundreds_after_it():
    findings = study_of("P" * 145).findings
    conclusion = translated(findings.draft_summary, "ru").replace("145 стим", "1\xa0145 стим")
    assert "145 paced beats" in omission_warning(conclusion, findings)


def test_no_ectopy_of_one_origin_does_not_pass_for_none_of_the_other(foreign):
    conclusion = translated(study_of(CALM + "V" + CALM).findings.draft_summary)
    warning = omission_warning(conclusion, study_of(CALM + "N" + CALM).findings)
    assert warning.splitlines()[1:] == ["•  No ventricular ectopy."]
