"""What the stages of the reader ask, refuse, leave out and warn of, gathered as they go."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice

from app.files.cells.vocabulary import fold
from app.files.reading import Choices, LeftOut, Question, Reading
from simcore.errors import Notice

_MOST_FAULTS = 10
_MOST_QUESTIONS = 100
_PLACES_NAMED = 5


class Findings:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self._questions: dict[str, Question] = {}
        self._faults: list[str] = []
        self._warnings: dict[str, Notice] = {}
        self._left_out: dict[str, list[str]] = {}
        self._rows_left_out: Counter[str] = Counter()

    @property
    def stuck(self) -> bool:
        return bool(self._faults) or any(q.answer is None for q in self._questions.values())

    def ask(self, field: str, text: str, options: dict[str, str]) -> str | None:
        """The answer in force, or None. One that is not among the options is no answer."""
        if field in self._questions:
            return self._questions[field].answer
        group, dot, key = field.partition(".")
        given = getattr(self.choices, group)
        if dot:
            given = given.get(key) or next((given[k] for k in given if fold(k) == fold(key)), None)
        answer = given if given in options else None
        if given and not answer:
            alike = [o for o in options if fold(o) in (fold(given), f"{fold(given)}s")]
            answer = alike[0] if len(alike) == 1 else None
        if answer or len(self._questions) < _MOST_QUESTIONS or not self.stuck:
            self._questions[field] = Question(
                field=field, text=text, options=options, answer=answer
            )
        return answer

    def fault(self, message: str) -> None:
        if len(self._faults) < _MOST_FAULTS and message not in self._faults:
            self._faults.append(message)

    def warn(self, code: str, message: str, once: bool = False) -> None:
        """With `once`, only the first warning with this code is kept."""
        self._warnings.setdefault(code if once else message, Notice(code=code, message=message))

    def leave_out(self, reason: str, places: Iterable[str], rows: int | None = None) -> None:
        """Give `rows` to save running through `places`, of which only the first few are kept."""
        some = list(islice(places, None if rows is None else _PLACES_NAMED))
        if some:
            named = self._left_out.setdefault(reason, [])
            named += some[: _PLACES_NAMED - len(named)]
            self._rows_left_out[reason] += rows or len(some)

    def reading(self) -> Reading:
        return Reading(
            questions=list(self._questions.values()),
            faults=self._faults,
            warnings=list(self._warnings.values()),
            left_out=[
                LeftOut(reason=reason, rows=rows, where=_first_few(self._left_out[reason], rows))
                for reason, rows in self._rows_left_out.items()
            ],
        )


def _first_few(places: list[str], rows: int) -> str:
    more = rows - len(places)
    return ", ".join(places) + (f" and {more:,} more" if more > 0 else "")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
