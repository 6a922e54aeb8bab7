"""What an estate has counted and shot. `None` is unknown, and is never taken as zero."""

from collections import Counter
from typing import Self

from pydantic import Field, model_validator

from simcore.base.fields import Age, Animals, Input, Year
from simcore.base.limits import MAX_YEARS
from simcore.errors import InputError
from simcore.observations.base import Tally
from simcore.observations.count import Count

__all__ = ["Ages", "Count", "Cull", "Records"]


class Ages(Input):
    """How many of the stags and hinds shot were of each age. Not all need have been aged."""

    stags: dict[Age, Animals] = Field(default_factory=dict)
    hinds: dict[Age, Animals] = Field(default_factory=dict)


class Cull(Tally):
    """The deer shot from 1 April of `year` to the next 31 March."""

    milk_hinds: Animals | None = None
    yeld_hinds: Animals | None = None
    ages: Ages = Ages()

    @property
    def whole(self) -> int | None:
        """Every animal shot, or None where the cull of some class is unknown."""
        if self.total is None and None in self.by_kind:
            return None
        return max(self.total or 0, self.classified)

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        self._check(self.classified, "cull")
        by_status = (self.milk_hinds or 0) + (self.yeld_hinds or 0)
        if by_status > (self.hinds or 0):
            raise InputError(
                f"Milk and yeld hinds come to {by_status:,}, which is more than the hinds shot",
                "milk_hinds" if self.milk_hinds else "yeld_hinds",
            )
        for kind, ages in self.ages:
            if 0 in ages:
                raise InputError(f"{kind.capitalize()} aged 0 are calves", f"ages.{kind}")
            if (aged := sum(ages.values())) > (getattr(self, kind) or 0):
                raise InputError(
                    f"{aged:,} {kind} have ages, which is more than were shot", f"ages.{kind}"
                )
        return self


class Records(Input):
    """An estate's counts and culls: at most one of each a year."""

    counts: tuple[Count, ...] = ()
    culls: tuple[Cull, ...] = ()
    through: Year | None = Field(
        None, description="A last year that is wanted although nothing was recorded in it"
    )

    @property
    def count_in(self) -> dict[int, Count]:
        return {count.year: count for count in sorted(self.counts, key=lambda c: c.year)}

    @property
    def cull_in(self) -> dict[int, Cull]:
        return {cull.year: cull for cull in sorted(self.culls, key=lambda c: c.year)}

    @property
    def years(self) -> list[int]:
        """The years that have a row, in order."""
        years = {tally.year for tally in (*self.counts, *self.culls)}
        return sorted(years | ({self.through} if self.through else set()))

    @property
    def springs(self) -> range:
        """From the first count to the last row, and the next spring if that row has a cull."""
        if not self.counts:
            raise InputError(
                "There is no count yet. Culls alone cannot say how many deer there are: "
                "add at least one count",
            )
        last = self.years[-1]
        return range(min(self.count_in), last + 1 + (last in self.cull_in))

    @model_validator(mode="after")
    def _one_a_year(self) -> Self:
        for noun, tallies in (("count", self.counts), ("cull", self.culls)):
            for year, times in Counter(tally.year for tally in tallies).items():
                if times > 1:
                    raise InputError(f"{year} has more than one {noun}")
        years = self.years
        if years and years[-1] - years[0] >= MAX_YEARS:
            raise InputError(
                f"The records run from {years[0]} to {years[-1]}: the limit is {MAX_YEARS} years"
            )
        return self
