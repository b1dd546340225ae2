"""Actions and menus, from which the menu bar, the shortcuts and the sheet of keys are made."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from workstation.gui.session.session import Session

# On macOS, Qt's Ctrl is the Command key and its Meta is the Control key. Command-H hides a
# program, and Command-M minimises its window.
_ON_MACOS = {"Ctrl+H": "Meta+H", "Ctrl+M": "Meta+M"}


@dataclass(frozen=True)
class Action:
    title: str
    keys: str | tuple[str, ...]
    """As Qt spells them: "Ctrl+P", "Shift+Tab". The first is the one shown; "" is none."""
    run: Callable[[Any], object] = lambda _: None
    """Called with the view that offers the action, or else with the main window."""
    needs_study: bool = True
    checked: Callable[[Any], bool] | None = None
    """For an action that shows a tick in its menu."""
    starts_group: bool = False
    suits: Callable[[Session], object] | None = None
    """Whether a right click offers it for what is selected."""
    choices: tuple["Action", ...] = ()
    """The entries of its submenu, which its key opens."""

    @property
    def all_keys(self) -> tuple[str, ...]:
        keys = (self.keys,) if isinstance(self.keys, str) else self.keys
        own = _ON_MACOS if sys.platform == "darwin" else {}
        return tuple(own.get(key, key) for key in keys if key)


@dataclass(frozen=True)
class Menu:
    title: str
    actions: tuple[Action, ...]

    @property
    def keyed(self) -> tuple[Action, ...]:
        """The actions that have a key, those of submenus too."""
        every = (one for action in self.actions for one in (action, *action.choices))
        return tuple(action for action in every if action.all_keys)
