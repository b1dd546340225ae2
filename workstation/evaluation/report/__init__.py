"""The evaluation report, as JSON, CSV and PDF."""

from pathlib import Path

from workstation.checksums import sha256_of
from workstation.evaluation.report.csv_files import write_csv_files
from workstation.evaluation.report.json_files import results_json, run_json, write_json
from workstation.evaluation.report.pdf import write_pdf
from workstation.evaluation.results import Evaluation
from workstation.language import ENGLISH
from workstation.progress import Progress

RESULTS_FILE, RUN_FILE, PDF_FILE = "results.json", "run.json", "report.pdf"


def write_report(
    evaluation: Evaluation, folder: Path, progress: Progress, *, language: str = ENGLISH
) -> None:
    """Write all the report's files. Only the PDF follows the language."""
    results = results_json(evaluation)
    write_json(folder / RESULTS_FILE, results)
    results_sha256 = sha256_of(folder / RESULTS_FILE)
    write_json(folder / RUN_FILE, run_json(evaluation, results_sha256))
    write_csv_files(folder, results)
    write_pdf(folder / PDF_FILE, evaluation, results_sha256, progress, language=language)
