"""Trains the two networks that work on columns: origins and rhythms."""
