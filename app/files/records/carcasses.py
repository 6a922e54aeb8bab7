"""What one row of a larder book says of its deer."""

import re
from typing import NamedTuple

from app.files.cells.vocabulary import CELLS, fold, is_not_known, meaning
from app.files.columns.reconcile import is_tick
from app.files.columns.roles import Field, Layout
from app.files.findings import Findings
from app.files.tables.finding import is_figure
from simcore.base.limits import MAX_AGE
from simcore.errors import quoted

TELLING = ("class", "tick", "is_calf", "age", "age_months", "status", "pregnant", "fate", "species")
UNSEXED = "Its sex is not known"
_ROUGH = "Deer with an age such as 4-5, 8+ or adult are in the cull, but not among those aged"
_AGE = re.compile(
    r"(?:c\.? ?|~)?(<)? ?(\d{1,3}(?:[.,]\d+)?) ?½? "
    r"?(y|yrs?|years?|år|j|jahre?|m|mo|mths?|months?)?\.?",
    re.I,
)
_ROUGH_AGE = re.compile(r"[>≥]? ?[1-9]\d? ?(\+|\?|[-–/] ?\d+)?( ?[^\W\d]+)?")
_MEANINGS = {
    "male": "Male",
    "female": "Female",
    "calves": "A calf",
    "yearling": "A yearling",
    "adult": "An adult",
    "unknown": "It says nothing of sex or age",
    "ignore": "Leave these rows out",
}
_FATES = {
    "cull": "Shot",
    "deaths": "Found dead",
    "losses": "Killed otherwise, as on a road",
    "ignore": "Leave these rows out",
}
_OF_A_DEER = {"stags", "hinds", "calves", "male", "female", "milk", "yeld", "yearling", "grown"}


class Carcass(NamedTuple):
    """`kind` is "total" for one that was not shot, and whose class is not known."""

    kind: str
    age: int | None = None
    status: str | None = None
    record: str = "cull"
    pregnant: bool | None = None


