"""A line transect survey as it was recorded, and the choices in analysing it."""

from itertools import pairwise
from operator import not_
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals, Input, Name, Text
from simcore.base.limits import MAX_ANIMALS
from simcore.errors import InputError

Key = Literal["half-normal", "hazard-rate", "uniform"]
DistanceUnit = Literal["m", "km"]
AreaUnit = Literal["km2", "ha"]

KM_IN: dict[DistanceUnit, float] = {"m": 0.001, "km": 1.0}
KM2_IN: dict[AreaUnit, float] = {"km2": 1.0, "ha": 0.01}
MAX_BANDS = 100
_FARTHEST = 1e9

LengthKm = Annotated[float, Field(ge=1e-6, le=_FARTHEST), NUMERIC]
Distance = Annotated[float, Field(ge=0, le=_FARTHEST), NUMERIC]
Area = Annotated[float, Field(ge=0, le=1e13), NUMERIC]


class Sighting(Input):
    """One group. `stags` and `others` are those of it that were classified."""

    distance: Distance
    size: Annotated[float, Field(ge=0.01, le=MAX_ANIMALS), NUMERIC] | None = 1
    stags: Animals = 0
    others: Animals = 0

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if (classified := self.stags + self.others) > (self.size or 0):
            raise InputError(
                f"{classified:,} deer are classified, in a group of {self.size or 0:g}", "size"
            )
        return self


class Transect(Input):
    label: Name
    length_km: LengthKm
    sightings: tuple[Sighting, ...] = ()


class Region(Input):
    name: Name
    area: Area = Field(0, description="In the analysis's `area_unit`. 0 is unknown")
    transects: tuple[Transect, ...] = Field(min_length=1)


class FileWarning(Input):
    code: Name
    message: Text


class Survey(Input):
    regions: tuple[Region, ...] = Field(min_length=1)
    cutpoints: tuple[Distance, ...] = Field(
        (),
        max_length=MAX_BANDS + 1,
        exclude_if=not_,
        description="Where distances are in bands, their edges from 0 outwards. A sighting's "
        "`distance` is then the middle of its band",
    )
    subset: Text = Field(
        "", exclude_if=not_, description="The species and survey that were chosen from its file"
    )
    warnings: tuple[FileWarning, ...] = Field(
        (), exclude_if=not_, description="From reading its file"
    )

    @model_validator(mode="after")
    def _bands_fit(self) -> Self:
        if edges := self.cutpoints:
            if len(edges) < 2 or edges[0] or any(a >= b for a, b in pairwise(edges)):
                raise InputError("These must rise from 0", "cutpoints")
            if any(s.distance in edges or s.distance > edges[-1] for s in self.sightings):
                raise InputError("Every sighting must lie inside a band", "cutpoints")
        return self

    @property
    def transects(self) -> list[Transect]:
        return [transect for region in self.regions for transect in region.transects]

    @property
    def sightings(self) -> list[Sighting]:
        return [sighting for transect in self.transects for sighting in transect.sightings]


class Analysis(Input):
    truncate: Annotated[float, Field(gt=0, le=_FARTHEST), NUMERIC] | None = Field(
        None, description="Leave out sightings beyond this, in `distance_unit`"
    )
    key: Key | None = Field(None, description="Null tries all three, and chooses by AIC")
    distance_unit: DistanceUnit = "m"
    area_unit: AreaUnit = "km2"
    one_sided: bool = False
    size_bias: bool = Field(False, description="Allow for large groups being seen further off")
