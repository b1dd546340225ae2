"""Test mode: comparators, statistics and the evaluation report."""
