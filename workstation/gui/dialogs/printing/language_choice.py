"""The choice of the language that documents, and the draft conclusion, are written in."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt

from workstation.gui.dialogs.form import ChoiceField
from workstation.gui.session.preferences import paper_language, remember_paper_language
from workstation.gui.session.session import Session
from workstation.language import languages, own_name, tr


class LanguageChoice(ChoiceField):
    """Offers every language that has a catalogue. A choice is remembered, and the views follow."""

    def __init__(self, session: Session, on_change: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._on_change = session, on_change
        self._codes = languages()
        self.addItems([own_name(code) for code in self._codes])
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("Language of the printout"))
        self.setToolTip(tr("The language of what is printed, and of the draft conclusion"))
        self.refresh()
        self.currentIndexChanged.connect(self._chosen)

    @property
    def value(self) -> str:
        """The language's code, such as "ru"."""
        return self._codes[self.currentIndex()]

    def choose(self, language: str) -> None:
        self.setCurrentIndex(self._codes.index(language))

    def refresh(self, signed_in: str = "") -> None:
        """Show the remembered language, or else that of a signed report, which cannot change."""
        shown = signed_in if signed_in in self._codes else paper_language()
        with QSignalBlocker(self):
            self.choose(shown)
        self.setEnabled(not signed_in)

    def _chosen(self) -> None:
        try:
            remember_paper_language(self.value)
        finally:  # even if it cannot be remembered, the document follows what is shown here
            self._on_change()
        self._session.appearance_changed.emit()
