"""Raise this whenever the same inputs and seed would give another result: stored ones go stale."""

ENGINE_VERSION = 2
