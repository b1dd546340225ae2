"""Applies a theme to Qt's own widgets: fonts, palette and style sheet."""

from string import Template

from PySide6.QtGui import QColor, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from workstation.bundled import resource_path
from workstation.gui.style import theme
from workstation.paper import font_files

_SHEET = Template("""
QLabel[role="title"] { font-size: 19px; font-weight: 600; }
QLabel[role="display"] { font-size: 28px; font-weight: 600; }
QLabel[role="figure"] { font-size: 22px; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="warning"] { color: $warning; }
QLabel[role="key"] { color: $text; background: $window; border: 1px solid $border;
    border-radius: 4px; padding: 0 5px; font-size: 12px; font-weight: 600; }
QFrame[role="panel"] { background: $panel; border: 1px solid $border; border-radius: 8px; }
QFrame[role="bar"] { background: $panel; border: none; border-bottom: 1px solid $border; }
QFrame[role="alert"] { background: $danger_wash; border: 1px solid $danger; border-radius: 6px; }
QLabel[role="alert"] { color: $danger; font-weight: 600; border: none; }
QToolTip { color: $text; background: $panel; border: 1px solid $border; padding: 4px 6px; }

QPushButton { background: $panel; border: 1px solid $border; border-radius: 6px;
    padding: 4px 12px; outline: none; }
QPushButton:hover { background: $hover; }
QPushButton:pressed, QPushButton:checked { background: $wash; color: $accent; }
QPushButton:focus { border-color: $accent; }
QPushButton:disabled { color: $disabled; background: transparent; }
QPushButton::menu-indicator { image: url("$icons/chevron-down.svg"); width: 12px; height: 12px;
    subcontrol-position: right center; right: 5px; }
QPushButton[role="menu"] { padding: 4px 19px 4px 2px; color: $muted;
    border-color: transparent; background: transparent; }
QPushButton[role="toggle"] { padding: 4px 9px; color: $muted; }
QPushButton[role="toggle"]:checked { color: $accent; border-color: $wash; }
QPushButton[role="primary"], QPushButton:default { background: $accent; color: $panel;
    border-color: $accent; font-weight: 600; }
QPushButton[role="primary"]:hover, QPushButton:default:hover { background: $accent_hover; }
QPushButton[role="primary"]:focus, QPushButton:default:focus { border-color: $text; }
QPushButton[role="primary"]:disabled, QPushButton:default:disabled { background: $border;
    border-color: $border; color: $disabled; }
QPushButton[role="tool"] { padding: 1px 8px; }
QPushButton[role="tool"]::menu-indicator { image: none; width: 0; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QDialogButtonBox QPushButton { min-width: 64px; padding: 5px 12px; }
QPushButton[role="pill"] { border: none; border-radius: 10px; padding: 2px 10px; font-size: 13px;
    font-weight: 600; color: $muted; background: $hover; }
QPushButton[tone="warning"] { color: $warning; background: $warning_wash; }
QPushButton[tone="danger"] { color: $danger; background: $danger_wash; }
QPushButton[tone="good"] { color: $good; background: $good_wash; }
QPushButton[tone="accent"] { color: $accent; background: $wash; }
QFrame[role="choice"] { background: $panel; border: 1px solid $border; border-radius: 6px; }
QFrame[role="choice"] QPushButton { border: 1px solid transparent; border-radius: 4px;
    padding: 1px 7px; color: $muted; background: transparent; }
QFrame[role="choice"] QPushButton:hover { color: $text; }
QFrame[role="choice"] QPushButton:checked { color: $accent; background: $wash; }
QFrame[role="choice"] QPushButton:focus { border-color: $accent; }

QLineEdit, QPlainTextEdit, QTextEdit, QComboBox, QAbstractSpinBox { background: $panel;
    border: 1px solid $border; border-radius: 6px; padding: 3px 6px;
    selection-background-color: $accent; selection-color: $panel; }
QLineEdit:focus, QPlainTextEdit:focus, QTextEdit:focus, QComboBox:focus, QAbstractSpinBox:focus {
    border-color: $accent; }
QLineEdit:disabled, QComboBox:disabled, QAbstractSpinBox:disabled { color: $disabled;
    background: transparent; }
QComboBox { padding: 4px 8px; combobox-popup: 0; }
QComboBox[tone="warning"] { color: $warning; background: $warning_wash; }
QComboBox::drop-down { border: none; width: 20px; }
QComboBox::down-arrow, QAbstractSpinBox::down-arrow { image: url("$icons/chevron-down.svg");
    width: 12px; height: 12px; }
QAbstractSpinBox::up-arrow { image: url("$icons/chevron-up.svg"); width: 12px; height: 12px; }
QAbstractSpinBox::up-button, QAbstractSpinBox::down-button { border: none; width: 18px; }
QCheckBox { spacing: 7px; }
QCheckBox::indicator { width: 14px; height: 14px; border: 1px solid $disabled;
    border-radius: 4px; background: $panel; }
QCheckBox::indicator:checked { background: $accent; border-color: $accent;
    image: url("$icons/tick-$name.svg"); }

QMenuBar { background: $panel; padding: 1px 6px 0 6px; }
QMenuBar::item { padding: 3px 9px; border-radius: 4px; color: $muted; background: transparent; }
QMenuBar::item:selected { background: $hover; color: $text; }
QMenu { background: $panel; border: 1px solid $border; padding: 5px; }
QMenu::item { padding: 4px 20px 4px 12px; border-radius: 4px; }
QMenu::item:selected { background: $wash; }
QMenu::item:disabled { color: $disabled; }
QMenu::separator { height: 1px; background: $border; margin: 4px 8px; }
QStatusBar { color: $muted; font-size: 13px; }
QStatusBar::item { border: none; }
QTabWidget::pane { border: none; border-top: 1px solid $border; }
QTabBar { qproperty-drawBase: 0; outline: none; }
QTabBar::tab { padding: 6px 13px; color: $muted; border-bottom: 2px solid transparent;
    font-weight: 600; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $accent; border-bottom-color: $accent; }
QSplitter::handle { background: transparent; }

QAbstractItemView { background: $panel; border: none; outline: none; gridline-color: $border;
    selection-background-color: $wash; selection-color: $text; }
QTreeView::item, QListView::item { padding: 3px 4px; border: none; }
QTreeView::item:selected, QListView::item:selected { background: $wash; color: $text; }
QHeaderView { background: $panel; }
QHeaderView::section { background: $panel; color: $muted; border: none; padding: 4px 7px;
    border-bottom: 1px solid $border; font-size: 13px; font-weight: 600; }
QScrollArea { border: none; }
QScrollBar { background: transparent; border: none; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: $thumb; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QProgressBar { background: $border; border: none; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
""")


