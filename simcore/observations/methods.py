"""The ways of counting, and what is assumed of each. docs/calibration.md gives the reasons."""

from typing import Literal, NamedTuple

CountMethod = Literal[
    "helicopter", "foot", "drone", "vantage", "spotlight", "transect", "dung", "camera"
]


class Assumed(NamedTuple):
    """A share seen with its spread on the logit scale, and the CV of one class."""

    seen: float
    spread: float
    cv: float
    from_the_ground: bool = False  # and so liable to take calves for hinds


# The last three estimate the whole herd, and their CV is that of the whole.
_ON_THE_HILL = {
    "helicopter": Assumed(0.93, 0.5, 0.06),
    "foot": Assumed(0.78, 0.7, 0.14, from_the_ground=True),
    "drone": Assumed(0.83, 0.5, 0.14),
    "vantage": Assumed(0.65, 0.8, 0.2, from_the_ground=True),
    "spotlight": Assumed(0.41, 0.5, 0.2, from_the_ground=True),
    "transect": Assumed(1, 0, 0.2),
    "dung": Assumed(1, 0, 0.2),
    "camera": Assumed(1, 0, 0.45),
}
_IN_COVER = {"helicopter": Assumed(0.8, 0.8, 0.12), "foot": Assumed(0.72, 0.8, 0.16, True)}


def assumed(method: str, open_hill: bool = True) -> Assumed:
    return (_ON_THE_HILL if open_hill else _ON_THE_HILL | _IN_COVER)[method]
