"""The eight views, a folder each. None imports another."""
