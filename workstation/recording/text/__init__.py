"""Delimited text from watches, chest straps and spreadsheets."""
