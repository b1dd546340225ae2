"""Edits the thresholds of the findings. The fields are built from the table `SETTINGS`."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QScrollArea,
    QWidget,
)

from workstation.gui.dialogs.form import Form, choice_field, number_field
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Panel, column, text_label
from workstation.language import Text, join_text, tr, translated
from workstation.study import Settings, edits
from workstation.study.clinic import Clinic
from workstation.study.settings import SETTINGS, Setting


class SettingFields:
    """One input per setting."""

    def __init__(self, settings: Settings, shown: Iterable[Setting]) -> None:
        self._settings = settings
        self.inputs = {setting.key: _input(setting) for setting in shown}
        self._shown = [setting for setting in SETTINGS if setting.key in self.inputs]
        self.show(settings)

    def show(self, settings: Settings) -> None:
        for setting in self._shown:
            field, value = self.inputs[setting.key], getattr(settings, setting.key)
            if isinstance(field, QComboBox):
                field.setCurrentIndex(list(setting.choices).index(value))
            else:
                field.setValue(value)

    def entered(self) -> Settings:
        """The settings as entered. Raises `HolterError` for values that contradict each other."""
        values = {}
        for setting in self._shown:
            field = self.inputs[setting.key]
            if isinstance(field, QComboBox):
                values[setting.key] = list(setting.choices)[field.currentIndex()]
            else:
                values[setting.key] = field.value()
        return replace(self._settings, **values)

    def save(self, session: Session) -> None:
        if (entered := self.entered()) != session.review.settings:
            session.study.apply(edits.SetSettings(entered))


def _input(setting: Setting) -> QComboBox | QDoubleSpinBox:
    field: QComboBox | QDoubleSpinBox
    if setting.choices:
        field = choice_field(setting.choices.values())
    else:
        decimals = max(0, -int(Decimal(f"{setting.step:g}").as_tuple().exponent))
        low, high = setting.low, setting.high
        field = number_field(low, low, high, setting.step, setting.unit, decimals)
    field.setAccessibleName(translated(setting.name))
    field.setObjectName(setting.key)
    return field


def edit_settings(parent: QWidget, session: Session) -> None:
    """Edit the study's settings and, if asked, make them the clinic's too."""
    fields = SettingFields(session.review.settings, SETTINGS)
    note = Text("They belong to this study, take effect at once, and are printed in its report.")
    for_clinic = QCheckBox(tr("Start the clinic's new studies with these settings too"))

    def save() -> None:
        fields.save(session)
        if for_clinic.isChecked():
            replace(Clinic.load(), settings=fields.entered()).save()

    form = Form(parent, Text("Settings"), save, note=note, refusal=session.study.refusal)
    groups = column()
    for group in dict.fromkeys(setting.group for setting in SETTINGS):
        panel, grid = Panel(group, margin=14), QGridLayout()
        grid.setHorizontalSpacing(16)
        grid.setColumnMinimumWidth(0, 210)
        grid.setColumnMinimumWidth(1, 130)
        grid.setColumnStretch(2, 1)
        for line, setting in enumerate(s for s in SETTINGS if s.group == group):
            default = translated(setting.text(Settings())).replace(" ", "\N{NO-BREAK SPACE}")
            effect = join_text(" ", (setting.effect, Text("Default: {value}.", value=default)))
            grid.addWidget(text_label(setting.name, wrap=True), line, 0)
            grid.addWidget(fields.inputs[setting.key], line, 1)
            grid.addWidget(text_label(effect, "muted", wrap=True), line, 2)
        panel.body.addLayout(grid)
        groups.addWidget(panel)
    sheet, scroller = QWidget(), QScrollArea(widgetResizable=True)
    sheet.setLayout(groups)
    scroller.setWidget(sheet)
    scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    form.body.addWidget(scroller)
    form.body.addWidget(for_clinic)
    form.add_button(Text("The clinic's"), lambda: fields.show(Clinic.load().settings))
    form.add_button(Text("Defaults"), lambda: fields.show(Settings()))
    form.resize(940, min(parent.height() - 40, 860))
    form.open()
