"""The report's tables as `Text`, so that the PDF and the window show the same figures."""
