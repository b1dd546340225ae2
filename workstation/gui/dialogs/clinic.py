"""The clinic's letterhead and time zone, and the sections of its reports."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, choice_field, text_box
from workstation.gui.style.controls import check_box, text_label
from workstation.gui.widgets.messages import tell
from workstation.language import Text, tr
from workstation.recording.zones import zone_names, zone_of_this_computer
from workstation.study.clinic import Clinic
from workstation.study.report_layout import ReportLayout, Section

_LOGO_PX = (250, 65)


def edit_clinic(parent: QWidget, on_saved: Callable[[], object]) -> None:
    """Edit the clinic's name, address, logo and time zone."""
    try:
        chosen = Clinic.load()
    except HolterError as error:
        tell(parent, str(error))
        return
    name, address, logo = QLineEdit(chosen.name), text_box(chosen.address), text_label(role="muted")
    logo.setFixedHeight(_LOGO_PX[1])
    zone = choice_field(zone_names())
    own_zone = zone_of_this_computer() or Text("none", context="time zone")
    zone.insertItem(0, tr("As on this computer: {name}", name=own_zone))
    zone.setCurrentIndex(max(0, zone.findText(chosen.time_zone)))
    zone.setToolTip(
        tr("For new studies whose recording gives none. It says when the clocks change.")
    )

    def save() -> None:
        texts = name.text().strip(), address.toPlainText().strip()
        zoned = Clinic.load().with_time_zone(zone.currentText() if zone.currentIndex() else "")
        replace(zoned, name=texts[0], address=texts[1], logo_png=chosen.logo_png).save()
        on_saved()

    def show_logo() -> None:
        logo.setText(tr("None", context="logo"))
        if (picture := QPixmap()).loadFromData(chosen.logo):
            keep, smooth = (
                Qt.AspectRatioMode.KeepAspectRatio,
                Qt.TransformationMode.SmoothTransformation,
            )
            logo.setPixmap(picture.scaled(*_LOGO_PX, keep, smooth))

    def take_logo(path: Path | None) -> None:
        nonlocal chosen
        try:
            chosen = chosen.with_logo(path)
        except HolterError as error:
            form.complain(str(error))
        show_logo()

    def choose_logo() -> None:
        kinds = f"{tr('Pictures')} (*.png *.jpg *.jpeg)"
        if path := QFileDialog.getOpenFileName(form, tr("Logo"), "", kinds)[0]:
            take_logo(Path(path))

    note = Text("They apply from now on. A signed report stays as it was.")
    form = Form(parent, Text("Clinic"), save, note=note, width=560)
    form.add_fields(
        {
            Text("Name", context="of a thing"): name,
            Text("Address"): address,
            Text("Logo"): logo,
            Text("Time zone"): zone,
        }
    )
    form.add_button(Text("No logo"), lambda: take_logo(None))
    form.add_button(Text("Choose a logo…"), choose_logo)
    show_logo()
    form.open()


def choose_sections(
    parent: QWidget,
    layout: ReportLayout,
    saved_as: str,
    on_chosen: Callable[[ReportLayout], object],
) -> None:
    """Ask which sections the report has. `saved_as` names the layout, if the clinic saved it."""
    boxes = {section: check_box(section.title) for section in Section}
    name = QLineEdit(saved_as, placeholderText=tr("Empty, to use them this once"))

    def save() -> None:
        chosen = ReportLayout(tuple(section for section, box in boxes.items() if box.isChecked()))
        if name.text().strip():
            Clinic.load().with_layout(name.text(), chosen).save()
        on_chosen(chosen)

    def forget() -> None:
        Clinic.load().with_layout(saved_as, None).save()
        on_chosen(layout)
        form.reject()

    form = Form(
        parent,
        Text("Sections of the report"),
        save,
        verb=Text("Use", context="button"),
        note=Text("Page one always prints."),
    )
    for section, box in boxes.items():
        box.setChecked(section in layout.sections)
        form.body.addWidget(box)
    form.add_fields({Text("Save as"): name})
    if saved_as:
        form.add_button(Text("Forget this layout"), forget)
    form.open()
