"""Spreadsheets in and out. `reader` names the stages."""

import simcore.forwards  # noqa: F401 - keeps the released paths of these modules
