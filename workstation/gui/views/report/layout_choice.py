"""The choice of the report's sections, or of the report as it was signed."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.clinic import choose_sections
from workstation.gui.session.session import Session
from workstation.gui.style.controls import button, row
from workstation.language import Text, tr, translated
from workstation.study.clinic import Clinic
from workstation.study.report_layout import BUILT_IN_LAYOUTS, ReportLayout, layout_title

_AS_SIGNED, _UNSAVED = Text("As signed"), Text("Chosen sections")


class LayoutChoice(QWidget):
    def __init__(self, session: Session, on_change: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._on_change = session, on_change
        self._layouts: list[ReportLayout | None] = []
        self._titles: list[str] = []
        self._anew = False
        """Whether a signed study's report is to be laid out again."""
        self.names = QComboBox(minimumContentsLength=12)
        self.names.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.names.setAccessibleName(tr("Layout", context="of the report"))
        self.names.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.names.activated.connect(lambda index: self._take(self._layouts[index]))
        self.sections = button(Text("Sections…"), self.ask_sections)
        parts = row(self.sections)
        parts.insertWidget(0, self.names, 1)
        self.setLayout(parts)
        self.refresh()

    @property
    def as_signed(self) -> bool:
        """Whether the stored PDF of a signed study is chosen."""
        return self._session.study.signed_report is not None and not self._anew

    def refresh(self) -> None:
        offered: list[tuple[str, ReportLayout | None]] = [
            (layout_title(name), layout) for name, layout in BUILT_IN_LAYOUTS.items()
        ]
        with suppress(HolterError):  # the preview says what is wrong with the file
            offered += Clinic.load().saved_layouts.items()
        layout = self._session.report_layout
        if layout not in dict(offered).values():
            offered.append((_UNSAVED, layout))
        if self._session.study.signed_report:
            offered.insert(0, (_AS_SIGNED, None))
        else:
            self._anew = False
        self._layouts = [one for _, one in offered]
        self._titles = [title for title, _ in offered]
        self.names.clear()
        self.names.addItems([translated(title) for title in self._titles])
        # Of equal layouts show the last: a saved one can be forgotten only while it is shown.
        shown = None if self.as_signed else layout
        self.names.setCurrentIndex(max(n for n, one in enumerate(self._layouts) if one == shown))

    def step(self) -> None:
        """Choose the next layout that differs from this one."""
        distinct = list(dict.fromkeys(self._layouts))
        shown = distinct.index(self._layouts[self.names.currentIndex()])
        self._take(distinct[(shown + 1) % len(distinct)])

    def ask_sections(self) -> None:
        name = self._titles[self.names.currentIndex()]
        saved_as = name if name in Clinic.load().saved_layouts else ""
        choose_sections(self, self._session.report_layout, saved_as, self._take)

    def _take(self, layout: ReportLayout | None) -> None:
        self._anew = layout is not None
        self._session.report_layout = layout or self._session.report_layout
        self.refresh()
        self._on_change()
