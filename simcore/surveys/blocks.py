"""Counting blocks, each with its counts and culls."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, AreaKm2, Input, Name, Year
from simcore.base.limits import MAX_ANIMALS
from simcore.errors import Notice
from simcore.records import Records

MAX_BLOCKS = 300

Deer = Annotated[float, Field(ge=0, le=100 * MAX_ANIMALS), NUMERIC]
PersonDays = Annotated[float, Field(ge=0.1, le=1e6), NUMERIC]


class Block(Input):
    """`counts` are of the whole herd in spring. A year with no cull given has an unknown one."""

    name: Name
    region: Name = "All blocks"
    area_km2: AreaKm2 | None = None
    counts: dict[Year, Deer] = Field(default_factory=dict)
    count_cvs: dict[Year, Annotated[float, Field(gt=0, le=2)]] = Field(default_factory=dict)
    culls: dict[Year, Deer] = Field(default_factory=dict)
    person_days: PersonDays | None = Field(None, description="What one count of it takes")


class Blocks(BaseModel):
    """Blocks as they were read, from a file or from estates."""

    blocks: list[Block]
    warnings: list[Notice]


def figures_in(records: Records, seen: float = 1) -> dict[str, Any]:
    """A block's counts and culls. A count of part of the herd, or after calving, will not do."""
    counts = [
        c for c in reversed(records.every_count) if c.whole is not None and c.timing == "spring"
    ]
    counts = sorted({count.year: count for count in counts}.values(), key=lambda c: c.year)
    return {
        "counts": {count.year: (count.whole or 0) / count.usual_share(seen) for count in counts},
        "count_cvs": {count.year: count.cv for count in counts if count.cv},
        "culls": {
            cull.year: cull.whole
            for cull in records.culls
            if cull.whole is not None and cull.complete
        },
    }
