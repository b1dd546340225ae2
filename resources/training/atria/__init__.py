"""Trains the network that watches the atria."""
