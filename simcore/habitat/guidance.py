"""Published densities, for each kind of ground."""

from pydantic import BaseModel

from simcore.habitat.coefficients import BOG_UNITS
from simcore.habitat.inputs import Habitat

_MAINLY = 0.5


class Guidance(BaseModel, frozen=True):
    ground: str
    deer_per_km2: float
    source: str
    applies: bool = True  # to the whole of this ground, and not to a part or to another place


def guidance(habitat: Habitat) -> tuple[Guidance, ...]:
    ground, rules, rows = habitat.vegetation_ha, habitat.conventions, []
    if habitat.is_open:
        rows += [
            ("The open hill", 10.0, "The Deer Working Group (2020)", True),
            ("The Cairngorms", 8.0, "The national park's plan, which gives 5 to 8", False),
        ]
    if ground.blanket_bog:
        source = (
            f"NatureScot's Peatland ACTION, taking a deer as {rules.deer_units:g} livestock units"
        )
        density = round(100 * float(BOG_UNITS.value) / rules.deer_units, 1)
        rows.append(("Restored bog", density, source, ground.blanket_bog >= _MAINLY * ground.total))
    if ground.woodland:
        rows += [
            ("Woodland, to regenerate", 5.0, "A common guide", False),
            ("Pine, to regenerate", 3.5, "Rao (2017), at Mar Lodge", False),
        ]
    return tuple(Guidance(**dict(zip(Guidance.model_fields, row, strict=True))) for row in rows)


def most_advised(habitat: Habitat) -> float | None:
    """To the km². Woodland's guide is already the model's own starting point."""
    return min((each.deer_per_km2 for each in guidance(habitat) if each.applies), default=None)
