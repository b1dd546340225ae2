"""The standards' comparisons of a test annotation file with the reference."""
