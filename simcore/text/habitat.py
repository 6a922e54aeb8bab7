"""The habitat's answers in words."""

from simcore.habitat.carrying import Carrying
from simcore.habitat.inputs import NAMES, Habitat
from simcore.text.catalogue import sentence
from simcore.text.numbers import about, listed

_HEATHS = ("dry_heath", "wet_heath")


def state(habitat: Habitat, over: list[str]) -> str:
    """Whether the heather is holding."""
    where = " where the deer go" if habitat.disturbance else ""
    if losing := [NAMES[kind] for kind in over if kind in _HEATHS]:
        return f"The heather is being lost from the {listed(losing)}{where}"
    harmed = over and f"the {listed(NAMES[kind] for kind in over)} is overgrazed{where}"
    if not habitat.vegetation_ha.heather:
        return f"There is no heath here, and {harmed or 'the grazing is within safe limits'}"
    return f"The heather is holding, but {harmed}" if harmed else "The heather is holding"


def stock(habitat: Habitat) -> str:
    """ "no sheep", or "up to 600 sheep and 200 rabbits"."""
    by_month = set(habitat.sheep) if isinstance(habitat.sheep, tuple) else {habitat.sheep}
    sheep = f"{'up to ' * (len(by_month) > 1)}{max(by_month):,}" if any(by_month) else "no"
    return f"{sheep} sheep" + f" and {habitat.rabbits:,} rabbits" * bool(habitat.rabbits)


def carries(habitat: Habitat, carried: Carrying) -> str:
    if not carried.deer:
        at_best = f" (at best, about {about(carried.high)})" if carried.high else ""
        return f"With {stock(habitat)}, this ground has no room for deer{at_best}"
    return (
        f"With {stock(habitat)}, this ground carries about {about(carried.deer)} deer "
        f"({about(carried.low)} to {about(carried.high)})"
    )


@sentence
def grazing(habitat: Habitat, over: list[str], carried: Carrying) -> str:
    return f"{state(habitat, over)}. {carries(habitat, carried)}. This is indicative."
