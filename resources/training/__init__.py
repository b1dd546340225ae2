"""Trains the shipped models. It is not part of the wheel; docs/training.md has the commands."""
