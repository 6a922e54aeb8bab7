"""Which of a group's members march, and their boundaries."""

import re
from contextlib import suppress
from itertools import combinations
from typing import Annotated, Any

from pydantic import BaseModel, Field
from sqlalchemy import select

from app.db.tables import Estate, GroupMember
from app.files import boundaries
from app.services import estates, groups, versions
from app.services.changes import changing
from app.services.errors import NotFound
from app.services.inputs import members_of
from app.services.store import Store
from simcore import InputError
from simcore.base.fields import Input, RowId
from simcore.errors import quoted
from simcore.text.numbers import some_of


class Marches(Input):
    pairs: Annotated[list[tuple[RowId, RowId]], Field(max_length=10_000)] = Field(
        description="Members' ids. No deer cross between a pair that is left out"
    )


class Mapped(BaseModel):
    marches: Marches
    areas_km2: dict[int, float] = Field(description="By member id, for those that the file has")
    notes: list[str]


def of(db: Store, group: Estate) -> Marches:
    groups.must_be_a_group(group)
    ids = [member.id for member in members_of(db, group)]
    pairs = combinations(ids, 2) if group.marches is None else group.marches["pairs"]
    return Marches(pairs=[(one, other) for one, other in pairs if {one, other} <= set(ids)])


def put(db: Store, group: Estate, marches: Marches, etag: str | None = None) -> None:
    with changing(db, group):
        versions.check(etag, of(db, group), "The marches")
        ids = {member.id for member in members_of(db, group)}
        for at, pair in enumerate(marches.pairs):
            if strangers := set(pair) - ids:
                raise InputError(f"Estate {min(strangers)} is not in this group", f"pairs.{at}")
            if pair[0] == pair[1]:
                raise InputError("An estate cannot march with itself", f"pairs.{at}")
        group.marches = {"pairs": sorted({(min(pair), max(pair)) for pair in marches.pairs})}


def boundaries_of(db: Store, group: Estate) -> dict[int, dict[str, Any]]:
    rows = select(GroupMember.estate_id, GroupMember.boundary).filter_by(group_id=group.id)
    return {member: boundary for member, boundary in db.execute(rows) if boundary}


def map_out(db: Store, group: Estate, content: bytes) -> Mapped:
    """A member's area is changed only by someone who may edit that member."""
    groups.must_be_a_group(group)
    members, found = members_of(db, group), boundaries.read(content)
    owners = [_owner(each, members) for each in found]
    unnamed = [
        quoted(b.labels[0] if b.labels else "no name")
        for b, o in zip(found, owners, strict=True)
        if not o
    ]
    if not any(owners):
        raise InputError(
            f"None of its areas is named after a member. It has {some_of(unnamed)}", "file"
        )
    notes = [f"Left out, as no member has that name: {some_of(unnamed)}."] if unnamed else []
    new = {
        member.id: boundaries.stored(
            [b.geometry for b, o in zip(found, owners, strict=True) if o is member]
        )
        for member in members
        if member in owners
    }
    every = boundaries_of(db, group) | new
    shapes = dict(zip(every, boundaries.in_metres([*every.values()]), strict=True))
    areas = {at: float(f"{shapes[at].area / 1e6:.4g}") for at in new}
    editable = [member for member in members if member.id in new and _may_edit(db, member)]
    for member in editable:  # Refuse an area that cannot be, before anything is stored.
        estates.EstateSettings(
            **estates.settings_of(member).model_dump() | {"area_km2": areas[member.id]}
        )

    ids = list(shapes)
    pairs = [(ids[i], ids[j]) for i, j in boundaries.marching([*shapes.values()])]
    pairs += [pair for pair in of(db, group).pairs if not set(pair) <= shapes.keys()]
    for at, boundary in new.items():
        db.get_one(GroupMember, at).boundary = boundary
    db.flush()
    put(db, group, Marches(pairs=pairs))
    for member in editable:
        estates.change(db, member, {"area_km2": areas[member.id]})
    if kept := [m.name for m in members if m.id in new and m not in editable]:
        notes.append(f"Only their own people can change the areas of {some_of(kept)}.")
    if lacking := [member.name for member in members if member.id not in every]:
        notes.append(
            f"There is no boundary for {some_of(lacking)}, whose marches are as they were."
        )
    return Mapped(marches=of(db, group), areas_km2=areas, notes=notes)


def _owner(boundary: boundaries.Boundary, members: list[Estate]) -> Estate | None:
    def plain(name: str) -> str:
        return re.sub(r"\b(the|estates?)\b|\W", "", name.casefold()) or name

    for label in boundary.labels:
        if len(same := [each for each in members if plain(each.name) == plain(label)]) == 1:
            return same[0]
    return None


def _may_edit(db: Store, member: Estate) -> bool:
    with suppress(NotFound):
        return estates.find(db, member.id)[1] != "viewer"
    return False
