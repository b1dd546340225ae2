"""The Report view: what goes on paper, beside the pages themselves."""

from enum import Enum, auto
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.printing.documents import Document
from workstation.gui.dialogs.printing.language_choice import LanguageChoice
from workstation.gui.dialogs.printing.lead_choice import LeadChoice
from workstation.gui.dialogs.printing.output import Output, paper_choice
from workstation.gui.dialogs.printing.preview import ZOOM_TITLES, Preview, Zoom
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
    STRETCH,
    Choice,
    ElidedLabel,
    Panel,
    button,
    column,
    row,
    text_label,
)
from workstation.gui.views.report.layout_choice import LayoutChoice
from workstation.gui.views.report.strip_list import StripList
from workstation.gui.views.report.summary_editor import SummaryEditor
from workstation.gui.views.view import View
from workstation.language import Text
from workstation.paper import PaperSize, StripStyle
from workstation.paper.snapshot import Snapshot
from workstation.progress import Progress
from workstation.recording import Span
from workstation.study.clinic import clinic_changed_at
from workstation.study.edits.signing import SignedReport

_SIDE_PX = 340
_SETTLE_MS = 200  # longer than a held key's repeat, so that only its last step is laid out
_LONGEST_SHOWN_WHOLE_S = 30 * 3600  # a day and some spare; 14 days take minutes to lay out


class Kind(Enum):
    """Which document is shown."""

    REPORT = auto()
    DISCLOSURE = auto()
    TEST_PAGE = auto()


class Extent(Enum):
    """How much of the recording full disclosure covers."""

    ALL = auto()
    HOUR = auto()
    SELECTION = auto()


_KINDS = {
    Kind.REPORT: Text("Report"),
    Kind.DISCLOSURE: Text("Full disclosure"),
    Kind.TEST_PAGE: Text("Test page", context="narrow button"),
}
_EXTENTS = {
    Extent.ALL: Text("All", context="of the recording"),
    Extent.HOUR: Text("Hour at cursor"),
    Extent.SELECTION: Text("Marked range", context="narrow button"),
}
_GAINS = {0: Text("Auto"), 5: "5", 10: "10", 20: "20"}


