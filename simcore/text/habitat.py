"""The habitat's answers in words."""

from simcore.engine.outlook import HabitatYear
from simcore.habitat.carrying import Carrying
from simcore.habitat.guidance import most_advised
from simcore.habitat.inputs import KINDS, NAMES, Habitat
from simcore.text.catalogue import sentence
from simcore.text.numbers import about, between, listed, spring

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
    """Guidance comes first, unless the plots leave little doubt that the ground carries more."""
    if carried.advised_deer is None:
        return carries(habitat, carried)
    if _beyond_guidance(carried):
        return f"Your plots support about {about(carried.advised_deer)} deer"
    return (
        f"Guidance for such ground is no more than {most_advised(habitat):g} deer to the km², or "
        f"about {about(carried.advised_deer)} in all"
    )


def _beyond_guidance(carried: Carrying) -> bool:
    return bool(carried.from_plots) and carried.advised_deer == carried.low


def basis(habitat: Habitat, carried: Carrying) -> str:
    if carried.advised_deer is None:
        return _source(habitat, carried)
    model = f"{carries(habitat, carried)} by the model"
    if _beyond_guidance(carried):
        caution = "Since that is more than guidance, go by the low end, and keep surveying"
        return f"{model}. {caution}. {_source(habitat, carried)}"
    if carried.from_plots:
        doubt = "your plots leave too much doubt to go past the guidance"
        return f"{model}, but {doubt}. {_source(habitat, carried)}"
    return f"{model}, but no plots support that."


def _source(habitat: Habitat, carried: Carrying) -> str:
    if carried.from_plots:
        share = round(carried.from_plots, 1)
        return f"About {share:.0%} of that figure comes from your plots, and the rest is assumed."
    if habitat.plots:
        return f"What it carries is assumed, as no plots measure {LIMITS[carried.limited_by]}."
    return "With no plots, what it carries is all assumed."


@sentence
def heather_outlook(first: HabitatYear, last: HabitatYear, year: int) -> str:
    heather = f"{about(last.heather_ha.p50)} ha by {spring(year)} ({between(last.heather_ha)})"
    was, now = round(first.hind_kg.p50), round(last.hind_kg.p50)
    hinds = f"stay at about {now} kg" if was == now else f"go from {was} to {now} kg"
    return (
        f"Heather goes from {about(first.heather_ha.p50)} ha to about {heather}, and hinds "
        f"{hinds}. This is indicative."
    )


@sentence
def grazing(habitat: Habitat, over: list[str], carried: Carrying) -> str:
    answer = f"{advised(habitat, carried)}. {basis(habitat, carried)}"
    return f"{state(habitat, over)}. {answer} This is indicative."
