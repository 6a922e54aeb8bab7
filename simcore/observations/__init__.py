"""Anything seen of the herd: a file for each kind."""
