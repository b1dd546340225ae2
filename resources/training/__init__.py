"""Trains the shipped models. It is not part of the wheel; docs/development.md has the commands."""
