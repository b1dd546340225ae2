"""A study becomes a PDF, drawn in millimetres."""
