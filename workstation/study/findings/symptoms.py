"""Each mark of the patient's, with the rhythm at that moment."""

from dataclasses import dataclass

from workstation.analysis import Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Mask
from workstation.language import Text
from workstation.recording import PatientMark, Span
from workstation.recording.spans import inside
from workstation.study.events import EventKind
from workstation.study.findings.annotation import findings_in, overlapping, rhythm_in
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.phrases import clauses, listed
from workstation.study.findings.sleep import is_about_sleep
from workstation.study.findings.underlying import SinusRhythm
from workstation.study.ranges import RHYTHMS
from workstation.study.wording import in_sentence

LOOKS_BACK_S = 30  # patients press the button some time after they feel something
LOOKS_AHEAD_S = 10

_MOST_TOLD = 8  # as many as page one and the draft have room for
_LONGEST_QUOTE = 120
_GRAVE = 2


@dataclass(frozen=True)
class Symptom:
    mark: PatientMark
    rhythm: str
    concern: int
    """2 with a run, a pause, an ST episode or another rhythm; 1 with a lesser finding; else 0."""

    @property
    def title(self) -> str:
        return self.mark.text or EventKind.PATIENT_MARK.title

    @property
    def quoted(self) -> str:
        words = " ".join(self.mark.text.split())
        words = words if len(words) <= _LONGEST_QUOTE else f"{words[:_LONGEST_QUOTE]}…"
        return Text("“{words}”", words=words) if words else EventKind.PATIENT_MARK.title

    @property
    def is_grave(self) -> bool:
        return self.concern == _GRAVE


def symptom_at(
    mark: PatientMark, findings: BasicFindings, sinus: SinusRhythm, paced: Mask
) -> Symptom:
    clock, series = findings.review.clock, findings.series
    start = max(mark.position - clock.position(LOOKS_BACK_S), 0)
    around = Span(start, mark.position + clock.position(LOOKS_AHEAD_S))
    rows, others = series.rows_in(around), spans_of(findings.review.episodes, *RHYTHMS)
    normal = series.position[rows][(series.label[rows] == Label.NORMAL.value) & ~paced[rows]]
    text, named = rhythm_in(findings, around), any(findings_in(findings, around))
    leaves_sinus = _leaves_sinus(around, findings)
    if not inside(normal, others).all():
        if not named:
            text = listed(sinus.title, in_sentence(text))
        elif not leaves_sinus:
            text = listed(text, in_sentence(sinus.title))
        elif sinus.presumed:
            text = listed(text, Text("otherwise presumed sinus rhythm"))
        else:
            text = listed(text, Text("otherwise sinus rhythm"))
    if (paced[rows] & (series.label[rows] != Label.PACED.value)).any():
        text = listed(text, Text("atrial pacing"))
    if (bpm := findings.rate_in(around)) is not None:
        text = clauses(text, Text("mean {bpm:.0f} bpm", context="heart rate", bpm=bpm))
    grave = leaves_sinus or any(episode.span.overlap(around) for episode in findings.st_episodes)
    return Symptom(mark, text, _GRAVE if grave else int(named))


def _leaves_sinus(span: Span, findings: BasicFindings) -> bool:
    placed = (findings.ventricular_runs, findings.supraventricular_runs, findings.pauses)
    marked = (*spans_of(findings.episodes, *RHYTHMS), *findings.vf, *findings.doubtful_asystoles)
    return any(overlapping(found, span) for found in placed) or any(map(span.overlap, marked))


def most_telling(symptoms: tuple[Symptom, ...]) -> tuple[list[Symptom], int]:
    """The symptoms of most concern, in order of time, and how many others there are."""
    complaints = [symptom for symptom in symptoms if not is_about_sleep(symptom.mark)]
    chosen = sorted(complaints, key=lambda one: (-one.concern, not one.mark.text))[:_MOST_TOLD]
    return sorted(chosen, key=lambda one: one.mark.position), len(complaints) - len(chosen)
