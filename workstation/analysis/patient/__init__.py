"""Learns the patient's beat shapes from the whole recording."""
