"""Laying a new count or cull over an old one of the same year."""

from typing import Any

from simcore.base.fields import Input
from simcore.classes import KINDS
from simcore.records import Count, Cull


def merged(old: Input | None, new: Any) -> Any:
    """Whatever `new` gives is taken. Whatever it leaves blank is kept, if it can still be true."""
    if not isinstance(old, Count | Cull) or not isinstance(new, Count | Cull):
        return new
    given: dict[str, Any] = new.model_dump(exclude_unset=True, exclude_none=True)
    numbers = {name: given[name] for name in (*KINDS, "unclassified", "total") if name in given}
    same = all(
        n == (old.whole if name == "total" else getattr(old, name)) for name, n in numbers.items()
    )
    if not same and new.whole is not None and None in new.by_kind and new.whole != old.whole:
        return new  # A different total: the old classes are no guide to it.

    kept = old.model_dump()
    if (
        isinstance(new, Cull) and not same
    ):  # New figures are the whole season's, unless they say not.
        kept["complete"] = True
    if not same and new.whole != old.whole:
        kept |= {"total": None} | (
            {"unclassified": 0} if isinstance(old, Count) and new.whole else {}
        )
    if isinstance(old, Cull) and isinstance(new, Cull):
        changed = [k for k in KINDS[:2] if k in given and given[k] != getattr(old, k)]
        if "hinds" in changed or {"milk_hinds", "yeld_hinds"} & given.keys():
            kept |= {"milk_hinds": None, "yeld_hinds": None}
        if "hinds" in changed:
            kept |= {"pregnant_hinds": None, "barren_hinds": None}
        given["ages"] = {
            kind: ages or ({} if kind in changed else kept["ages"][kind]) for kind, ages in new.ages
        }
    return type(new).model_validate(kept | given)
