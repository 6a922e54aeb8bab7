"""Anything seen of the herd: a file for each kind."""

from typing import Annotated, get_args

from pydantic import Field, TypeAdapter

from simcore.observations.base import Observation
from simcore.observations.count import FurtherCount
from simcore.observations.deaths import Deaths
from simcore.observations.index import Index
from simcore.observations.losses import Losses
from simcore.observations.sample import Sample

Kinds = FurtherCount | Sample | Index | Deaths | Losses

AnyObservation = Annotated[Kinds, Field(discriminator="kind")]
OBSERVATION: TypeAdapter[AnyObservation] = TypeAdapter(AnyObservation)
OBSERVATIONS: dict[str, type[Observation]] = {
    each.model_fields["kind"].default: each for each in get_args(Kinds)
}

__all__ = ["OBSERVATION", "OBSERVATIONS", "AnyObservation", "Observation"]
