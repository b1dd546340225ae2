"""DICOM, as a client only: the worklist, and reports as Encapsulated PDF."""
