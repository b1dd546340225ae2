"""PDFium may be used by one thread at a time, whatever the document."""

import threading

PDFIUM = threading.Lock()
