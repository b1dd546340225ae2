"""Groups beats by the shape of their QRS: first within a chunk, then across the recording."""
