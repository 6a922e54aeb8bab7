"""The cull that brings a fenced herd to a chosen number at each age (Kleanthous et al. 2016)."""

from itertools import groupby
from typing import Literal, Self

from pydantic import Field, model_validator

from simcore.base.fields import Input
from simcore.errors import InputError
from simcore.plans import ByAge, Rule, check_size

SEXES: tuple[Literal["males", "females"], ...] = ("males", "females")


class Target(Input):
    """The herd that is wanted after each hunt, by age from the calves up."""

    males: ByAge = Field(min_length=1)
    females: ByAge = Field(min_length=1)

    @model_validator(mode="after")
    def _can_be_held(self) -> Self:
        check_size(sum(self.males + self.females))
        for sex in SEXES:
            numbers = getattr(self, sex)
            for age in range(1, len(numbers)):
                if numbers[age] > numbers[age - 1]:
                    raise InputError(
                        f"{numbers[age]} {sex} aged {age} cannot come from {numbers[age - 1]} "
                        "a year younger. No age can have more than the one before it",
                        sex,
                    )
        return self


def rules_for(target: Target) -> tuple[Rule, ...]:
    """Keep the target's calves, and of each later age the share that the target keeps."""
    rules = []
    for sex in SEXES:
        numbers = getattr(target, sex)
        rules.append(Rule(of=sex, ages=(0, 0), down_to=numbers[0]))
        # The 1 and the 0 at the end shoot every animal past the last age.
        pairs = zip((*numbers[:-1], 1), (*numbers[1:], 0), strict=True)
        rates = [1 - kept / had if had else 1.0 for had, kept in pairs]
        for rate, run in groupby(enumerate(rates, 1), key=lambda each: each[1]):
            ages = [age for age, _ in run]
            if rate:
                last = None if ages[-1] == len(rates) else ages[-1]
                rules.append(Rule(of=sex, ages=(ages[0], last), rate=round(rate, 6)))
    return tuple(rules)
