"""Stage 5: what was read, against the file's own totals, for sense, and for what is unused."""
