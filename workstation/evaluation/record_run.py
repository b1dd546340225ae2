"""Analyses one record with no operator, and compares the result with its reference."""

import os
from pathlib import Path

from workstation.analysis import analyze
from workstation.checksums import sha256_of
from workstation.errors import Cancelled, HolterError
from workstation.evaluation.annotations import read_annotations
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.comparators.heart_rate import compare_rates
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.record import compare
from workstation.evaluation.differences import differences_in
from workstation.evaluation.figures import BEAT_TOPICS, STATISTICS
from workstation.evaluation.folders import REFERENCE_EXTENSION, Database
from workstation.evaluation.key_findings import annotated_findings, key_findings, key_findings_among
from workstation.evaluation.rate_kinds import pair_rate_kinds
from workstation.evaluation.reference import Reference, read_reference
from workstation.evaluation.results import Failure, RecordResult
from workstation.evaluation.rhythm_measures import Rhythm, measured_rates, rate_file
from workstation.evaluation.statistics import rate_tallies, tally
from workstation.evaluation.training import Model
from workstation.language import Text, derived_text
from workstation.progress import Progress
from workstation.recording import open_recording
from workstation.recording.wfdb.header import read_header
from workstation.study import Study
from workstation.study.exports import write_annotations

TEST_EXTENSION, TEST_RATES_EXTENSION, REFERENCE_RATES_EXTENSION = "auto", "hrtest", "hrref"
OUTPUT_EXTENSIONS = (TEST_EXTENSION, TEST_RATES_EXTENSION, REFERENCE_RATES_EXTENSION)


def run_record(
    database: Database,
    name: str,
    out: Path,
    flutter: FlutterRule,
    models: tuple[Model, ...],
    workers: int,
    progress: Progress,
) -> RecordResult | Failure:
    """Write the record's annotation files into `out`. A bad record is a result, not an error."""
    try:
        study, reference, sha256 = _analysed(database, name, workers, progress)
    except Cancelled:
        raise
    except Exception as error:  # a fault of the engine must not cost the other records
        return Failure(name, _cause(error, name, database))
    period = _period(study)
    rate_hz, test_file = period.sampling_rate_hz, out / f"{name}.{TEST_EXTENSION}"
    write_annotations(study, test_file)
    # What is scored is the file, so that a third party's programs see just what ours saw.
    claimed = read_annotations(test_file, rate_hz)
    comparison = compare(reference.annotations, claimed, period)
    true = Rhythm.annotated(reference.annotations, period)
    found = Rhythm(study.review.beats, study.review.episodes)
    true_rates = true.rates(period)
    found_rates = measured_rates(found.beats, study.findings.rate_bpm, period)
    (out / f"{name}.{TEST_RATES_EXTENSION}").write_bytes(rate_file(found_rates, rate_hz))
    (out / f"{name}.{REFERENCE_RATES_EXTENSION}").write_bytes(rate_file(true_rates, rate_hz))
    true_findings = annotated_findings(reference.annotations, study.original, reference.start)
    rates = compare_rates(true_rates, found_rates, period)
    rates |= pair_rate_kinds(true_findings, study.findings, period)
    unjudged = BEAT_TOPICS - reference.topics
    tallies = tally(comparison, flutter) | rate_tallies(rates)
    standard = database.standard
    original_rate_hz = standard.sampling_rate_hz if standard else rate_hz
    return RecordResult(
        name=name,
        recording=study.original,
        analysis=study.analysis,
        sha256=sha256,
        paced=name in standard.paced if standard else reference.paced,
        known_to=tuple(model.name for model in models if model.knows(name, original_rate_hz)),
        topics=reference.topics,
        st_misnumbered=reference.st_misnumbered,
        comparison=comparison,
        rates=rates,
        reference_hrv=true.hrv(period),
        test_hrv=found.hrv(period),
        reference_findings=key_findings_among(
            true_findings, reference.annotations, reference.start
        ),
        test_findings=key_findings(claimed, study.original, reference.start),
        labelled_s=(period.stop - reference.start) / rate_hz,
        tallies={key: tallies[key] for key in tallies if STATISTICS[key].topic not in unjudged},
        differences=differences_in(reference.annotations, claimed, comparison, flutter),
        notes=_notes(study, reference, original_rate_hz),
    )


def _cause(error: Exception, name: str, database: Database) -> Text:
    """Why a record failed, without its folder: results must not depend on where that lies."""
    if isinstance(error, HolterError):
        return derived_text(str.replace, str(error), f"{database.folder}{os.sep}", "")
    return Text(
        "The analysis of {name} failed with {error}; please report it.",
        name=name,
        error=repr(error),
    )


def _analysed(
    database: Database, name: str, workers: int, progress: Progress
) -> tuple[Study, Reference, dict[str, str]]:
    path = database.folder / f"{name}.hea"
    labels = database.folder / f"{name}.{REFERENCE_EXTENSION}"
    if not path.is_file():
        raise HolterError(
            Text(
                "Not found in {name}; put the .hea, .dat and .atr files there.",
                name=database.folder.name,
            )
        )
    header, recording = read_header(path), open_recording(path)
    signal = recording.signal
    database.check_duration(header, signal.duration_s)
    period = Period.of(signal.sampling_rate_hz, signal.sample_count)
    reference = read_reference(labels, header, period, len(signal.leads))
    sha256 = {file.name: sha256_of(file) for file in (*recording.files, labels)}
    # The engine gets the samples and nothing else: no name, no label, no setting.
    analysis = analyze(signal, workers=workers, progress=progress)
    return Study(recording, analysis, test_mode=True), reference, sha256


def _period(study: Study) -> Period:
    signal = study.original.signal
    return Period.of(signal.sampling_rate_hz, signal.sample_count)


def _notes(study: Study, reference: Reference, original_rate_hz: float) -> tuple[str, ...]:
    period = _period(study)
    notes = [*study.original.warnings, *reference.notes]
    if not period.duration_s:
        notes.append(Text("It ends within the learning period, so nothing in it is scored."))
    if period.sampling_rate_hz != original_rate_hz:
        notes.append(
            Text(
                "It was supplied at {supplied:g} Hz, not at the database's {original:g} Hz.",
                supplied=period.sampling_rate_hz,
                original=original_rate_hz,
            )
        )
    return tuple(notes)
