"""What the general model assumes of each species. docs/models.md gives the sources."""

import re
from typing import NamedTuple

from simcore.base.words import Words
from simcore.errors import InputError, quoted


class Species(NamedTuple):
    """Young are those reared to autumn, for each female. Survival is for a winter, unhunted."""

    words: Words
    litter: int
    young_per_adult: float
    young_per_yearling: float
    calf_survival: float
    hind_survival: float
    stag_survival: float
    heaviest_kg: float  # well past any real one, to catch a slip


_BUCKS = Words("bucks", "does", "fawns", "buck", "doe", "fawn")
_BULLS = Words("bulls", "cows", "calves", "bull", "cow", "calf")

SPECIES = {
    "red deer": Species(Words(), 1, 0.75, 0.3, 0.85, 0.93, 0.90, 350),
    "roe": Species(_BUCKS._replace(calves="kids", calf="kid"), 2, 1.1, 0.9, 0.75, 0.90, 0.85, 50),
    "sika": Species(Words(), 1, 0.76, 0.65, 0.85, 0.92, 0.90, 150),
    "fallow": Species(_BUCKS, 1, 0.72, 0.6, 0.85, 0.93, 0.90, 150),
    "white-tailed deer": Species(_BUCKS, 2, 1.2, 0.6, 0.80, 0.85, 0.85, 250),
    "reindeer": Species(_BULLS._replace(total="reindeer"), 1, 0.68, 0.25, 0.85, 0.92, 0.88, 350),
    "moose": Species(_BULLS._replace(total="moose"), 2, 0.9, 0.35, 0.85, 0.95, 0.93, 900),
    "elk": Species(_BULLS._replace(total="elk"), 1, 0.65, 0.25, 0.88, 0.93, 0.90, 650),
}


def species_named(name: str) -> str:
    """The key in `SPECIES`, however it is spaced, and with or without "deer"."""

    def bare(text: str) -> str:
        return re.sub(r"[^a-z]|deer$", "", text.strip().lower())

    for key in SPECIES:
        if bare(key) == bare(name):
            return key
    raise InputError(
        f"There is no species {quoted(name)}. Choose from {', '.join(SPECIES)}", "preset"
    )