def apply_theme(chosen: theme.Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if not application.styleSheet():
        _load_fonts_and_icon(application)
    elif chosen is theme.current():
        return
    theme.choose(chosen)
    application.setPalette(_palette(chosen))
    application.setStyleSheet(_sheet(chosen))


def _load_fonts_and_icon(application: QApplication) -> None:
    for name in (font_files.REGULAR, font_files.BOLD):
        QFontDatabase.addApplicationFont(str(font_files.font_file(name)))
    # SC has the usual traditional and Japanese characters too.
    for path in font_files.fallback_files(("SC", "KR")):
        # Given a path, Qt finds only the thinnest weight of a variable font.
        QFontDatabase.addApplicationFontFromData(path.read_bytes())
    application.setStyle("Fusion")  # stays English: Qt's name for it
    application.setFont(theme.font())
    application.setWindowIcon(QIcon(str(resource_path("icons", "holter.svg"))))


def _palette(colours: theme.Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(colours.panel, colours.window)
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), colours.text),
        ((role.Base, role.Button, role.ToolTipBase, role.HighlightedText), colours.panel),
        ((role.Window, role.AlternateBase), colours.window),
        ((role.Highlight, role.Link, role.Accent), colours.accent),
        ((role.PlaceholderText,), colours.muted),
    ):
        for one in roles:
            palette.setColor(one, colour)
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, _disabled(colours))
    return palette


def _disabled(colours: theme.Theme) -> QColor:
    return theme.blended(colours.muted, colours.panel, 0.6)


def _sheet(colours: theme.Theme) -> str:
    named = {name: value for name, value in vars(colours).items() if isinstance(value, QColor)}
    for tone in ("warning", "danger", "good"):
        named[f"{tone}_wash"] = theme.blended(named[tone], colours.panel, 0.13)
    named["wash"] = theme.blended(colours.accent, colours.panel, 0.15)
    named["hover"] = theme.blended(colours.muted, colours.panel, 0.1)
    named["thumb"] = theme.blended(colours.muted, colours.panel, 0.35)
    named["accent_hover"] = theme.blended(colours.accent, colours.text, 0.8)
    named["disabled"] = _disabled(colours)
    return _SHEET.substitute(
        {name: colour.name() for name, colour in named.items()},
        icons=resource_path("icons").as_posix(),
        name="dark" if colours.dark else "light",
    )
