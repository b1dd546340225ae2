"""The report's tables as plain text, so that the PDF and the window show the very same figures."""
