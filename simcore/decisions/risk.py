"""Plans side by side: what each does, earns and risks."""

from collections.abc import Sequence

from pydantic import BaseModel, Field

from simcore.base.summary import Groups, summarise_groups
from simcore.decisions.aims import Yardstick
from simcore.decisions.money import Money, Prices, money
from simcore.engine.simulation import Futures
from simcore.errors import InputError
from simcore.projection import Projection, summarise_futures

MOST_COMPARED = 4


class Risks(BaseModel):
    """Each is a share of the simulations."""

    meets_target: float = Field(description="At or under the target in its spring")
    under_floor: float = Field(description="Under the floor in any later spring than the first")
    short_of_stags: float = Field(
        description="In any season, fewer stags are shot than are wanted or than a rule asks for"
    )


class Outcome(BaseModel):
    name: str | None
    risks: Risks
    cull: Groups = Field(description="In an average season")
    money: Money | None = Field(description="Null without an estate, whose prices it needs")
    projection: Projection


class Comparison(BaseModel):
    aims: Yardstick
    outcomes: list[Outcome]


def risks(futures: Futures, aims: Yardstick) -> Risks:
    herd = futures.herd_of(aims.of)
    short = futures.stags_fell_short
    if "stags" in futures.end.model.groups:
        short = short | (futures.cull_of("stags") < aims.stags)
    return Risks(
        meets_target=(herd[aims.by - futures.seasons.start] <= aims.target).mean(),
        under_floor=(herd[1:] < aims.floor).any(axis=0).mean(),
        short_of_stags=short.any(axis=0).mean(),
    )


def outcome(futures: Futures, aims: Yardstick, prices: Prices | None = None) -> Outcome:
    return Outcome(
        name=futures.plan.name,
        risks=risks(futures, aims),
        cull=summarise_groups(futures.end.model.groups, futures.cull.mean(axis=0)),
        money=prices and money(futures, prices),
        projection=summarise_futures(futures),
    )


def shared_seasons(spans: Sequence[range]) -> range:
    """Plans are judged over the same seasons, since a longer run has more time to go wrong."""
    if not (shared := range(max(s.start for s in spans), min(s.stop for s in spans))):
        raise InputError("These plans have no season in common, so cannot be compared", "plans")
    return shared
