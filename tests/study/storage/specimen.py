"""A study with every kind of edit, kept for each format: `python -m tests.study.storage.specimen`.

Run it when the newest format changes. The specimen of a released format is never written again.
"""

import json
import shutil
import tempfile
from dataclasses import replace
from datetime import UTC, date, datetime, time
from pathlib import Path

import numpy as np

from workstation.analysis import AnalysisSettings, EpisodeKind, Label, analyze
from workstation.recording import Patient, PatientMark, Span, open_recording
from workstation.study import Settings, Study, edits
from workstation.study.abstract import Abstract
from workstation.study.beat_types import BeatType
from workstation.study.edits.signing import SignedReport
from workstation.study.findings import EventKind, RhythmKind
from workstation.study.order import Order, Pacemaker, Scheduled
from workstation.study.review import (
    BlockType,
    KeptMeasurement,
    MeasurementKind,
    Notification,
    StripChoice,
)
from workstation.study.sendings import Attempt, Filing, Result
from workstation.study.storage.file import FORMAT_VERSION

FOLDER = Path(__file__).parent
RATE_HZ, SECONDS = 250, 420
WHEN = datetime(2026, 6, 3, 9, 30, tzinfo=UTC)


def written_record(folder):
    """Calibration pulses, then triangular waves. Integers keep the bytes the same anywhere."""
    samples = np.zeros(RATE_HZ * SECONDS, dtype=np.int64)
    for start in range(100, 1400, 250):
        samples[start : start + 50] = 1000
    around, position = np.arange(-60, 110), 1800
    for beat in range(470):
        position += 700 if beat == 300 else 200 + abs(beat % 12 - 6) * 3
        for centre, half_width, height in ((-40, 12, 120), (0, 10, 1200), (65, 25, 300)):
            slope = np.maximum(half_width - abs(around - centre), 0)
            samples[position + around] += slope * height // half_width
    ripple = np.arange(len(samples)) ** 2 % 11
    leads = np.column_stack([samples + ripple, samples * 9 // 10 - ripple])
    (folder / "specimen.dat").write_bytes(leads.astype("<i2").tobytes())
    lines = [f"specimen 2 {RATE_HZ} {len(samples)} 23:57:00 01/06/2026"]
    lines += [f"specimen.dat 16 1000/mV 16 0 0 0 0 {name}" for name in ("II", "V5")]
    (folder / "specimen.hea").write_bytes("\n".join([*lines, ""]).encode())
    return folder / "specimen.hea"


def edit_in_every_way(study):
    beats, mark = study.review.beats.position, PatientMark(9000, "Лестница")
    measured = [KeptMeasurement(kind, Span(3100, 3140), 1) for kind in MeasurementKind]
    scheduled = Scheduled("X1", "7", "2.25.7", "Specimen=测试", "Issuer", "Placer", "Filler")
    for edit in (
        edits.Relabel(beats[[20, 21, 22, 40, 41]], Label.VENTRICULAR),
        edits.InsertBeat(int(beats[50]) + 100, Label.SUPRAVENTRICULAR),
        edits.MoveBeat(int(beats[60]), int(beats[60]) + 9),
        edits.DeleteBeats(beats[70:71]),
        edits.SplitTemplate(beats[80:90]),
        edits.MergeTemplates(beats[80:83], 1, Label.PACED),
        edits.MarkReviewed(beats[100:150]),
        edits.MarkRange(Span(85_000, 95_000), EpisodeKind.ATRIAL_FIBRILLATION),
        edits.ClearRange(Span(90_000, 95_000)),
        edits.MarkScanned(Span(0, 30_000)),
        *(edits.KeepStrip(Span(start, start + 1750)) for start in (3000, 6000, 9000)),
        edits.CaptionStrip(1, "Run <3 & slow"),
        edits.MoveStrip(1, 0),
        edits.RemoveStrip(2),
        edits.SetPatient(Patient("测试 Specimen", "X1", date(1950, 2, 1), "F")),
        edits.SetSettings(Settings(pause_ms=2500, qtc_formula=1)),
        edits.SetConclusion("Two\nlines"),
        edits.AddMarks((mark, PatientMark(20_000))),
        edits.RemoveMark(PatientMark(20_000)),
        edits.RenameLead(0, "CM5"),
        edits.CorrectGain(1, 1.11),
        edits.CorrectSkew((0.0, 8.0)),
        edits.SetRhythm(
            Span(70_000, 75_000), RhythmKind.SECOND_DEGREE_BLOCK, block_type=BlockType.MOBITZ_I
        ),
        edits.SetRhythm(Span(78_000, 80_000), RhythmKind.COMPLETE_BLOCK),
        edits.SetRhythm(Span(78_000, 80_000), RhythmKind.SINUS),
        edits.NameRange(Span(50_000, 51_000), "Wenckebach"),
        edits.SetBeatType(beats[200:210], BeatType.LEFT_BUNDLE_BRANCH_BLOCK),
        *map(edits.KeepMeasurement, measured),
        edits.RemoveMeasurement(measured[0]),
        edits.SetOrder(
            Order("Syncope", "None", Pacemaker.YES, 60, True, "GP", "7", "R1", "Note", scheduled)
        ),
        edits.SetHookUp(time(23, 56, 50), date(2026, 6, 2), moving_diary=True),
        edits.ChooseStrip(StripChoice("usual", 5000, dropped=True)),
        edits.RecordNotification(Notification("Reader", "Technician", WHEN, ("pause",))),
        edits.FinishReview("Technician", WHEN),
    ):
        study.apply(edit)
    by_kind = {event.kind: event for event in study.findings.events}
    study.apply(edits.Confirm(by_kind[EventKind.PAUSE]))
    study.apply(edits.Reject(by_kind[EventKind.VENTRICULAR_COUPLET]))
    study.apply(edits.Reanalyze(analyze(study.original.signal, AnalysisSettings(leads=(0, 1)))))
    study.undo()
    study.redo()
    abstract = Abstract.of(study.review, study.findings)
    report = SignedReport(b"%PDF \xff\x00 stands for a report", "a4", abstract)
    attempt = Attempt("Archive", "A@localhost:104", 1, Filing("id", "X1", "7", "2.25.7"), WHEN)
    for edit in (
        edits.Sign("Reader"),
        edits.RecordSending(attempt, report),
        *(edits.RecordSending(replace(attempt, result=result, detail="Why")) for result in Result),
        edits.Reopen("To add a line"),
        edits.Sign("Reader", report=report),
    ):
        study.apply(edit)


def description(study):
    """What no later version may change."""
    review, findings, hrv = study.review, study.findings, study.findings.hrv
    measures = [findings.total.mean_bpm, hrv.sdnn_ms, hrv.rmssd_ms, hrv.lf_ms2]
    measures += [*findings.st.baseline_uv, np.nanmedian(findings.intervals.qtc_ms)]
    measures += [*findings.analysed_s_by_lead, *(lead.height_mv for lead in findings.calibration)]
    return {
        "labels": "".join(Label(label).letter for label in review.beats.label),
        "sums": [
            int(c.sum()) for c in (review.beats.position, review.beats.template, review.checked)
        ],
        "events": [
            f"{e.kind.value} {e.span.start} {e.span.stop} {e.verdict.value}"
            for e in findings.events
        ],
        "texts": [
            str(review.patient.birth_date),
            review.patient.name,
            review.conclusion,
            *review.lead_names,
        ],
        "marks": [f"{mark.position} {mark.text}" for mark in review.marks],
        "strips": [f"{strip.span.start} {strip.caption}" for strip in review.strips],
        "scanned": [span.length for span in review.scanned],
        "signature": f"{review.signature.name} {review.signature.signed_at.isoformat()}",
        "audit": [f"{entry.user}: {entry.description}" for entry in study.audit_trail],
        "types": int(review.beat_types.sum()),
        "measurements": [f"{one.kind.value} {one.span.length}" for one in review.measurements],
        "removed": [event.title for event in study.removed_findings],
        "order": list(filter(None, review.order.texts().values())),
        "start": review.clock.start_text,
        "people": [one.text for one in filter(None, (*review.notifications, review.reviewer))],
        "choices": [f"{one.slot} {one.position} {one.dropped}" for one in review.strip_choices],
        "digest": review.signature.digest,
        "report": study.signed_report and study.signed_report.pdf.hex(),
        "scheduled": review.scheduled and vars(review.scheduled),
        "sendings": [f"{one.text} {one.filing.study_uid}" for one in review.sendings.attempts],
        "measures": [round(float(value), 3) for value in measures],
    }


def main():
    target = FOLDER / f"format-{FORMAT_VERSION}.sqlite"
    if target.exists():
        raise SystemExit(f"{target} exists, and stands for the studies that users have.")
    with tempfile.TemporaryDirectory() as folder:
        recording = replace(
            open_recording(written_record(Path(folder))), path=Path("/specimen.hea")
        )
        with Study(recording, analyze(recording.signal)) as study:
            study.operator = "technician"
            edit_in_every_way(study)
            study.save_as(Path(folder) / target.name)
        shutil.copyfile(study.path, target)
        target.with_suffix(".json").write_text(json.dumps(description(study), indent=1) + "\n")


if __name__ == "__main__":
    main()
