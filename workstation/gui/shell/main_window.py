"""The window: the start screen, a source being opened, or one open study."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QMimeData, QPoint
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from workstation.analysis import Label
from workstation.gui import dialogs
from workstation.gui.dialogs import importing
from workstation.gui.session import navigation
from workstation.gui.session.outbox import Outbox
from workstation.gui.session.preferences import Preferences
from workstation.gui.session.session import Session
from workstation.gui.shell.action_table import MENUS, TOOLS, VIEW_MENU
from workstation.gui.shell.languages import LanguageMenu
from workstation.gui.shell.manual import show_quick_guide
from workstation.gui.shell.menus import Menus
from workstation.gui.shell.opening_screen import OpeningScreen
from workstation.gui.shell.physical_keys import PhysicalKeys
from workstation.gui.shell.start_screen import StartScreen
from workstation.gui.shell.study_screen import StudyScreen
from workstation.gui.shell.toolbar import Toolbar
from workstation.gui.style import theme
from workstation.gui.style.controls import ElidedLabel, text_label
from workstation.gui.style.styling import apply_theme
from workstation.gui.views.scan import ScanView
from workstation.gui.views.summary import SummaryView
from workstation.gui.views.view import View
from workstation.gui.widgets import messages
from workstation.gui.widgets.strip import StripPanel
from workstation.language import Text, join_text, tr, translated
from workstation.memory import share_one_heap
from workstation.study import Study
from workstation.study.events import Verdict
from workstation.study.findings.phrases import beats_text
from workstation.study.wording import lasting

FIRST_VIEW = SummaryView.title

# Never a patient's name, as desktops log and share the titles of windows.
_TITLE = Text("Holter workstation")
_MESSAGE_MS = 8000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        share_one_heap()
        self.preferences = Preferences.load()
        apply_theme(theme.DARK if self.preferences.dark else theme.LIGHT)
        self.setWindowTitle(translated(_TITLE))
        self.setAcceptDrops(True)
        self.setMinimumSize(1024, 660)
        self.study_screen: StudyScreen | None = None
        self.outbox = Outbox(self)
        self.start, self.opening = StartScreen(self.outbox), OpeningScreen(self.outbox)
        self._screens = QStackedWidget()
        self._screens.addWidget(self.start)
        self._screens.addWidget(self.opening)
        self.setCentralWidget(self._screens)
        self.menus = Menus(self, MENUS)
        self.language_menu = LanguageMenu(self, self.preferences.language, self._prefer_language)
        self.menus.by_title[VIEW_MENU.title].addMenu(self.language_menu)
        self.start.language_button.setMenu(self.language_menu)
        self._physical_keys = PhysicalKeys(self)
        self.toolbar = Toolbar(self.menus, TOOLS)
        self.toolbar.setEnabled(False)
        self.menuBar().setCornerWidget(self.toolbar)
        self.selection_text = ElidedLabel()
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setContentsMargins(8, 0, 12, 0)
        self.statusBar().addPermanentWidget(self.selection_text)
        self.statusBar().addPermanentWidget(text_label(" " * 5 + tr("? lists the keys"), "muted"))
        self.outbox.announced.connect(self._say)
        self.start.inbox.file_chosen.connect(self.opening.open_path)
        self.start.study_chosen.connect(self.opening.open_path)
        self.start.recording_wanted.connect(self.choose_source)
        self.start.demo_wanted.connect(self.opening.open_demo)
        self.start.guide_wanted.connect(self._show_quick_guide)
        self.opening.began.connect(self._show_opening)
        self.opening.opened.connect(self._show_opened)
        self.opening.abandoned.connect(self.show_start)

    @property
    def session(self) -> Session:
        return self._open_screen.session

    @property
    def strip_panel(self) -> StripPanel:
        return self._open_screen.strip_panel

    @property
    def view(self) -> View | None:
        return self.study_screen.view if self.study_screen else None

    @property
    def _open_screen(self) -> StudyScreen:
        assert self.study_screen, "only actions that need a study come here"
        return self.study_screen

    def choose_source(self, *, ask_details: bool = False) -> None:
        if path := importing.choose_recording(self):
            (self.opening.open_with_details if ask_details else self.opening.open_path)(path)

    def show_start(self) -> None:
        self._close_study()
        self._screens.setCurrentWidget(self.start)

    def show_study(self, study: Study, view: str = FIRST_VIEW) -> None:
        """Show an open study. The window takes it over, and will close it."""
        self.opening.stop()
        self._close_study()
        session = Session(study, self.preferences, self.outbox)
        self.study_screen = screen = StudyScreen(session)
        session.setParent(screen)
        session.announced.connect(self._say)
        session.failed.connect(self._tell)
        session.changed.connect(self._describe_selection)
        session.selection_changed.connect(self._describe_selection)
        screen.view_shown.connect(self._offer_actions)
        screen.menu_wanted.connect(self._show_context_menu)
        self.toolbar.setEnabled(True)
        self._screens.addWidget(screen)
        self._screens.setCurrentWidget(screen)
        screen.show_view(view)
        self._describe_selection()

    def show_record(self, study: Study, position: int) -> None:
        """Show a record of test mode, at the place of one of its errors."""
        self.show_study(study, ScanView.title)
        self.session.move_to(position)
        self.activateWindow()

    def escape(self) -> None:
        if self._screens.currentWidget() is self.opening:
            self.opening.escape()
        elif self.study_screen:
            self.session.range_start = None
            self.session.clear_selection()
        else:
            self.start.search.clear()

    def toggle_theme(self) -> None:
        self._prefer(replace(self.preferences, dark=not self.preferences.dark))

    def calibrate_screen(self) -> None:
        dialogs.calibrate_screen(self, self.preferences, self._prefer)

    def edit_clinic(self) -> None:
        def show_anew() -> None:
            if self.study_screen:
                self.session.appearance_changed.emit()

        dialogs.edit_clinic(self, show_anew)

    def edit_connections(self) -> None:
        dialogs.edit_connections(self, self.start.inbox.restart)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.acceptProposedAction()
            self.opening.open_path(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.start.inbox.stop()
        self.opening.stop()
        self._close_study()

    def _prefer(self, preferences: Preferences) -> None:
        self.preferences = preferences
        apply_theme(theme.DARK if preferences.dark else theme.LIGHT)
        if self.study_screen:
            self.session.set_preferences(preferences)
        else:
            self.start.refresh()
        preferences.save()

    def _prefer_language(self, language: str) -> None:
        self._prefer(replace(self.preferences, language=language))

    def _show_quick_guide(self) -> None:
        show_quick_guide(self)

    def _show_opened(self, study: Study) -> None:
        self.show_study(study)
        navigation.open_at_gravest(self.session)

    def _show_opening(self) -> None:
        self.opening.strips.px_per_mm = self.preferences.px_per_mm
        self._screens.setCurrentWidget(self.opening)
        self._close_study()

    def _close_study(self) -> None:
        if screen := self.study_screen:
            screen.hide()  # a running scan stops, and notes how far it came
            self.study_screen = None
            self._screens.removeWidget(screen)
            screen.deleteLater()
            screen.session.release()
            self.outbox.close_when_sent(screen.session.study)
            self.start.highlight_next(screen.session.study.path)
            self.menus.offer(None)
            self.toolbar.setEnabled(False)
            self.selection_text.clear()
            self.statusBar().clearMessage()

    def _offer_actions(self) -> None:
        self.menus.offer(self.view)

    def _show_context_menu(self, point: QPoint) -> None:
        self.menus.show_context(self.session, point)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(translated(text), _MESSAGE_MS)

    def _tell(self, text: str) -> None:
        messages.tell(self, text)

    def _describe_selection(self) -> None:
        session, selection = self.session, self.session.selection
        parts = [selection.name] if selection.name else []
        if event := selection.event:  # in the list's own words, so that it has one duration
            removed = event.verdict is Verdict.REJECTED
            title = tr("{title} (removed)", title=event.title) if removed else event.title
            self.selection_text.setText(
                tr("Selected: {what}", what=join_text(" · ", (title, event.detail)))
            )
            return
        if selection.span and not selection.name:
            parts.append(lasting(session.recording.clock.seconds(selection.span.length)))
        if len(selection) == 1:
            row = session.rows_of(selection.positions)[0]
            parts.append(tr("1 beat, {letter}", letter=Label(session.beats.label[row]).letter))
        elif len(selection):
            parts.append(translated(beats_text(len(selection))))
        what = join_text(" · ", parts)
        self.selection_text.setText(
            tr("Selected: {what}", what=what) if what else tr("Selected: nothing")
        )


def _dropped_file(data: QMimeData) -> Path | None:
    """The file to open: the header, if the files of a WFDB record are dropped together."""
    paths = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
    return min(paths, key=lambda path: path.suffix != ".hea", default=None)
