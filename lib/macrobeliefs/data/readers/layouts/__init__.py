"""Where the dates, names and keys of a table stand."""
