"""What the stages of the reader ask, refuse, leave out and warn of, gathered as they go."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from app.files.cells.vocabulary import fold
from app.files.reading import Choices, LeftOut, Question, Reading
from simcore.errors import Notice

_MOST_FAULTS = 10
_MOST_QUESTIONS = 100
_PLACES_NAMED = 5
ROWS_SHOWN = 15


class Findings:
    """`habits` are earlier files' choices, which need not match anything in this one."""

    def __init__(self, choices: Choices, habits: Choices | None = None) -> None:
        self.choices, self.habits = choices, habits or Choices()
        self.matched: set[str] = set()
        self.species: str | None = None
        self.reason_for: dict[str, str] = {}
        self._questions: dict[str, Question] = {}
        self._faults: list[str] = []
        self._warnings: dict[str, Notice] = {}
        self._left_out: dict[str, list[str]] = {}
        self._rows_left_out: Counter[str] = Counter()

    @property
    def stuck(self) -> bool:
        return bool(self._faults) or any(q.answer is None for q in self._questions.values())

    def given(self, field: str) -> str | None:
        """What was said of it, whether or not that is a fit answer."""
        group, dot, key = field.partition(".")
        for choices in (self.choices, self.habits):
            said = getattr(choices, group)
            if dot:
                key = key if key in said else next((k for k in said if fold(k) == fold(key)), key)
                said = said.get(key)
            if said is not None:
                self.matched.add(f"{group}{dot}{key}")
                return said or None
        return None

    def knows(self, field: str) -> bool:
        """Whether it has been asked or answered."""
        return field in self._questions or bool(self.given(field))

    def assume(self, field: str, text: str, options: dict[str, str], usual: str, said: str) -> str:
        """As `ask`, where one answer is likely enough to take, with `said` as a warning."""
        if not self.given(field):
            self.warn("assumed", said)
            self._questions[field] = Question(field=field, text=text, options=options, answer=usual)
        return self.ask(field, text, options) or usual

    def ask(
        self, field: str, text: str, options: dict[str, str], together: Sequence[str] = ()
    ) -> str | None:
        """The answer in force, or None. One that is not among the options is no answer."""
        if field in self._questions:
            return self._questions[field].answer
        given = self.given(field)
        answer = given if given in options else None
        if given and not answer:
            alike = [o for o in options if fold(o) in (fold(given), f"{fold(given)}s")]
            answer = alike[0] if len(alike) == 1 else None
        if answer or len(self._questions) < _MOST_QUESTIONS or not self.stuck:
            self._questions[field] = Question(
                field=field, text=text, options=options, answer=answer, together=list(together)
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
        some = list(islice(places, None if rows is None else ROWS_SHOWN))
        if some:
            if len(self.reason_for) < 100 * ROWS_SHOWN:
                self.reason_for |= dict.fromkeys(some, reason)
            named = self._left_out.setdefault(reason, [])
            named += some[: _PLACES_NAMED - len(named)]
            self._rows_left_out[reason] += rows or len(some)

    def reading(self) -> Reading:
        return Reading(
            questions=list(self._questions.values()),
            faults=self._faults,
            species=self.species,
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
