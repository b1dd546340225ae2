"""A folder whose recordings are analysed into the list of studies. Its files are only read."""
