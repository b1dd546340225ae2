"""Decides what can be read, lead by lead, and what a stretch without beats means."""
