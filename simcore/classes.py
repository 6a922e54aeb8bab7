"""The classes that a model sorts its animals into, and how plans and counts name them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from simcore.base.kernels import Floats, Mask
from simcore.errors import InputError

KINDS = ("stags", "hinds", "calves")

# A range of ages that ends here or later is taken to mean "and older".
_GREAT_AGE = 13


@dataclass(frozen=True)
class Class:
    """Animals that are interchangeable. `age` is at the cull, and the newborn have `first_age`."""

    sex: Literal["female", "male"]
    age: int
    status: str | None = None
    place: int = 0
    first_age: int = 0

    @property
    def kind(self) -> str:
        if self.age == self.first_age:
            return "calves"
        return "stags" if self.sex == "male" else "hinds"

    @property
    def label(self) -> str:
        return f"{self.status}_{self.kind}" if self.status else self.kind


class Classes(tuple[Class, ...]):
    """One class for each row of a herd. If `open_ended`, the oldest holds all older animals too."""

    open_ended: bool

    def __new__(cls, classes: Iterable[Class], open_ended: bool = True) -> "Classes":
        made = super().__new__(cls, classes)
        made.open_ended = open_ended
        return made

    @cached_property
    def ages(self) -> Floats:
        return np.array([each.age for each in self], dtype=float)

    @cached_property
    def oldest(self) -> int:
        return int(self.ages.max())

    @cached_property
    def youngest(self) -> int:
        return int(self.ages.min())

    @cached_property
    def places(self) -> Mask:
        """Places × classes."""
        places = np.array([each.place for each in self])
        masks: Mask = np.unique(places)[:, None] == places
        return masks

    @cached_property
    def kinds(self) -> Mask:
        """Stags, hinds and calves × classes."""
        return np.array([self.named(kind) for kind in KINDS])

    def named(self, name: str) -> Mask:
        return np.array([name in names for names in self._names])

    @cached_property
    def _names(self) -> list[set[str]]:
        return [{"all", each.kind, each.label, f"{each.sex}s"} for each in self]

    def of_age(self, sex: str, years_lived: int) -> Mask:
        """The males or females that are this much older than the newborn."""
        age = self.youngest + years_lived
        aged: Mask = self.ages == (min(age, self.oldest) if self.open_ended else age)
        aged &= self.named(sex)
        return aged

    def select(self, name: str, ages: tuple[int, int | None] | None = None) -> Mask:
        """The classes that a rule names. It is refused if the model cannot tell them apart."""
        chosen, words = self.named(name), name.replace("_", " ")
        if not chosen.any():
            raise InputError(f"This model has no separate {words}", "of")
        if ages is None:
            return chosen
        youngest, oldest = ages[0], np.inf if ages[1] is None else ages[1]
        if self.open_ended and (youngest > self.oldest or self.oldest <= oldest < _GREAT_AGE):
            raise InputError(
                f"This model does not tell ages apart from {self.oldest} up. "
                f"Name them together, as ages [{self.oldest}, null]",
                "ages",
            )
        chosen &= (youngest <= self.ages) & (self.ages <= oldest)
        if not chosen.any():
            raise InputError(f"There are no {words} of these ages", "ages")
        return chosen
