"""Renames the leads, and chooses which of them the analysis uses."""

from dataclasses import replace

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from workstation.analysis import analyze
from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import run_with_progress
from workstation.gui.style.controls import check_box, text_label
from workstation.language import Text
from workstation.study import edits


def edit_leads(parent: QWidget, session: Session) -> None:
    """Edit the leads' names. A different choice of leads starts a new analysis."""
    study, leads = session.study, session.recording.signal.leads
    used = study.analysis.settings.leads or tuple(range(len(leads)))
    names = [QLineEdit(lead.name) for lead in leads]
    ticks = [check_box(Text("Find beats in it"), index in used) for index in range(len(leads))]
    again = check_box(Text("Analyse again, even with the same leads"))
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    for index, (name, tick) in enumerate(zip(names, ticks, strict=True)):
        share = session.findings.analysed_s_by_lead[index] / session.recording.signal.duration_s
        grid.addWidget(name, index, 0)
        grid.addWidget(tick, index, 1)
        grid.addWidget(
            text_label(Text("{percent:.1f} % analysed", percent=100 * share), "muted"), index, 2
        )

    def save() -> None:
        chosen = tuple(index for index, tick in enumerate(ticks) if tick.isChecked())
        if not chosen:
            raise HolterError(Text("Tick at least one lead to find beats in."))
        for index, name in enumerate(names):
            if name.text().strip() != session.recording.signal.leads[index].name:
                study.apply(edits.RenameLead(index, name.text().strip()))
        if chosen != used or again.isChecked():
            _analyse_again(parent, session, chosen if len(chosen) < len(leads) else ())

    note = Text("Other ticks mean a new analysis. It keeps your edits, and can be undone.")
    form = Form(
        parent, Text("Leads and re-analysis"), save, note=note, refusal=study.refusal, width=600
    )
    form.add_long(grid, tallest_px=460)
    form.body.addWidget(again)
    if session.review.labels_file:
        caution = Text("A new analysis replaces the imported labels with the engine's own.")
        form.body.addWidget(text_label(caution, "warning", wrap=True))
    form.open()


def _analyse_again(parent: QWidget, session: Session, leads: tuple[int, ...]) -> None:
    signal = session.study.original.signal
    settings = replace(session.study.analysis.settings, leads=leads)
    run_with_progress(
        parent,
        Text("Analysing the recording again…"),
        lambda progress: analyze(signal, settings, progress=progress),
        lambda analysis: session.apply(edits.Reanalyze(analysis)),
    )
