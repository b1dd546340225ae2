"""`StripStyle` and `DisclosureStyle` take a `DisplayFilter`, which programs import from here."""

from workstation.study.display import DisplayFilter

__all__ = ["DisplayFilter"]
