"""The demo patient and the standards' test signals."""
