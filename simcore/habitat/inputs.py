"""An estate's ground, what grazes it, and its climate."""

from collections.abc import Callable
from operator import not_
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from simcore.base.fields import NUMERIC, Animals, Input, Share, Year, is_none
from simcore.base.limits import MAX_ANIMALS, MAX_YEARS
from simcore.errors import InputError, Notice, notice

NAMES = {
    "bent_fescue": "bent and fescue",
    "mat_grass": "mat grass",
    "purple_moor_grass": "purple moor grass",
    "dry_heath": "dry heath",
    "wet_heath": "wet heath",
    "blanket_bog": "blanket bog",
}
# Woodland has no part in the grazing model: its deer feed there, and it answers to their density.
KINDS = NAMES | {"woodland": "woodland"}
Surveyed = Literal["dry_heath", "wet_heath", "blanket_bog", "woodland"]
# Maps and title deeds seldom agree more closely than this.
AREA_TOLERANCE = 0.02
# Less rain than this is a slip, such as inches or one month's figure.
_DRIEST_MM = 200


def _one_or_twelve(each: Any) -> WrapValidator:
    """Give one complaint, where a union would give one for each of its arms."""
    one, twelve = TypeAdapter(each), TypeAdapter(tuple[each, ...])

    def check(given: Any, _: ValidatorFunctionWrapHandler) -> Any:
        if not isinstance(given, list | tuple):
            return one.validate_python(given)
        if len(given) != 12:
            raise InputError(f"Give one figure, or 12 from January on. This has {len(given)}")
        return twelve.validate_python(given)

    return WrapValidator(check)


Hectares = Annotated[float, Field(ge=0, le=1e9), NUMERIC]
Month = Annotated[int, Field(ge=1, le=12), NUMERIC]
Ration = Annotated[float, Field(ge=0, le=10), NUMERIC]
_Rain = Annotated[float, Field(ge=0, le=10_000), NUMERIC]
_Celsius = Annotated[float, Field(ge=-25, le=30), NUMERIC]
_Wind = Annotated[float, Field(ge=0, le=30), NUMERIC]
Sheep = Annotated[Animals | tuple[Animals, ...], _one_or_twelve(Animals)]


class Vegetation(Input):
    """Hectares of each kind. A kind left out is absent."""

    bent_fescue: Hectares = 0
    mat_grass: Hectares = 0
    purple_moor_grass: Hectares = 0
    dry_heath: Hectares = 0
    wet_heath: Hectares = 0
    blanket_bog: Hectares = 0
    woodland: Hectares = Field(0, exclude_if=not_)

    @property
    def open_ground(self) -> list[float]:
        return [getattr(self, kind) for kind in NAMES]

    @property
    def total(self) -> float:
        return float(sum(hectares for _, hectares in self))

    @property
    def heather(self) -> float:
        return self.dry_heath + self.wet_heath


class Deer(Input):
    """The herd as a spring count would find it."""

    stags: Animals = 0
    hinds: Animals = 0
    calves: Animals = 0

    @property
    def total(self) -> int:
        return self.stags + self.hinds + self.calves

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if self.total > MAX_ANIMALS:
            raise InputError(f"That is {self.total:,} animals: the limit is {MAX_ANIMALS:,}")
        return self


class Climate(Input):
    """Each is one figure for the year, or 12 from January on. The defaults suit the Highlands."""

    rainfall_mm: Annotated[_Rain | tuple[_Rain, ...], _one_or_twelve(_Rain)] = 1500
    temperature_c: Annotated[_Celsius | tuple[_Celsius, ...], _one_or_twelve(_Celsius)] = 6.5
    wind_m_s: Annotated[_Wind | tuple[_Wind, ...], _one_or_twelve(_Wind)] = 6
    latitude: Annotated[float, Field(ge=40, le=72, description="Degrees north"), NUMERIC] = 57

    @model_validator(mode="after")
    def _not_a_desert(self) -> Self:
        rain = sum(self.rainfall_mm) if isinstance(self.rainfall_mm, tuple) else self.rainfall_mm
        if rain < _DRIEST_MM:
            raise InputError(
                f"That is {rain:g} mm in a whole year: the least is {_DRIEST_MM}", "rainfall_mm"
            )
        return self


