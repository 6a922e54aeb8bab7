"""The roles that a column can have, and a table whose columns have them."""

from dataclasses import dataclass
from functools import cached_property

from app.files.cells.vocabulary import KINDS, Meaning, fold, meaning
from app.files.cells.years import When, year_in
from app.files.formats import tidy
from app.files.reading import Column
from app.files.tables.finding import Table, is_figure, letters

_CLASSES = {
    "stags": "Stags",
    "hinds": "Hinds",
    "calves": "Calves",
    "unclassified": "Unclassified deer",
    "total": "All deer",
}
TALLIES = {
    **{f"count_{name}": f"{label} counted" for name, label in _CLASSES.items()},
    **{f"cull_{name}": f"{label} shot" for name, label in _CLASSES.items()},
    "cull_milk_hinds": "Milk hinds shot",
    "cull_yeld_hinds": "Yeld hinds shot",
    **{name: f"{label}, counted or shot as the table says" for name, label in _CLASSES.items()},
}
ROLES = {
    "year": "Year or season",
    "date": "Date",
    "month": "Month",
    **TALLIES,
    "aged": "Stags or hinds shot at the age in the heading",
    "timing": "Spring or summer count",
    "count_cv": "The count's coefficient of variation",
    "estate": "Estate",
    "part": "Beat or other part, to be added together",
    "species": "Species",
    "class": "Sex or class, or whether counted or shot",
    "number": "Number of deer",
    "age": "Age in years, or age class",
    "age_months": "Age in months",
    "status": "Milk or yeld",
    "weight": "Larder weight",
    "fate": "Cause of death",
    "tag": "Tag number",
    "ignore": "Not used",
}


@dataclass
class Field:
    """A column. `role` is empty where nothing in it could be placed."""

    at: int
    key: str
    heading: str
    role: str
    values: list[str]
    chosen: bool = False

    @property
    def said(self) -> Meaning:
        return meaning(self.heading)

    @property
    def is_numeric(self) -> bool:
        return sum(map(is_figure, self.values)) * 2 > len(self.values)

    @property
    def column(self) -> Column:
        examples = list(dict.fromkeys(self.values))[:3]
        heading = self.heading or f"Column {letters(self.at)}"
        return Column(key=self.key, heading=heading, role=self.role or "ignore", examples=examples)


@dataclass
class Layout:
    """A table and the role of each of its columns."""

    table: Table
    fields: list[Field]

    def having(self, *roles: str) -> list[Field]:
        return [field for field in self.fields if field.role in roles]

    @cached_property
    def titles(self) -> list[Meaning]:
        return [meaning(title) for title in self.table.titles]

    @cached_property
    def kind(self) -> str | None:
        """What its titles say that it holds. A sentence is a note, and says nothing."""
        whens = [field.said for field in self.having("year", "date", "number")]
        said = [*whens, *(title for title in self.titles if len(title.strange) < 5)]
        otherwise = "cull" if self.having("weight") else None
        return next((each.kind for each in said if each.has(*KINDS)), otherwise)

    @cached_property
    def animals(self) -> str | None:
        named = (title.animals for title in self.titles if len(title.strange) < 3)
        return next((each for each in named if each in ("stags", "hinds", "calves")), None)

    @cached_property
    def species(self) -> str | None:
        return next((t.species for t in self.titles if t.species and len(t.strange) < 4), None)

    @cached_property
    def year(self) -> When | None:
        return next(filter(None, map(year_in, self.table.titles)), None)

    @property
    def is_larder(self) -> bool:
        """One row a carcass."""
        if self.having(*TALLIES, "aged") or (self.having("number") and not self.having("weight")):
            return False
        return bool(self.having("class") or (self.animals and self.having("age", "weight", "tag")))

    @property
    def is_aside(self) -> bool:
        """Whether it is titled as what was planned, or as what died otherwise."""
        titles = (self.titles[0], self.titles[-1])
        return any(
            t.has("planned", "dead") and not t.has("with") and len(t.words) < 6 for t in titles
        )

    @property
    def is_records(self) -> bool:
        dated = self.having("year", "date") or self.year
        return bool(dated and (self.is_larder or self.having(*TALLIES, "aged", "number")))


def tidy_name(heading: str) -> str | None:
    name = "_".join(fold(heading).split())
    return name if tidy.is_column(name) else None