class ReportView(View):
    """Previews, prints and saves the report, full disclosure and the printer's test page."""

    title = Text("Report")
    ACTIONS = (
        Action(
            Text("Print this document…"), "Ctrl+Shift+P", lambda view: view.output().ask_printer()
        ),
        Action(Text("Save it as PDF…"), "Ctrl+S", lambda view: view.output().ask_file()),
        Action(Text("Next document"), "T", lambda view: view.kind.step(), starts_group=True),
        Action(Text("Next layout"), "Shift+U", lambda view: view.layout_choice.step()),
        Action(Text("Next page"), "PgDown", lambda view: view.preview.turn(1)),
        Action(Text("Previous page"), "PgUp", lambda view: view.preview.turn(-1)),
        Action(Text("Scroll down"), "Down", lambda view: view.preview.scroll_by(2)),
        Action(Text("Scroll up"), "Up", lambda view: view.preview.scroll_by(-2)),
        Action(Text("Next zoom"), "Z", lambda view: view.zoom.step()),
        Action(
            Text("Next strip of the report"),
            "Tab",
            lambda view: view.step_strip(1),
            starts_group=True,
        ),
        Action(Text("Its previous strip"), "Shift+Tab", lambda view: view.step_strip(-1)),
        Action(
            Text("Another candidate for the strip"),
            "Shift+J",
            lambda view: view.strips.show_another(),
        ),
        Action(Text("Move the strip up"), "Ctrl+Up", lambda view: view.strips.shift(-1)),
        Action(Text("Move the strip down"), "Ctrl+Down", lambda view: view.strips.shift(1)),
        Action(
            Text("Caption the strip"), "Ctrl+Return", lambda view: view.strips.caption.setFocus()
        ),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: tuple[object, ...] = ()
        self._review = session.review
        self._pause = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._pause.timeout.connect(self._lay_out)
        self.preview = Preview(session.px_per_mm)
        self.kind = Choice(_KINDS, Kind.REPORT, lambda _: self._chosen())
        long = session.recording.signal.duration_s > _LONGEST_SHOWN_WHOLE_S
        extent = Extent.HOUR if long else Extent.ALL
        self.extent = Choice(_EXTENTS, extent, lambda _: self._chosen())
        self.zoom = Choice(ZOOM_TITLES, Zoom.WIDTH, self.preview.set_zoom)
        self.gain = Choice(_GAINS, 0, lambda _: self._lay_out())
        self.paper = paper_choice(self._lay_out)
        self.language = LanguageChoice(session, self._follow_language)
        self.language.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.leads = LeadChoice(session.recording.signal.leads, self._lay_out)
        self.summary = SummaryEditor(session, lambda: self.language.value)
        self.strips = StripList(session)
        self.layout_choice = LayoutChoice(session, self._chosen)
        self.strips.caption.returnPressed.connect(self.setFocus)
        self._gain_title = text_label(Text("Strips, mm/mV"), "muted")
        self._choices = Panel()
        self._choices.body.addWidget(self.layout_choice)
        self._choices.body.addWidget(self.leads)
        self._choices.body.addWidget(self.extent)
        self._choices.body.addLayout(row(self._gain_title, STRETCH, self.gain))
        self._arrange()
        self._show_controls()

    def _arrange(self) -> None:
        state = ElidedLabel(role="muted")
        self.preview.state_changed.connect(lambda: state.setText(self.preview.state_text))
        side, stack = QWidget(), column(self.kind, self._choices, spacing=6)
        side.setFixedWidth(_SIDE_PX)
        self.summary.setFixedWidth(_SIDE_PX)
        stack.addWidget(self.strips, 1000)
        stack.addStretch(1)
        side.setLayout(stack)
        save = button(Text("Save PDF…", context="narrow button"), lambda: self.output().ask_file())
        send = button(Text("Print…"), lambda: self.output().ask_printer(), primary=True)
        tools = row(self.zoom, state, STRETCH, self.paper, self.language, save, send, spacing=6)
        self.setLayout(row(side, column(tools, self.preview, spacing=6), self.summary))

    def refresh(self) -> None:
        self.preview.actual_px_per_mm = self.session.px_per_mm
        self.preview.set_zoom(self.zoom.value)
        self.leads.name(self.session.recording.signal.leads)
        self.strips.refresh()
        self.layout_choice.refresh()
        self._show_controls()
        self.summary.refresh()
        self._lay_out()

    def follow_cursor(self) -> None:
        if self.kind.value is Kind.DISCLOSURE:
            self._pause.start()

    def follow_selection(self) -> None:
        self.strips.follow_selection()
        self.follow_cursor()

    def shows_selection(self) -> bool:
        """A selected range counts too, as full disclosure can be limited to it."""
        selection = self.session.selection
        chosen_range = selection.span is not None and selection.subject is None
        return chosen_range or self.strips.list.currentRow() >= 0

    def step_strip(self, by: int) -> None:
        """Select the next strip of the report, or with -1 the previous one."""
        self.setFocus()
        if self.strips.isVisible():
            self.strips.step(by)

    def rest(self) -> None:
        self.summary.commit()
        waiting = self._pause.isActive()
        self._pause.stop()
        if self.preview.stop() or waiting:
            self._shown = ()
            self._missed.add("refresh")

    def output(self) -> Output:
        """The document on show, ready to print or save, with any typed conclusion in it."""
        self.summary.commit()
        self._lay_out()
        return Output(self, self._document(), self._paper, self.preview.current, self.session.say)

    def _chosen(self) -> None:
        self._show_controls()
        self.summary.refresh()
        self._lay_out(from_top=True)

    def _follow_language(self) -> None:
        self.summary.commit()
        self.summary.refresh()
        self._lay_out()

    def _show_controls(self) -> None:
        kind = self.kind.value
        self.language.refresh(self._signed.language if self._signed else "")
        self._choices.setVisible(kind is not Kind.TEST_PAGE)
        self.extent.setVisible(kind is Kind.DISCLOSURE)
        for part in (self.layout_choice, self.summary, self.strips):
            part.setVisible(kind is Kind.REPORT)
        for of_gain in (self._gain_title, self.gain):
            of_gain.setVisible(kind is Kind.REPORT and not self._signed)
        self.leads.setVisible(not self._signed)
        self.paper.setVisible(not self._signed)

    @property
    def _signed(self) -> SignedReport | None:
        """The stored report, if that is what is on show."""
        shown = self.kind.value is Kind.REPORT and self.layout_choice.as_signed
        return self.session.study.signed_report if shown else None

    @property
    def _paper(self) -> PaperSize:
        return PaperSize(self._signed.paper) if self._signed else self.paper.value

    def _lay_out(self, from_top: bool = False) -> None:
        """Lay the document out again if anything that it depends on has changed."""
        session, gains = self.session, (self.gain.value,) if self.gain.value else ()
        session.report_style = StripStyle(25, gains, self.leads.chosen, session.display_filter)
        wanted = (
            *(self.kind.value, self._paper, self._span(), self._signed, clinic_changed_at()),
            *(session.report_style, session.report_layout, self.language.value),
        )
        if wanted != self._shown or self.session.review is not self._review:
            self._shown, self._review = wanted, self.session.review
            self.preview.show_document(self._document(), self._paper, from_top=from_top)

    def _span(self) -> Span | None:
        if self.kind.value is not Kind.DISCLOSURE or self.extent.value is Extent.ALL:
            return None
        if self.extent.value is Extent.SELECTION:
            return self.session.selection.span or self.session.strip_span
        hours = [hour.span for hour in self.session.findings.hours]
        return next(hour for hour in reversed(hours) if hour.start <= self.session.cursor)

    def _document(self) -> Document:
        from workstation.paper import DisclosureStyle, write_disclosure, write_report
        from workstation.paper.ruler_page import write_test_page

        study, span = Snapshot.of(self.session.study), self._span()
        name, leads, band = study.recording.name, self.leads.chosen, self.session.display_filter
        language = self.language.value
        if self.kind.value is Kind.TEST_PAGE:
            return Document(
                Text("Printer test page"),
                "test-page.pdf",
                lambda target, paper, _: write_test_page(target, paper=paper, language=language),
            )
        if self.kind.value is Kind.DISCLOSURE:
            miniature = DisclosureStyle(leads=leads, filter=band)
            return Document(
                Text("Full disclosure"),
                f"{name}-disclosure.pdf",
                lambda target, paper, progress: write_disclosure(
                    study,
                    target,
                    span=span,
                    style=miniature,
                    paper=paper,
                    progress=progress,
                    language=language,
                ),
            )
        if signed := self._signed:
            return Document(
                Text("Holter report"), f"{name}-report.pdf", partial(_write_signed, signed)
            )
        style, layout = self.session.report_style, self.session.report_layout
        return Document(
            Text("Holter report"),
            f"{name}-report.pdf",
            lambda target, paper, progress: write_report(
                study,
                target,
                style=style,
                paper=paper,
                progress=progress,
                layout=layout,
                language=language,
            ),
        )


def _write_signed(signed: SignedReport, target: Path, paper: PaperSize, _: Progress) -> None:
    if paper.value != signed.paper:
        raise HolterError(
            Text(
                "The report was signed on {name} paper; choose that paper, or "
                "choose a layout other than “As signed”.",
                name=signed.paper.capitalize(),
            )
        )
    signed.write(target)
