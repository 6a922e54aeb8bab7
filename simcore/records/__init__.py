"""What an estate has counted, shot and seen. `None` is unknown, and is never taken as zero."""

from collections import Counter
from typing import Self

from pydantic import Field, field_validator, model_validator

from simcore.base.fields import Age, Animals, Input, Year, is_none
from simcore.base.limits import MAX_OBSERVATIONS, MAX_SERIES, MAX_YEARS
from simcore.errors import InputError, say
from simcore.observations import OBSERVATIONS, AnyObservation, Observation
from simcore.observations.base import Tally
from simcore.observations.count import Count

__all__ = ["Ages", "Count", "Cull", "Records"]

# Up to this age the teeth give it at once, so a book may age only these and call the rest adults.
_AGED_AT_A_GLANCE = 3


class Ages(Input):
    """How many of the stags and hinds shot were of each age. Not all need have been aged."""

    stags: dict[Age, Animals] = Field(default_factory=dict)
    hinds: dict[Age, Animals] = Field(default_factory=dict)


class Cull(Tally):
    """The deer shot from 1 April of `year` to the next 31 March."""

    milk_hinds: Animals | None = None
    yeld_hinds: Animals | None = None
    pregnant_hinds: Animals | None = Field(None, exclude_if=is_none)
    barren_hinds: Animals | None = Field(
        None, description="Those that were seen not to be pregnant", exclude_if=is_none
    )
    ages: Ages = Ages()
    complete: bool = Field(True, description="False while the season is still being shot")

    @property
    def whole(self) -> int | None:
        """Every animal shot, or None where the cull of some class is unknown."""
        if self.total is None and None in self.by_kind:
            return None
        return max(self.total or 0, self.classified)

    @property
    def sorts(self) -> dict[str, tuple[int, int]]:
        """Of yearlings, and milk and pregnant hinds: how many were, and how many were not.

        Where only the young were aged, or only the milk hinds marked, the rest are not known.
        """
        found = {}
        for kind, ages in self.ages:
            young, aged = ages.get(1, 0), sum(ages.values())
            if aged and (max(ages) > _AGED_AT_A_GLANCE or aged == getattr(self, kind)):
                found[f"yearling_{kind}"] = young, aged - young
        for sort, (yes, no) in {
            "milk_hinds": (self.milk_hinds, self.yeld_hinds),
            "pregnant_hinds": (self.pregnant_hinds, self.barren_hinds),
        }.items():
            if yes is not None and no is not None and yes + no:
                found[sort] = yes, no
        return found

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        self._check(self.classified, "cull")
        by_status = (self.milk_hinds or 0) + (self.yeld_hinds or 0)
        if by_status > (self.hinds or 0):
            raise InputError(
                f"Milk and yeld hinds come to {by_status:,}, which is more than the hinds shot",
                "milk_hinds" if self.milk_hinds else "yeld_hinds",
            )
        if (self.pregnant_hinds or 0) + (self.barren_hinds or 0) > (self.hinds or 0):
            raise InputError("These come to more than the hinds shot", "pregnant_hinds")
        for kind, ages in self.ages:
            if 0 in ages:
                raise InputError(f"{kind.capitalize()} aged 0 are calves", f"ages.{kind}")
            if (aged := sum(ages.values())) > (getattr(self, kind) or 0):
                raise InputError(
                    f"{aged:,} {kind} have ages, which is more than were shot", f"ages.{kind}"
                )
        return self


class Records(Input):
    """At most one count and one cull a year, and any number of other observations."""

    counts: tuple[Count, ...] = ()
    culls: tuple[Cull, ...] = ()
    observations: tuple[AnyObservation, ...] = Field((), max_length=MAX_OBSERVATIONS)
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
        years = {tally.year for tally in (*self.counts, *self.culls, *self.observations)}
        return sorted(years | ({self.through} if self.through else set()))

    @property
    def every_count(self) -> list[Count]:
        """By year, with each year's own count before any further ones."""
        further = (each for each in self.observations if isinstance(each, Count))
        return sorted((*self.counts, *further), key=lambda count: count.year)

    @property
    def lack(self) -> str | None:
        """Why these cannot say how many deer there are, if they cannot."""
        if self.every_count:
            return None
        whole = self.without_the_open_season
        if not any(each.tracks_size for each in whole.observations):
            return say("needs_a_count")
        return None if any(cull.number for cull in whole.culls) else say("needs_a_cull")

    @property
    def so_far(self) -> Cull | None:
        """The last season's cull, if it is still being shot."""
        cull = self.cull_in.get(self.years[-1]) if self.culls else None
        return cull if cull and not cull.complete else None

    @property
    def without_the_open_season(self) -> "Records":
        """What is fitted. Part of a season is never taken for the whole of one."""
        last, so_far = max(self.years, default=0), self.so_far
        closed = last in self.cull_in and not so_far

        def is_part(each: Observation) -> bool:
            going_on = not getattr(each, "complete", True) and (each.ends_the_season or not closed)
            return each.year == last and (going_on or (bool(so_far) and each.fills_the_season))

        if not (so_far or any(map(is_part, self.observations))):
            return self
        kept = self.model_copy(
            update={
                "culls": tuple(cull for cull in self.culls if cull is not so_far),
                "observations": tuple(each for each in self.observations if not is_part(each)),
            }
        )
        reached = last in kept.years or (
            last - 1 in kept.cull_in and kept.cull_in[last - 1].complete
        )
        return kept if reached else kept.model_copy(update={"through": last})

    @property
    def springs(self) -> range:
        """From the first record to the last, and the next spring if that one's season is over."""
        if lack := self.lack:
            raise InputError(lack)
        whole = self.without_the_open_season
        first, last = whole.years[0], whole.years[-1]
        over = any(each.year == last and each.ends_the_season for each in whole.observations)
        return range(first, last + 1 + (over or last in whole.cull_in))

    @field_validator("observations")
    @classmethod
    def _in_order(cls, given: tuple[Observation, ...]) -> tuple[Observation, ...]:
        """So that the same records are equal, and give the same fit, however they were listed."""
        sources = Counter(kind for kind, _ in {(each.kind, each.source) for each in given})
        if max(sources.values(), default=0) > MAX_SERIES:
            raise InputError(f"There are too many series: the limit is {MAX_SERIES}")
        kinds = list(OBSERVATIONS)
        return tuple(sorted(given, key=lambda each: (each.year, kinds.index(each.kind))))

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