class Describer:
    def __init__(self, layout: Layout, found: Findings) -> None:
        self.layout, self.found, self.fields = layout, found, layout.having(*TELLING)
        self.record = layout.kind if layout.kind in ("deaths", "losses") else "cull"

    def remarked(self, field: Field, text: str) -> str | None:
        """The kind of record, if a remark says that it was not shot."""
        if text[0].isdigit() or (text[-1].isdigit() and " " not in text):
            return None
        said = meaning(text)
        if not said.has("dead") or ("shot" in said.words and "not" not in said.words):
            return None
        if (said.has("surely") and not said.animals) or len(said.words) == 1:
            return said.record
        return (self._ask(field, text, _FATES) or "ignore") if field.role == "remark" else None

    def carcass(self, texts: tuple[str, ...], record: str | None) -> Carcass | str:
        """What a row's words and ages come to, or the reason to leave it out."""
        tags: set[str] = set()
        strange: list[tuple[Field, str]] = []
        ages: list[int | str] = []
        for field, text in zip(self.fields, texts, strict=True):
            if field.role == "status":
                tags |= _status(field, text)
            elif field.role == "pregnant":
                tags |= {f"pregnant {yes}" for yes in ("yes", "no") if fold(text) in CELLS[yes]}
            elif field.role == "species":
                tags |= meaning(text).tags if meaning(text).species else set()
            elif field.role == "is_calf" and field.said.has("grown"):  # Such as "Adult?"
                tags |= {"calves"} if fold(text) in CELLS["no"] else set()
            elif field.role in ("tick", "is_calf"):
                ticked = is_tick(text) or (is_figure(text) and text != "0")
                tags |= (_tags(field.heading) or {"calves"}) if ticked else set()
            elif is_not_known(text):
                continue
            elif field.role == "fate":
                record = self._fate(field, text) or record
            elif field.role != "class" and (age := _age(text, field)) is not None:
                ages.append(age)
            elif known := _tags(text, of_age=field.role != "class"):
                tags |= known
            else:
                strange.append((field, text))
        years = next((age for age in ages if isinstance(age, int)), None)
        if years is None and (ages or "grown" in tags) and self.layout.having("age"):
            self.found.warn("rough_ages", _ROUGH)
        for field, text in strange:
            calf = "calves" in tags or years == 0
            sexed = tags & {"stags", "hinds", "male", "female"}
            settled = calf or (sexed and (ages or tags & {"stags", "hinds"}))
            if not settled or self.found.given(f"words.{fold(text)}"):
                answer = self._ask(field, text, _MEANINGS)
                if answer in (None, "ignore"):
                    return f"It is marked {quoted(text)}"
                tags |= _tags(answer or "")
            elif not calf and not ages:
                message = f"{quoted(text)} is not a word that is known, and was not taken as a calf"
                self.found.warn("word_not_known", message, once=True)
        if "dead" in tags:
            record = "losses" if "lost" in tags else "deaths"
        if record == "ignore" or tags & {"count", "planned"}:
            return "It was not shot"
        return self._of_class(tags, years, bool(ages), record or self.record)

    def _of_class(
        self, tags: set[str], years: int | None, aged: bool, record: str
    ) -> Carcass | str:
        if "calves" in tags or years == 0:
            return Carcass("calves", 0, record=record)
        male, female = tags & {"stags", "male"}, tags & {"hinds", "female", "milk", "yeld"}
        kind = "stags" if male else "hinds" if female else self.layout.animals
        if not kind or (male and tags & {"hinds", "female"}):
            return UNSEXED if record == "cull" else Carcass("total", record=record)
        said = (
            aged or tags & _OF_A_DEER - {"male", "female"} or self.layout.having("is_calf", "tick")
        )
        if kind != "calves" and not (said or self.layout.animals):
            self.found.warn(
                "no_age",
                "Males and females with no age were taken as stags and hinds, not as calves",
            )
        answers = {"pregnant yes": True, "pregnant no": False} if kind == "hinds" else {}
        pregnant = next((answer for tag, answer in answers.items() if tag in tags), None)
        status = tags & {"milk", "yeld"}
        milk = status.pop() if kind == "hinds" and len(status) == 1 else None
        return Carcass(kind, years or (1 if "yearling" in tags else None), milk, record, pregnant)

    def _fate(self, field: Field, text: str) -> str | None:
        if field.said.has("dead") and fold(text) in CELLS["yes"] | CELLS["no"]:
            return field.said.record if fold(text) in CELLS["yes"] else None
        if (record := "losses" if fold(text) == "other" else meaning(text).record) in _FATES:
            return record
        return self._ask(field, text, _FATES) or "ignore"

    def _ask(self, field: Field, text: str, options: dict[str, str]) -> str | None:
        question = f"What does {quoted(text)} mean under {quoted(field.heading)}?"
        return self.found.ask(f"words.{fold(text)}", question, options)


def _tags(text: str, of_age: bool = False) -> set[str]:
    """Under "Age", M is mature and not male. A hind that is said to have a calf is not one."""
    for name in ("calves",) if of_age else ("male", "female", "stags", "hinds", "calves"):
        if fold(text) in CELLS[name]:
            return {name}
    said = meaning(text)
    if of_age and len(text) == 1:
        return {"grown"} if fold(text) in CELLS["grown"] else set()
    if (
        said.has("calves")
        and said.has("hinds", "female", "stags")
        and (said.strange or said.has("with", "plurals"))
    ):
        return set()
    tags = set(
        said.tags & (_OF_A_DEER | {"unclassified", "dead", "lost", "count", "cull", "planned"})
    )
    return tags - {"calves"} if said.has("without") else tags


def _status(field: Field, text: str) -> set[str]:
    """Milk or yeld, in words, as initials under "Milk/yeld", or as yes or no under one of them."""
    named, word = field.said.tags & {"milk", "yeld"}, fold(text)
    if len(named) == 1 and word in CELLS["yes"] | CELLS["no"]:
        return set(named) if word in CELLS["yes"] else {"milk", "yeld"} - named
    initials = {"m": {"milk"}, "y": {"yeld"}}
    return initials.get(word) or set(meaning(text).tags & {"milk", "yeld"})


def _age(text: str, field: Field) -> int | str | None:
    """Whole years; or "grown" for such as "8+", which is no calf but has no one age."""
    if exact := _AGE.fullmatch(text):
        age = float(exact[2].replace(",", "."))
        if field.role == "age_months" or (exact[3] or "").lower().startswith("m"):
            age /= 12
        if exact[1]:
            return 0 if age <= 1 else "grown"
        return int(age) if age <= MAX_AGE else "grown"
    if text == "½":
        return 0
    return "grown" if field.role == "age" and _ROUGH_AGE.fullmatch(text) else None
