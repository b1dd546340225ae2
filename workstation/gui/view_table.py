"""The views, in the order of their tabs and of Ctrl+1 to Ctrl+8."""

import importlib
import importlib.util

from workstation.gui.view import View


def _view(title: str) -> type[View]:
    module = f"workstation.gui.{title.lower()}"
    found = importlib.util.find_spec(module) and importlib.import_module(module)
    return getattr(found, f"{title}View", type(title, (View,), {"title": title}))


VIEWS = tuple(
    map(_view, ("Summary", "Templates", "Scan", "Page", "Events", "Rhythm", "Trends", "Report"))
)
