"""An estate's ground, what grazes it, and its climate."""

from typing import Annotated, Any, Self

from pydantic import (
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from simcore.base.fields import NUMERIC, Animals, Input, Share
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


class Habitat(Input):
    vegetation_ha: Vegetation
    deer: Deer | None = Field(None, description="Held constant. A plan brings its own herd")
    sheep: Sheep = Field(0, description="Ewes all year, or in each of 12 months from January on")
    rabbits: Animals = 0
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
        return self

    def misfit(self, area_km2: float | None) -> Notice | None:
        """What to say if the vegetation does not add up to the deer's range."""
        total = self.vegetation_ha.total
        if area_km2 is None or abs(total / (100 * area_km2) - 1) <= AREA_TOLERANCE:
            return None
        which = "less" if total < 100 * area_km2 else "more"
        return notice(f"habitat_area.{which}", total=total, range_ha=100 * area_km2)
