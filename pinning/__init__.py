"""Keeping what a release stored and offered, for `tests/released` to hold later code to."""
