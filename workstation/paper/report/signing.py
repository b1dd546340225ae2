"""Signs a study together with its report, which the study then keeps."""

import tempfile
from dataclasses import replace
from pathlib import Path

from workstation.language import ENGLISH, translated
from workstation.paper.report.contents import write_report
from workstation.paper.size import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.style import StripStyle
from workstation.progress import Progress, unreported
from workstation.study import EditRefused, Study
from workstation.study.abstract import Abstract
from workstation.study.edits import Sign
from workstation.study.edits.signing import SignedReport
from workstation.study.report_layout import FULL, ReportLayout

_STANDARD_STYLE = StripStyle()


def sign_study(
    study: Study,
    name: str,
    *,
    style: StripStyle = _STANDARD_STYLE,
    paper: PaperSize = PaperSize.A4,
    layout: ReportLayout = FULL,
    progress: Progress = unreported,
    language: str = ENGLISH,
) -> None:
    """Sign as the physician. `study.signed_report.pdf` is then the report as it was signed."""
    study.apply(signature_with_report(study, name, style, paper, layout, language, progress))


def signature_with_report(
    study: Study,
    name: str,
    style: StripStyle,
    paper: PaperSize,
    layout: ReportLayout,
    language: str,
    progress: Progress,
) -> Sign:
    """Seal the study and write its report, which is the slow part of signing.

    The edit that this gives is refused if the study has been edited meanwhile.
    """
    if study.refusal:
        raise EditRefused(study.refusal)
    if study.original.watch:
        study.original.watch.digest()  # a signature relies on every byte, not on a file's dates
    sign = study.sealed(Sign(name))
    signed = Snapshot(study.recording, sign.apply(study.review), study.findings, being_signed=True)
    return replace(sign, report=report_to_store(signed, paper, language, progress, style, layout))


def report_to_store(
    study: Snapshot,
    paper: PaperSize,
    language: str,
    progress: Progress,
    style: StripStyle = _STANDARD_STYLE,
    layout: ReportLayout = FULL,
) -> SignedReport:
    """The report as a PDF, with its main figures."""
    with tempfile.TemporaryDirectory(prefix="holter-") as folder:
        draft = Path(folder) / "signed.pdf"
        write_report(
            study,
            draft,
            style=style,
            paper=paper,
            layout=layout,
            progress=progress,
            language=language,
        )
        abstract = _in_language(Abstract.of(study.review, study.findings), language)
        return SignedReport(draft.read_bytes(), paper.value, abstract, language)


def _in_language(abstract: Abstract, language: str) -> Abstract:
    """The sentences that go to the hospital are those of the PDF. The figures' names stay."""
    return replace(
        abstract,
        conclusion=translated(abstract.conclusion, language),
        urgent=tuple(translated(text, language) for text in abstract.urgent),
        warnings=tuple(translated(text, language) for text in abstract.warnings),
    )
