"""The `holter` command."""

from workstation.cli.app import main

__all__ = ["main"]
