"""The roles that a column can have, and a table whose columns have them."""

from dataclasses import dataclass
from functools import cached_property

from app.files.cells.vocabulary import KINDS, Meaning, fold, meaning
from app.files.cells.years import When, year_in
from app.files.formats import tidy
from app.files.reading import Column
from app.files.tables.finding import Table, is_figure, letters

CLASSES = {
    "stags": "Stags",
    "hinds": "Hinds",
    "calves": "Calves",
    "antlerless": "Hinds and calves together",
    "unclassified": "Unclassified deer",
    "total": "All deer",
}
RECORDS = {
    "count": "counted",
    "cull": "shot",
    "sample": "in a sample",
    "index": "seen on outings",
    "deaths": "found dead",
    "losses": "lost, as on roads",
}
TALLIES = {
    **{
        f"{record}_{name}": f"{label} {how}"
        for record, how in RECORDS.items()
        for name, label in CLASSES.items()
    },
    "cull_milk_hinds": "Milk hinds shot",
    "cull_yeld_hinds": "Yeld hinds shot",
    **{name: f"{label}, counted or shot as the table says" for name, label in CLASSES.items()},
}
RATIOS = {
    "calves_per_100_hinds": "Calves per 100 hinds",
    "stags_per_100_hinds": "Stags per 100 hinds",
}
# The roles whose cells are the records' own numbers.
FIGURES = (*TALLIES, *RATIOS, "aged", "number", "tidy")
ROLES = {
    "year": "Year or season",
    "date": "Date",
    "month": "Month",
    **TALLIES,
    **RATIOS,
    "effort": "Hours, outings or other effort",
    "aged": "Stags or hinds shot at the age in the heading",
    "timing": "Time of year",
    "count_method": "How the count was made",
    "count_cv": "The count's coefficient of variation",
    "count_unclassified_are": "What the unclassified are",
    "cull_complete": "Whether the season is finished",
    "cull_pregnant_hinds": "Pregnant hinds among those shot",
    "cull_barren_hinds": "Hinds shot that were not pregnant",
    "tidy": "As its heading says",
    "estate": "Estate",
    "part": "Beat or other part, to be added together",
    "species": "Species",
    "class": "Class, or kind of row",
    "tick": "A tick for the class in the heading",
    "is_calf": "Whether it was a calf",
    "number": "Number of deer",
    "age": "Age in years, or age class",
    "age_months": "Age in months",
    "status": "Milk or yeld",
    "pregnant": "Whether she was pregnant",
    "weight": "Larder weight",
    "weighed": "How it was weighed",
    "fate": "Cause of death",
    "remark": "Remarks",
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
    reason: str = ""  # why it is left out
    portion: str = ""  # what tells it from the columns that it is added to
    doubtful: bool = False
    read_as: str = ""  # its role, once the table has said what kind of record it is

    @property
    def said(self) -> Meaning:
        return meaning(self.heading)

    @property
    def record(self) -> str | None:
        """The kind of record, if its role says."""
        return "cull" if self.role == "aged" else split_role(self.role)[0]

    @property
    def name(self) -> str:
        """Its role, less the kind of record."""
        return split_role(self.role)[1]

    @property
    def is_numeric(self) -> bool:
        return sum(map(is_figure, self.values)) * 2 > len(self.values)

    def leave_out(self, reason: str) -> None:
        self.role, self.reason = "ignore", reason

    @property
    def column(self) -> Column:
        unused = self.role in ("", "ignore") and self.is_numeric and not self.doubtful
        why = "You set it aside" if self.chosen else "It is not a record that Hindsight uses"
        return Column(
            key=self.key,
            heading=self.heading or f"Column {letters(self.at)}",
            role=self.role or "ignore",
            examples=list(dict.fromkeys(self.values))[:3],
            reason=self.reason or why * unused,
            doubtful=self.doubtful,
            read_as=self.read_as or self.role or "ignore",
        )


@dataclass
class Layout:
    """A table and the role of each of its columns. `owner` is its part of a whole group."""

    table: Table
    fields: list[Field]
    owner: str = ""

    def having(self, *roles: str) -> list[Field]:
        return [field for field in self.fields if field.role in roles]

    @cached_property
    def titles(self) -> list[Meaning]:
        return [meaning(title) for title in self.table.titles]

    @cached_property
    def kind(self) -> str | None:
        """What its titles say that it holds. A sentence is a note, and says nothing."""
        whens = [field.said for field in self.having("year", "date", "number")]
        for said in [*whens, *(title for title in self.titles if len(title.strange) < 5)]:
            if said.record in ("deaths", "losses"):
                if len(said.strange) < 1 + said.has("surely") and said.kind != "count":
                    return said.record
            elif said.record in ("sample", "index"):
                return said.record
            if said.has(*KINDS):
                return "index" if said.has("sighted") and self.having("effort") else said.kind
        return "cull" if self.having("weight") else None

    @cached_property
    def animals(self) -> str | None:
        named = (title.animals for title in self.titles if len(title.strange) < 3)
        return next((each for each in named if each in ("stags", "hinds", "calves")), None)

    @cached_property
    def species(self) -> str | None:
        return next((t.species for t in self.titles if t.species and len(t.strange) < 4), None)

    @cached_property
    def portion(self) -> str:
        """Such as "woodland", where the title makes it one part of a cull."""
        named = (t for t in self.titles if t.has("portion") and not (t.strange or t.has("total")))
        return self.owner or next((" ".join(title.words) for title in named), "")

    @cached_property
    def year(self) -> When | None:
        return next(filter(None, map(year_in, self.table.titles)), None)

    @cached_property
    def is_model(self) -> bool:
        """Whether it works a herd forward, so that its summer herds and deaths were never seen."""
        labels = {value for field in self.having("class") for value in field.values}
        said = [*(field.said for field in self.fields), *map(meaning, labels)]
        summer = [
            each
            for each in said
            if each.has("summer") and (each.has("population") or "herd" in each.words)
        ]
        stepped = summer and any(each.kind == "cull" for each in said)
        return bool(stepped) or any(each.has("model") for each in (*self.titles, *said))

    @property
    def is_larder(self) -> bool:
        """One row a carcass."""
        if self.having(*TALLIES, *RATIOS, "aged", "tidy"):
            return False
        if self.having("number") and not self.having("weight", "tag"):
            return False
        described = self.animals and self.having("age", "weight", "tag")
        return bool(self.having("class", "tick") or described)

    @property
    def is_aside(self) -> bool:
        """Whether it is titled as what was planned."""
        titles = (self.titles[0], self.titles[-1])
        return any(
            t.has("planned") and not t.has("with", "actual") and len(t.words) < 6 for t in titles
        )

    @property
    def is_records(self) -> bool:
        dated = self.having("year", "date") or self.year
        return bool(dated and (self.is_larder or self.having(*FIGURES)))

    @property
    def could_be_records(self) -> bool:
        """If someone said what its columns of numbers hold."""
        unplaced = any(field.heading and field.is_numeric for field in self.having(""))
        return unplaced and bool(self.having("year", "date"))


def split_role(role: str) -> tuple[str | None, str]:
    record, _, name = role.partition("_")
    return (record, name) if role in TALLIES and name else (None, role)


def tidy_name(heading: str) -> str | None:
    """An observation's column is tidy only if it is written as one: "Sample hinds" is not."""
    if tidy.is_column(exact := heading.strip().lower()):
        return exact
    name = "_".join(fold(heading).split())
    return name if name in tidy.COLUMNS or tidy.AGED.fullmatch(name) else None
