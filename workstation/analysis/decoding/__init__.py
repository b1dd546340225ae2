"""Interprets the time without beats, with the whole recording in view."""
