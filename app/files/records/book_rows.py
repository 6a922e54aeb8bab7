"""A larder book's rows, as the log keeps them."""

from datetime import date
from functools import lru_cache

from app.files.cells.vocabulary import fold, is_not_known, meaning
from app.files.cells.years import When
from app.files.columns.roles import Layout
from app.files.reading import BookRow
from app.files.records.carcasses import Carcass

_ANIMALS = {"stags": "stag", "hinds": "hind", "calves": "calf"}
_CAUSES = {"cull": "shot", "deaths": "found_dead", "losses": "other"}
_WEIGHED = {"larder": {"gralloched", "gralloch"}, "dressed": {"dressed", "dealer"}}
_LANDS = {
    "woodland": {"woodland", "woodlands", "wood", "woods", "forestry", "plantation"},
    "open_range": {"range", "hill", "moor", "moorland"},
    "agriculture": {"agriculture", "agricultural", "farm", "farmland", "arable", "croft"},
}
_LONGEST_TEXT = 200


class BookRows:
    def __init__(self, layout: Layout) -> None:
        def first(*roles: str) -> int | None:
            return next((field.at for field in layout.having(*roles)), None)

        parts = layout.having("part")
        lands = [field for field in parts if any(map(_land, field.values))]
        places = [f for f in layout.fields if f.said.has("place") or f in parts]
        people = [f for f in layout.fields if {"stalker", "hunter", "who"} & set(f.said.words)]
        self.tag, self.how = first("tag"), first("weighed")
        self.land, self.place, self.who = (
            next((field.at for field in fields), None)
            for fields in (lands, [field for field in places if field not in lands], people)
        )
        self.weighed = _weighed(" ".join(field.heading for field in layout.having("weight")))

    def row(
        self, cells: list[str], day: When | None, carcass: Carcass, kg: float | None
    ) -> BookRow | None:
        if not (day and day.month and day.day and carcass.kind in _ANIMALS):
            return None
        return BookRow(
            date(day.year, day.month, day.day),
            _ANIMALS[carcass.kind],
            _CAUSES[carcass.record],
            carcass.age or None,
            carcass.status == "milk" if carcass.status else None,
            carcass.pregnant,
            round(kg, 2) if kg else None,
            (self.weighed if self.how is None else _weighed(cells[self.how])) if kg else None,
            None if self.tag is None else _text(cells[self.tag]),
            None if self.place is None else _text(cells[self.place]),
            None if self.land is None else _land(cells[self.land]),
            None if self.who is None else _text(cells[self.who]),
        )


@lru_cache(maxsize=1024)
def _weighed(text: str) -> str | None:
    """ "Larder weight" is used for both, so on its own it says nothing."""
    words = set(fold(text).split())
    return (
        "larder"
        if words == {"larder"}
        else next((how for how, said in _WEIGHED.items() if words & said), None)
    )


def _text(cell: str) -> str | None:
    return (
        " ".join(cell.split())[:_LONGEST_TEXT] if len(cell) > 3 or not is_not_known(cell) else None
    )


@lru_cache(maxsize=1024)
def _land(cell: str) -> str | None:
    words = set() if meaning(cell).strange else set(fold(cell).split())
    return next((land for land, said in _LANDS.items() if words & said), None)
