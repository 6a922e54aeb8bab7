"""What a cull earns and costs."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, Input, Share
from simcore.base.kernels import Floats
from simcore.base.summary import Summary, summarise
from simcore.engine.simulation import Futures
from simcore.models import Model
from simcore.models.hill import LARDER_KG

Price = Annotated[float, Field(ge=0, le=1_000_000), NUMERIC]
Weight = Annotated[float, Field(ge=1, le=1000), NUMERIC]

# Red deer on Scarba (Mitchell and Crisp 1981): calves, then stags aged 1 to 10.
_CALF_KG = 27.0
_STAG_KG = (45.8, 55.9, 64.0, 75.2, 82.9, 88.8, 89.7, 102.2, 93.3, 100.9)
# Assumed larder weights of a male, a female and a young one, for species with no table by age.
_ASSUMED_KG = {
    "roe": (15, 13, 8),
    "sika": (35, 25, 14),
    "fallow": (45, 28, 17),
    "white-tailed deer": (55, 40, 24),
    "reindeer": (50, 32, 20),
    "moose": (220, 175, 65),
    "elk": (200, 150, 70),
}


class Prices(Input):
    """In any one currency. The defaults are examples, and not market prices."""

    venison_per_kg: Price = 2.5
    stag_fee: Price = Field(500, description="Paid by a guest for each stag")
    stags_let: Share = Field(0.5, description="The share of the stags that guests shoot")
    hind_fee: Price = 150
    hinds_let: Share = 0.1
    cost_per_animal: Price = 90
    stag_kg: Weight | None = Field(None, description="Larder weight; the species' own if left out")
    hind_kg: Weight | None = None
    calf_kg: Weight | None = None


class Money(BaseModel):
    """For an average season of a plan, without discounting."""

    venison_kg: Summary
    venison: Summary
    stalking: Summary
    costs: Summary
    net: Summary


def larder_kg(model: Model, prices: Prices) -> Floats:
    """The weight of one animal of each class."""
    weights = _usual_kg(model)
    own = (prices.stag_kg, prices.hind_kg, prices.calf_kg)
    for rows, weight in zip(model.classes.kinds, own, strict=True):
        if weight is not None:
            weights[rows] = weight
    return weights


def _usual_kg(model: Model) -> Floats:
    classes = model.classes
    if by_kind := _ASSUMED_KG.get(model.species or ""):
        return np.select(list(classes.kinds), by_kind).astype(float)
    hinds = model.setup.larder_kg or LARDER_KG
    from_age_1 = {"stags": _STAG_KG, "milk_hinds": (0, *hinds.milk_hinds)}
    weights = np.full(len(classes), _CALF_KG)
    for row, each in enumerate(classes):
        if each.age:
            table = from_age_1.get(each.label, hinds.yeld_hinds)
            older = table[min(each.age, len(table)) - 1 :]
            weights[row] = np.mean(older) if each.age == classes.oldest else older[0]
    return weights


def money(futures: Futures, prices: Prices) -> Money:
    """Every simulation's stags, hinds and calves weigh the mean of those shot that season."""
    model = futures.end.model
    kinds, shot = model.classes.kinds, futures.cull[:, :3]
    all_kg = (futures.mean_cull * larder_kg(model, prices)) @ kinds.T
    each_kg = all_kg / (futures.mean_cull @ kinds.T).clip(1e-12)
    kg = np.einsum("tks,tk->s", shot, each_kg) / len(shot)
    stags, hinds, calves = shot.mean(axis=0, dtype=float)
    venison = kg * prices.venison_per_kg
    fees = stags * prices.stags_let * prices.stag_fee + hinds * prices.hinds_let * prices.hind_fee
    costs = (stags + hinds + calves) * prices.cost_per_animal
    rows = np.array([kg, venison, fees, costs, venison + fees - costs])
    return Money(**dict(zip(Money.model_fields, summarise(rows), strict=True)))
