"""Previewing, saving and printing a PDF, for the Report view and for a single strip."""
