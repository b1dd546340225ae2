"""A range of the signal, as a WFDB record or an EDF+ file."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from workstation.errors import HolterError
from workstation.language import Text
from workstation.progress import Progress, unreported
from workstation.recording import Clock, Patient, PatientMark, Recording, Span
from workstation.recording.channels import distinct_names, is_standard_name
from workstation.recording.edf.writing import write_edf
from workstation.recording.protection import Protected
from workstation.recording.wfdb.writing import record_files, write_wfdb
from workstation.study.exports.targets import Targets, require_free
from workstation.study.study import Study

_ANY_DAY = date(2000, 1, 1)


def excerpt_files(path: Path) -> tuple[Path, ...]:
    """The files that `write_excerpt` may make. The name's suffix chooses the format."""
    if path.suffix.lower() == ".edf":
        return (path,)
    if path.suffix == ".hea":
        return record_files(path)
    raise HolterError(
        Text("{path} names no signal format; end it in .hea for WFDB or .edf for EDF+.", path=path)
    )


def excerpt_targets(path: Path) -> Targets:
    return dict.fromkeys(excerpt_files(path), (Protected.EXPORTED_SIGNAL,))


def renaming_text(header: Path) -> str:
    return Text(
        "WFDB allows only a short, plain name, so the record is called {name}.", name=header.name
    )


def write_excerpt(
    source: Study | Recording,
    path: Path,
    span: Span | None = None,
    *,
    anonymous: bool = False,
    progress: Progress = unreported,
) -> None:
    """Write a span, or the whole signal, as WFDB or EDF+. The path's suffix chooses which.

    A study's excerpt has the operator's corrections, patient details and marks.
    """
    if isinstance(source, Study):
        source = replace(source.recording, patient=source.review.patient, marks=source.review.marks)
    require_free(excerpt_targets(path), source)
    excerpt = _cut(source, span or Span(0, source.signal.sample_count))
    if anonymous:
        excerpt = _anonymous(excerpt)
    signal, clock, marks = excerpt.signal, excerpt.clock, excerpt.marks
    if path.suffix == ".hea":
        write_wfdb(
            path,
            signal,
            clock,
            marks=marks,
            simulated=excerpt.simulated,
            comments=_comments(excerpt.patient),
            progress=progress,
        )
    else:
        write_edf(
            path,
            signal,
            clock,
            patient=excerpt.patient,
            marks=marks,
            simulated=excerpt.simulated,
            progress=progress,
        )


def _cut(recording: Recording, wanted: Span) -> Recording:
    clock, sample_count = recording.clock, recording.signal.sample_count
    span = Span(max(wanted.start, 0), min(wanted.stop, sample_count))
    if span.length <= 0:
        raise HolterError(
            Text(
                "That range holds nothing of {path}, which lasts {duration}; choose a start "
                "before the end.",
                path=recording.path,
                duration=clock.elapsed_text(sample_count),
            )
        )
    start = datetime.combine(clock.start_date or _ANY_DAY, datetime.min.time())
    start += timedelta(seconds=clock.watch_s(span.start))
    return replace(
        recording,
        signal=recording.signal.excerpt(span),
        clock=Clock(
            clock.sampling_rate_hz,
            None if clock.start_time is None else start.time(),
            start.date() if clock.start_date else None,
        ),
        marks=tuple(
            PatientMark(mark.position - span.start, mark.text)
            for mark in recording.marks
            if span.start <= mark.position < span.stop
        ),
    )


def _anonymous(recording: Recording) -> Recording:
    """Drop the patient, the date and all free text: marks' words and unusual lead names."""
    leads = recording.signal.leads
    names = distinct_names([lead.name if is_standard_name(lead.name) else "" for lead in leads])
    renamed = tuple(replace(lead, name=name) for lead, name in zip(leads, names, strict=True))
    return replace(
        recording,
        signal=replace(recording.signal, leads=renamed),
        clock=replace(recording.clock, start_date=None),
        patient=Patient(),
        marks=tuple(PatientMark(mark.position) for mark in recording.marks),
    )


def _comments(patient: Patient) -> list[str]:
    # stays English: the keywords of a WFDB header
    details = {
        "Name": patient.name,
        "Patient ID": patient.id,
        "Date of birth": patient.birth_date,
        "Sex": patient.sex,
    }
    return [f"{key}: {value}" for key, value in details.items() if value]
