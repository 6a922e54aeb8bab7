"""The names of a species' animals."""

from typing import NamedTuple


class Words(NamedTuple):
    """What a species' males, females and young are called."""

    stags: str = "stags"
    hinds: str = "hinds"
    calves: str = "calves"
    stag: str = "stag"
    hind: str = "hind"
    calf: str = "calf"
    total: str = "deer"

    def of(self, group: str, number: int = 2) -> str:
        """The words for a key such as `hinds`, `milk_hinds` or `stags_5_plus`."""
        if number == 1:
            group = {"stags": "stag", "hinds": "hind", "calves": "calf"}.get(group, group)
        parts = group.replace("_5_plus", "_aged 5 or more").split("_")
        return " ".join(self._asdict().get(part, part) for part in parts)