class Feed(Input):
    share: Share = Field(0, description="The share of the deer that are fed")
    kg_per_day: Ration = Field(1, description="Dry matter for each fed deer")
    months: tuple[Month, ...] = Field((12, 1, 2, 3), max_length=12)


_Plots = Annotated[int, Field(ge=0, le=100_000), NUMERIC]


class Plots(Input):
    """One year's survey of one kind of ground: how many plots were in each class of browsing."""

    year: Year
    kind: Surveyed
    low: _Plots = 0
    medium: _Plots = 0
    high: _Plots = 0
    trampled: _Plots | None = Field(
        None, description="How many had hoof prints on bare ground", exclude_if=is_none
    )
    deer: Animals | None = Field(
        None, description="The spring herd then. Left out, the estimate", exclude_if=is_none
    )

    @property
    def number(self) -> int:
        return self.low + self.medium + self.high

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if not self.number:
            raise InputError("Give the number of plots at low, medium or high", "low")
        if (self.trampled or 0) > self.number:
            raise InputError(
                f"Only {self.number} plots were scored, so no more can be trampled", "trampled"
            )
        return self


class Conventions(Input):
    """Figures that differ between guides, or that could not be confirmed."""

    medium_from: Share = Field(0.33, description="The share of shoots browsed in a medium plot")
    high_over: Share = Field(0.66, description="The same for a high one")
    deer_units: Annotated[float, Field(gt=0, le=1), NUMERIC] = Field(
        0.3, description="A deer, in livestock units"
    )
    woodland_per_km2: Annotated[float, Field(gt=0, le=100), NUMERIC] = Field(
        5, description="The deer that woodland can regenerate under, before any plots"
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.medium_from >= self.high_over:
            raise InputError("High must start above medium", "high_over")
        return self


class Habitat(Input):
    vegetation_ha: Vegetation
    deer: Deer | None = Field(None, description="Held constant. A plan brings its own herd")
    sheep: Sheep = Field(0, description="Ewes all year, or in each of 12 months from January on")
    rabbits: Animals = 0
    cattle: Animals = Field(0, description="Cows, all year", exclude_if=not_)
    hares: Animals = Field(0, exclude_if=not_)
    plots: tuple[Plots, ...] = Field((), max_length=400, exclude_if=not_)
    conventions: Conventions = Field(Conventions(), exclude_if=lambda given: given == Conventions())
    climate: Climate = Climate()
    feed: Feed = Feed()
    disturbance: Annotated[float, Field(ge=0, le=0.95), NUMERIC] = Field(
        0, description="The share of the ground that deer keep off"
    )
    years: Annotated[int, Field(ge=1, le=MAX_YEARS), NUMERIC] = 30

    @model_validator(mode="after")
    def _has_ground(self) -> Self:
        if self.vegetation_ha.total < 0.01:
            raise InputError("Give the area of at least one kind of vegetation", "vegetation_ha")
        for at, each in enumerate(self.plots):
            if not getattr(self.vegetation_ha, each.kind):
                raise InputError(
                    f"This ground has no {KINDS[each.kind]} for these plots. Give its area",
                    f"plots.{at}.kind",
                )
        return self

    @property
    def is_open(self) -> bool:
        """Whether it has any ground that the grazing model describes."""
        return sum(self.vegetation_ha.open_ground) >= 0.01

    def with_deer_then(self, herd_in: Callable[[int], float]) -> Self:
        """Plots that do not say how many deer there were are given the herd of their year."""
        plots = tuple(
            each.model_copy(update={"deer": round(herd_in(each.year))})
            if each.deer is None
            else each
            for each in self.plots
        )
        return self.model_copy(update={"plots": plots})

    def misfit(self, area_km2: float | None) -> Notice | None:
        """What to say if the vegetation does not add up to the deer's range."""
        total = self.vegetation_ha.total
        if area_km2 is None or abs(total / (100 * area_km2) - 1) <= AREA_TOLERANCE:
            return None
        which = "less" if total < 100 * area_km2 else "more"
        return notice(f"habitat_area.{which}", total=total, range_ha=100 * area_km2)
