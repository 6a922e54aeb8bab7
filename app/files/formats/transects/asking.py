"""The rows of a file of sightings, and the questions and warnings that reading them raises."""

from collections.abc import Iterable
from dataclasses import dataclass

from app.files.cells.vocabulary import fold, is_not_known
from app.files.findings import Findings
from app.files.reading import Choices, Question
from app.files.tables.flat import Row
from simcore.errors import InputError, quoted
from simcore.surveys.sightings import FileWarning
from simcore.text.numbers import some_of

DISTANCES = ("distance", "band", "band_start", "band_end")

Place = tuple[str, str]
"""A line's region and label."""


@dataclass
class Entry:
    """A row, and its line. `visit` tells apart the walks whose lengths are to be added."""

    number: int
    row: Row
    place: Place
    wanted: bool = True
    """A sighting that is not wanted still shows that its line was walked."""
    visit: tuple[str, ...] = ()

    @property
    def has_distance(self) -> bool:
        return not all(is_not_known(self.row.get(role, "")) for role in DISTANCES)


class Unsettled(InputError):
    """The file can be read in more than one way. `questions` has the answered ones too."""

    def __init__(self, name: str, questions: list[Question]) -> None:
        self.questions = questions
        self.open = [question for question in questions if question.answer is None]
        super().__init__(f"{name}: {' '.join(question.text for question in self.open)}", "file")


class Asking:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.subset: list[str] = []
        self.warnings: list[FileWarning] = []
        self._findings = Findings(choices)
        self._asked: set[str] = set()

    def ask(self, key: str, text: str, options: dict[str, str]) -> str | None:
        self._asked.add(fold(key))
        return self._findings.ask(key if key == "species" else f"answers.{key}", text, options)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(FileWarning(code=code, message=message))

    def settle(self, name: str) -> None:
        if self._findings.stuck:
            raise Unsettled(name, self._findings.reading().questions)

    def warn_of_unused(self, column_keys: set[str]) -> None:
        unused = [key for key in self.choices.answers if fold(key) not in self._asked]
        unused += [f"columns.{key}" for key in self.choices.columns if key not in column_keys]
        if self.choices.species and "species" not in self._asked:
            unused.append("species")
        if unused:
            self.warn(
                "unused_answer",
                f"The answer for {some_of([quoted(key) for key in unused])} matched nothing in "
                "this file, and was not used.",
            )


def key_of(question: Question) -> str:
    """The QUESTION of QUESTION=ANSWER."""
    return question.field.removeprefix("answers.")


def options_of(question: Question) -> str:
    """Every answer, with what it means where that is not plain."""
    options = [k if k == label else f"{k} ({label})" for k, label in question.options.items()]
    return ", ".join(options if len(options) <= 20 else [*options[:16], "…", *options[-3:]])


def rows_named(entries: Iterable[Entry]) -> str:
    numbers = [str(number) for number in dict.fromkeys(entry.number for entry in entries)]
    return f"row{'s' * (len(numbers) > 1)} {some_of(numbers)}"
