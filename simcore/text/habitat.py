"""The habitat's answers in words."""

from simcore.habitat.carrying import Carrying
from simcore.habitat.guidance import most_advised
from simcore.habitat.inputs import KINDS, NAMES, Habitat
from simcore.text.catalogue import sentence
from simcore.text.numbers import about, listed

LIMITS = {kind: f"the {name}" for kind, name in KINDS.items()} | {
    "trampling": "the trampling of the bog",
    "hind_kg": "the weight of the hinds",
}
_HEATHS = ("dry_heath", "wet_heath")


def state(habitat: Habitat, over: list[str]) -> str:
    """Whether the heather is holding."""
    where = " where the deer go" if habitat.disturbance else ""
    others = {
        "trampling": "the bog is being trampled",
        "woodland": "the woodland cannot regenerate",
    }
    if not habitat.is_open:
        return "The woodland cannot regenerate" if over else "The woodland can regenerate"
    harms = [f"the {NAMES[kind]} is overgrazed{where}" for kind in over if kind in NAMES]
    more = [others[limit] for limit in over if limit in others]
    if losing := [NAMES[kind] for kind in over if kind in _HEATHS]:
        return f"The heather is being lost from the {listed(losing)}{where}" + "".join(
            f", and {each}" for each in more
        )
    harmed = over and listed(harms + more)
    if not habitat.vegetation_ha.heather:
        return f"There is no heath here, and {harmed or 'the grazing is within safe limits'}"
    return f"The heather is holding, but {harmed}" if harmed else "The heather is holding"


def stock(habitat: Habitat) -> str:
    """ "no sheep", or "up to 600 sheep and 200 rabbits"."""
    by_month = set(habitat.sheep) if isinstance(habitat.sheep, tuple) else {habitat.sheep}
    sheep = f"{'up to ' * (len(by_month) > 1)}{max(by_month):,}" if any(by_month) else "no"
    others = {name: getattr(habitat, name) for name in ("cattle", "rabbits", "hares")}
    return listed([f"{sheep} sheep", *(f"{n:,} {name}" for name, n in others.items() if n)])


def carries(habitat: Habitat, carried: Carrying) -> str:
    opening = f"With {stock(habitat)}, this ground" if habitat.is_open else "This ground"
    if not carried.deer:
        at_best = f" (at best, about {about(carried.high)})" if carried.high else ""
        return f"{opening} has no room for deer{at_best}"
    between = f"{about(carried.low)} to {about(carried.high)}"
    return f"{opening} carries about {about(carried.deer)} deer ({between})"


def advised(habitat: Habitat, carried: Carrying) -> str:
    """Guidance comes first where the model offers more and no plots support it."""
    if carried.advised_deer is None:
        return carries(habitat, carried)
    return (
        f"Guidance for such ground is no more than {most_advised(habitat):g} deer to the km², or "
        f"about {about(carried.advised_deer)}"
    )


def basis(habitat: Habitat, carried: Carrying) -> str:
    if carried.advised_deer is not None:
        return f"{carries(habitat, carried)} by the model, but no plots support that."
    if carried.from_plots:
        share = round(carried.from_plots, 1)
        return f"About {share:.0%} of what it carries comes from your plots. The rest is assumed."
    if habitat.plots:
        return f"What it carries is assumed, as no plots measure {LIMITS[carried.limited_by]}."
    return "With no plots, what it carries is all assumed."


@sentence
def grazing(habitat: Habitat, over: list[str], carried: Carrying) -> str:
    answer = f"{advised(habitat, carried)}. {basis(habitat, carried)}"
    return f"{state(habitat, over)}. {answer} This is indicative."
