"""Puts the window into its language at the start, and offers the others in a menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator
from PySide6.QtGui import QActionGroup, QIcon
from PySide6.QtWidgets import QMenu, QWidget

from workstation.bundled import resource_path
from workstation.gui.widgets import messages
from workstation.language import (
    ENGLISH,
    Text,
    languages,
    own_name,
    set_default_language,
    system_language,
    tr,
    translated,
)

_TITLE = Text("Language", context="of the window")
_AT_NEXT_START = Text("The window will be in this language the next time you start the program.")


class _QtWords(QTranslator):
    """Qt's own translations, but for the names of keys, which stay as keyboards print them."""

    def translate(
        self, context: str, source: str, /, disambiguation: str | None = None, n: int = -1
    ) -> str:
        if context == "QShortcut":
            return source
        own = super().translate(context, source, disambiguation, n)
        # Some of Qt's translations date from before a label got its underlined letter.
        return (
            own or super().translate(context, source.replace("&", ""), disambiguation, n) or source
        )


def window_language(preferred: str) -> str:
    """The preferred language, or the system's if none is preferred."""
    return preferred or system_language(QLocale.system().uiLanguages())


def start_in(language: str) -> None:
    """Set the language of our text, of Qt's own buttons and dialogs, and of number fields.

    Call it before any widget is made. English leaves Qt as it is.
    """
    set_default_language(language)
    if language == ENGLISH:
        return
    locale, translator = QLocale(language), _QtWords(QCoreApplication.instance())
    QLocale.setDefault(locale)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if translator.load(locale, "qtbase", "_", folder):
        QCoreApplication.installTranslator(translator)


class LanguageMenu(QMenu):
    """`on_chosen` is given a language's code, or "" for the system's.

    A globe and the English word mark it for someone who cannot read the window's language.
    """

    def __init__(self, window: QWidget, preferred: str, on_chosen: Callable[[str], object]) -> None:
        super().__init__(" / ".join(dict.fromkeys((translated(_TITLE), _TITLE.english))), window)
        self.setIcon(QIcon(str(resource_path("icons", "globe.svg"))))
        self._preferred, self._on_chosen = preferred, on_chosen
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        """Only when it is first opened, as the names need Babel, which is slow to import."""
        if not self.isEmpty():
            return
        group = QActionGroup(self)
        names = {"": tr("System", context="language")} | {one: own_name(one) for one in languages()}
        for code, name in names.items():
            action = group.addAction(self.addAction(name))
            action.setCheckable(True)
            action.setChecked(code == self._preferred)
            action.triggered.connect(partial(self._choose, code))

    def _choose(self, code: str) -> None:
        self._on_chosen(code)
        messages.tell(self.parentWidget(), translated(_AT_NEXT_START, window_language(code)))
