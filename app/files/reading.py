"""What the reader is told about a file, and what it made of it."""

from datetime import date
from typing import NamedTuple

from pydantic import BaseModel, Field, PrivateAttr

from simcore import Records
from simcore.base.fields import Input, Text
from simcore.errors import Notice


class Choices(Input):
    """What the user has settled."""

    estate: Text | None = Field(None, description="Which estate, where the file holds several")
    species: Text | None = Field(None, description="Which species, likewise")
    kind: Text | None = Field(None, description="counts or culls, where the file does not say")
    columns: dict[Text, Text] = Field(default_factory=dict, description="A role for a column's key")
    words: dict[Text, Text] = Field(default_factory=dict, description="What a cell's word means")
    answers: dict[Text, Text] = Field(
        default_factory=dict, description="Any other question's answer"
    )


class Question(BaseModel):
    """A way in which the file can be read twice over.

    `field` is where its answer goes in `Choices`: "estate", "species", "kind", "columns.KEY",
    "words.WORD" or "answers.KEY". `options` gives a label for each answer. `answer` is the one in
    force, from the choices or by default, or None while the question is open.
    """

    field: str
    text: str
    options: dict[str, str]
    answer: str | None = None
    together: list[str] = Field(
        default_factory=list, description="Options that take several as one"
    )


class Column(BaseModel):
    """A column, or a row where the years run across. `key` is the same in next year's file."""

    key: str
    heading: str
    role: str
    examples: list[str]
    read_as: str = Field(
        "", description="Its role, with the kind of record that the table gives it"
    )
    reason: str = Field("", description="Why its numbers were left out, if they were")
    doubtful: bool = Field(False, description="Whether a question about it is open")


class ShownRow(BaseModel):
    number: int
    cells: list[str]
    left_out: str = Field(description="Why, if it was")


class ShownTable(BaseModel):
    """The start of one of the file's tables, with its years running down."""

    title: str
    turned: bool = Field(description="Whether each row here is a column in the file")
    columns: list[Column]
    rows: list[ShownRow]
    more_rows: int


class LeftOut(BaseModel):
    """Rows that were not used, for one reason. `where` names the first few of them."""

    reason: str
    rows: int
    where: str


class BookRow(NamedTuple):
    """One dated carcass of a larder book, with the fields of a logged one."""

    date: date
    animal: str
    cause: str
    age: int | None
    milk: bool | None
    pregnant: bool | None
    weight_kg: float | None
    weighed: str | None
    tag: str | None
    place: str | None
    land: str | None
    who: str | None


class Reading(BaseModel):
    """`records` is None for as long as there is an open question or a fault."""

    records: Records | None = None
    questions: list[Question] = Field(default_factory=list)
    faults: list[str] = Field(default_factory=list)
    columns: list[Column] = Field(default_factory=list)
    tables: list[ShownTable] = Field(default_factory=list)
    left_out: list[LeftOut] = Field(default_factory=list)
    warnings: list[Notice] = Field(default_factory=list)
    larder_kg: dict[str, dict[int, tuple[float, int]]] = Field(
        default_factory=dict,
        description="From a larder book: by stags, hinds, yeld_hinds, milk_hinds or calves, and "
        "then by age, the mean weight and how many were weighed",
    )
    species: str | None = Field(None, description="The species read, if the file names it")
    area_km2: float | None = Field(None, description="The estate's, if a column gives it")
    tidy: bool = Field(False, description="Whether its headings were the tidy ones")
    _book: list[BookRow] = PrivateAttr(default_factory=list)

    @property
    def book(self) -> list[BookRow]:
        """A larder book's dated rows, if they were asked for."""
        return self._book

    def with_book(self, rows: list[BookRow]) -> "Reading":
        self._book = rows
        return self
