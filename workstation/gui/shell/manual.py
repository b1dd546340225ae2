"""The pages of docs/, in a window that can stay open beside the study."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QLineEdit, QListWidget, QTextBrowser, QWidget

from workstation.bundled import resource_path
from workstation.gui.style import theme
from workstation.gui.style.controls import button, column, row, text_label
from workstation.language import current_language, tr

FIRST_PAGE = "operator.md"

_QUICK_GUIDE = "quick-guide"
_PICTURE_PX = 720  # fits the window at its narrowest
_CONTENTS_PX = 200


def manual_folder() -> Path:
    """A wheel and the bundle hold the pages among their resources; a checkout has docs/."""
    shipped = resource_path("manual")
    return shipped if shipped.is_dir() else resource_path().parent / "docs"


def quick_guide() -> Path:
    """The quick guide in the window's language, or in English if there is no such page."""
    own = manual_folder() / f"{_QUICK_GUIDE}.{current_language()}.md"
    return own if own.is_file() else manual_folder() / f"{_QUICK_GUIDE}.md"


def show_quick_guide(window: QWidget) -> None:
    show_manual(window).page.show_page(quick_guide())


def show_manual(window: QWidget) -> "Manual":
    """Open the window's one manual, at the place where it was last closed."""
    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()
    manual.activateWindow()
    return manual


class Page(QTextBrowser):
    """Qt reads the Markdown. This adds anchors to headings, space to text and lines to tables."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.document().setDocumentMargin(18)
        self.path = Path()  # `source` lags behind `sourceChanged`
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._arrive)

    def show_page(self, path: Path) -> None:
        self.setSource(QUrl.fromLocalFile(path))

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        file = QUrl(name).toLocalFile() or QUrl(name).path()  # on Windows, `path` gives /C:/...
        picture, ratio = QImage(manual_folder() / file), self.devicePixelRatio()
        if picture.width() > (widest := round(_PICTURE_PX * ratio)):
            picture = picture.scaledToWidth(widest, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle()

    def _follow(self, link: QUrl) -> None:
        """Follow a link to a page of the manual. No other file is opened, and no network used."""
        target = self.source().resolved(link)
        path = Path(target.toLocalFile())
        if path.name == f"{_QUICK_GUIDE}.md":
            self.show_page(quick_guide())
        elif path in manual_folder().glob("*.md"):
            self.setSource(target)

    def _arrive(self, source: QUrl) -> None:
        self.path = Path(source.toLocalFile())
        self._restyle()
        if source.hasFragment():
            self.scrollToAnchor(source.fragment())

    def _restyle(self) -> None:
        whole = QTextCursor(self.document())
        whole.beginEditBlock()
        for block in _blocks(self.document()):
            _restyle_block(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _restyle_table(frame)
        whole.endEditBlock()


class Manual(QWidget):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, Qt.WindowType.Window)
        self.setWindowTitle(tr("Holter workstation manual"))
        self._paths = _pages()
        self.page, self.contents = Page(), QListWidget()
        self.contents.addItems([_title(path) for path in self._paths])
        self.contents.setFixedWidth(_CONTENTS_PX)
        self.contents.setWordWrap(True)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.back = button(tr("Back"), self.page.backward, tip="Alt+Left")
        self.page.backwardAvailable.connect(self.back.setEnabled)
        self.page.sourceChanged.connect(self._mark_page)
        self.search = QLineEdit(placeholderText=tr("Find in the manual (Ctrl+F)"))
        self.outcome = text_label(role="warning")
        self.search.textChanged.connect(self.outcome.clear)
        self.search.returnPressed.connect(self._find_next)
        # stays English: the name of a key
        self.find_button = button(tr("Find next"), self._find_next, tip="Return")
        top = row(self.back, self.search, self.outcome, self.find_button)
        self.setLayout(column(top, row(self.contents, self.page), margin=10))
        QShortcut(QKeySequence("Ctrl+F"), self).activated.connect(self._begin_search)
        QShortcut(QKeySequence("Alt+Left"), self).activated.connect(self.page.backward)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)
        self.setMinimumSize(_CONTENTS_PX + _PICTURE_PX + 100, 400)
        self.resize(self.minimumWidth() + 60, window.height() - 60)
        self.page.show_page(manual_folder() / FIRST_PAGE)
        self.page.setFocus()

    def _turn_to(self, index: int) -> None:
        if index >= 0 and self._paths[index] != self.page.path:
            self.page.show_page(self._paths[index])

    def _mark_page(self) -> None:
        self.contents.setCurrentRow(self._listed_at())

    def _listed_at(self) -> int:
        """The shown page's row; -1 if a link led to the quick guide in another language."""
        return self._paths.index(self.page.path) if self.page.path in self._paths else -1

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _find_next(self) -> None:
        """Search the rest of this page, then the other pages, then this page from its top."""
        text = self.search.text().strip()
        if not text or self.page.find(text):
            return
        after = self._listed_at() + 1
        for path in self._paths[after:] + self._paths[:after]:
            document = QTextDocument()
            document.setMarkdown(path.read_text(encoding="utf-8"))
            if not document.find(text).isNull():
                self.contents.setCurrentRow(self._paths.index(path))
                self.page.setTextCursor(self.page.document().find(text))
                return
        self.outcome.setText(tr("Not in the manual"))


def _pages() -> list[Path]:
    """The operator's page, the quick guide in one language only, and then the rest by title."""
    first = [manual_folder() / FIRST_PAGE, quick_guide()]
    rest = (path for path in manual_folder().glob("*.md") if not path.name.startswith(_QUICK_GUIDE))
    return first + sorted((path for path in rest if path not in first), key=_title)


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _restyle_block(block: QTextBlock) -> None:
    cursor, spacing = QTextCursor(block), block.blockFormat()
    if spacing.headingLevel():
        spacing.setTopMargin(20 if block.position() else 0)
        spacing.setBottomMargin(6)
        cursor.setBlockFormat(spacing)
        anchor = QTextCharFormat()
        anchor.setAnchor(True)
        # Named as GitHub names it, so that one link serves both.
        anchor.setAnchorNames([re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")])
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        cursor.mergeCharFormat(anchor)
    elif not (cursor.currentTable() or spacing.nonBreakableLines()):
        spacing.setTopMargin(4 if block.textList() else 10)
        cursor.setBlockFormat(spacing)
    link = QTextCharFormat()
    link.setForeground(theme.current().accent)
    link.setFontUnderline(True)
    for part in block.textFormats():
        if part.format.anchorHref():
            cursor.setPosition(block.position() + part.start)
            cursor.setPosition(cursor.position() + part.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(link)


def _restyle_table(table: QTextTable) -> None:
    lined = table.format()
    lined.setBorderCollapse(True)
    lined.setBorder(1)
    lined.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    lined.setBorderBrush(theme.current().border)
    lined.setCellPadding(5)
    lined.setTopMargin(6)
    lined.setBottomMargin(10)
    table.setFormat(lined)
