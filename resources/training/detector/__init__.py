"""Trains the beat detector."""
