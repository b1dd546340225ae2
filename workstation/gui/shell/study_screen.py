"""Banner, timeline, the chosen view and the strip, for one open study."""

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSplitter, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from workstation.analysis import Label
from workstation.gui.session.session import Session
from workstation.gui.shell.banner import Banner
from workstation.gui.shell.removal_notice import RemovalNotice
from workstation.gui.shell.timeline import Timeline
from workstation.gui.shell.view_table import VIEWS
from workstation.gui.style import theme
from workstation.gui.style.controls import STRETCH, column, row, text_label
from workstation.gui.views.events import EventsView
from workstation.gui.views.view import View
from workstation.gui.widgets.strip import StripPanel
from workstation.language import numeral, translated

_ALWAYS_COUNTED = (Label.NORMAL, Label.SUPRAVENTRICULAR, Label.VENTRICULAR)
_LOWEST_TIMELINE_PX = 76
_STRIP_SHARE = 0.38
_MOST_STRIP_MM_PER_LEAD = 42


class StudyScreen(QWidget):
    view_shown = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.banner, self.timeline = Banner(session), Timeline(session)
        self.strip_panel = StripPanel(session)
        self.notice = RemovalNotice(session)
        self.counts = text_label()
        self.counts.setTextFormat(Qt.TextFormat.RichText)  # only letters and numbers of our own
        self._views: dict[int, View] = {}
        self._stack = QStackedWidget()
        self._tabs = QTabBar(expanding=False)
        self._tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for index, view in enumerate(VIEWS):
            self._tabs.addTab(translated(view.title))
            self._tabs.setTabToolTip(index, f"Ctrl+{index + 1}")
        self._tabs.tabBarClicked.connect(self._tab_clicked)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.setHandleWidth(6)
        self._splitter.addWidget(self._stack)
        self._splitter.addWidget(self.strip_panel)
        self._resized_by_hand = False
        self._splitter.splitterMoved.connect(self._splitter_moved)
        self._layout = column(self._top(), spacing=0)
        self._layout.addLayout(self._below(), 1)
        self.setLayout(self._layout)
        session.changed.connect(self._count)
        session.appearance_changed.connect(self._count)
        session.selection_changed.connect(self._selection_changed)
        session.view_wanted.connect(self.show_view)
        self._count()

    @property
    def view(self) -> View | None:
        return self._views.get(self._tabs.currentIndex())

    def show_view(self, title: str) -> None:
        index = [view.title for view in VIEWS].index(title)
        if index not in self._views:
            self._views[index] = VIEWS[index](self.session)
            # Left to itself, a wide view would keep the window from fitting a small screen.
            self._views[index].setMinimumSize(1, 1)
            self._stack.addWidget(self._views[index])
        self._tabs.setCurrentIndex(index)
        self._stack.setCurrentWidget(self._views[index])
        self._views[index].setFocus()
        self._drop_unseen_selection()
        self.view_shown.emit()

    def toggle_strip(self) -> None:
        """Hide the strip, which gives its room to the view, or show it again."""
        self.strip_panel.setVisible(self.strip_panel.isHidden())
        self._selection_changed()

    def next_for_review(self) -> None:
        if not (there := isinstance(self.view, EventsView)):
            self.show_view(EventsView.title)
        assert isinstance(self.view, EventsView)
        self.view.next_for_review(from_head=not there)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.timeline.setFixedHeight(max(_LOWEST_TIMELINE_PX, self.height() // 11))
        if not self._resized_by_hand:
            self._layout.activate()
            height, leads = self._splitter.height(), len(self.session.recording.signal.leads)
            enough = 90 + leads * _MOST_STRIP_MM_PER_LEAD * self.session.px_per_mm
            strip = round(min(height * (_STRIP_SHARE + 0.04 * (leads > 2)), enough))
            self._splitter.setSizes([height - strip, strip])

    def _drop_unseen_selection(self) -> None:
        """Clear a selection that neither the view nor the strip shows, so no key edits unseen."""
        session, selection, strip = self.session, self.session.selection, self.session.strip_span
        extent = selection.extent
        on_strip = extent and not selection.subject and extent.overlap(strip) == extent.length
        if selection.is_empty or (on_strip and not self.strip_panel.isHidden()):
            return
        if self.view and not self.view.shows_selection():
            session.clear_selection()

    def _selection_changed(self) -> None:
        if self.strip_panel.isHidden():  # once the view has followed, as it alone can show it
            QTimer.singleShot(0, self, self._drop_unseen_selection)

    def _top(self) -> QFrame:
        top = QFrame()
        top.setProperty("role", "bar")
        tabs = row(self._tabs, STRETCH, self.counts)
        tabs.setContentsMargins(2, 0, 16, 0)
        top.setLayout(column(self.banner, self.timeline, tabs, spacing=0))
        return top

    def _below(self) -> QVBoxLayout:
        below = column(self.notice, spacing=4)
        below.insertWidget(0, self._splitter, 1)
        below.setContentsMargins(8, 6, 8, 0)
        return below

    def _tab_clicked(self, index: int) -> None:
        if index >= 0:
            self.show_view(VIEWS[index].title)

    def _splitter_moved(self) -> None:
        self._resized_by_hand = True

    def _count(self) -> None:
        colours = theme.current()
        # stays English: markup around letters and numbers
        self.counts.setText(
            ("&nbsp;" * 5).join(
                f'<b style="color: {colours.label(label).name()}">{label.letter}</b>'
                f"&nbsp;&nbsp;{translated(numeral(count, ','))}"
                for label, count in self.session.findings.counts.items()
                if count or label in _ALWAYS_COUNTED
            )
        )
