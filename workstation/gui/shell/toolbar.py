"""Buttons for the commonest actions. They share the menus' row, and take no room from the ECG."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from workstation.gui.session.actions import Action
from workstation.gui.shell.menus import Menus, key_text
from workstation.gui.style.controls import button, row
from workstation.language import tr


class Toolbar(QWidget):
    def __init__(self, menus: Menus, groups: tuple[Mapping[str, Action], ...]) -> None:
        super().__init__()
        self.buttons: dict[str, QPushButton] = {}
        layout = row(spacing=3, margin=2)
        for group in groups:
            for text, action in group.items():
                made = menus.made_of(action)
                tip = tr("{title} ({key})", title=action.title, key=key_text(action.all_keys[0]))
                self.buttons[text] = tool = button(text, made.trigger, tip=tip)
                tool.setProperty("role", "tool")
                tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                if isinstance(choices := made.menu(), QMenu):
                    tool.setMenu(choices)
                    # Qt sends the button no leave event from under its menu.
                    under_mouse = Qt.WidgetAttribute.WA_UnderMouse
                    choices.aboutToHide.connect(partial(tool.setAttribute, under_mouse, False))
                layout.addWidget(tool)
            layout.addSpacing(9)
        self.setLayout(layout)
