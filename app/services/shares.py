"""A group's cull, shared out between its members, and how far each has got."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, Field
from sqlalchemy import select

from app.db.tables import Estate, GroupMember, JointPlanRow, Sharing
from app.services import (
    advising,
    calibrations,
    groups,
    joint_plans,
    privacy,
    records,
    versions,
)
from app.services.changes import changing
from app.services.errors import Conflict
from app.services.inputs import as_members, members_of
from app.services.store import Store
from simcore import Calibration, Cull, InputError
from simcore.base.fields import NUMERIC, Animals, Input, Year
from simcore.base.limits import MAX_ANIMALS
from simcore.calibration.backtest import numbers_in
from simcore.classes import KINDS
from simcore.decisions.finder import SeasonCull, added
from simcore.records.log import with_details_of
from simcore.records.pooling import Member, apportion_within
from simcore.text.numbers import listed

# In place of an estate's id, on the row that stands for several members.
OTHERS = 0
_MOST_OF_A_CLASS, _LATELY = 0.5, 3


class Agreement(Input):
    by: Sharing
    agreed: dict[int, Annotated[float, Field(ge=0, le=1e9), NUMERIC]] = Field(
        default_factory=dict, description="By estate id, in any unit: only their proportions count"
    )


class SoFar(Input):
    """The season's incomplete cull. It never replaces a whole one."""

    year: Year
    stags: Animals = 0
    hinds: Animals = 0
    calves: Animals = 0


class Share(BaseModel):
    estate_id: int = Field(description="0 on a row that stands for several members together")
    name: str
    cull: SeasonCull
    shot: SoFar = Field(
        description="What is reported so far. If you have a role on the member, and it has "
        "recorded the season's cull, then that instead"
    )


def agreement_of(db: Store, group: Estate) -> Agreement:
    groups.must_be_a_group(group)
    agreed = {id_: row.agreed for id_, row in _rows(db, group).items() if row.agreed is not None}
    return Agreement.model_validate({"by": group.sharing, "agreed": agreed})


def agree(db: Store, group: Estate, agreement: Agreement, etag: str | None = None) -> None:
    groups.must_be_a_group(group)
    with changing(db, group):
        versions.check(etag, agreement_of(db, group), "The shares")
        rows = _rows(db, group)
        if strangers := agreement.agreed.keys() - rows.keys():
            raise InputError(f"Estate {min(strangers)} is not in this group", "agreed")
        group.sharing = agreement.by
        for estate_id, share in agreement.agreed.items():
            rows[estate_id].agreed = share
        if agreement.by == "agreed":
            _weights(group, members_of(db, group), [], rows, "")


def report(db: Store, estate: Estate, so_far: SoFar) -> None:
    if db.get(GroupMember, estate.id) is None:
        raise Conflict("This estate is not in a group")

    def edit(stored: records.Tallies) -> records.Tallies:
        db.get_one(GroupMember, estate.id).so_far = so_far.model_dump()
        old = stored.get((so_far.year, "cull"))
        if isinstance(old, Cull) and old.complete:
            return stored
        cull = Cull(**so_far.model_dump(), complete=False)
        return stored | {
            (so_far.year, "cull"): with_details_of(cull, old) if isinstance(old, Cull) else cull
        }

    records.rewrite(db, estate, edit, "Reported to the group")


def this_season(db: Store, group: Estate) -> list[Share]:
    groups.must_be_a_group(group)
    if row := joint_plans.adopted(db, group):
        return _under_the_joint_plan(db, group, row)
    return share_out(db, group, [advising.outlook(db, group).advice.due])[0]


def _under_the_joint_plan(db: Store, group: Estate, row: JointPlanRow) -> list[Share]:
    """A member's cull tells of its herd, so those that do not show theirs come as one row."""
    advice = advising.members_advice(db, group, row)
    estates = [estate for estate in members_of(db, group) if estate.id in advice]
    hidden = privacy.hidden_among(db, estates)
    shares = [
        _share(db, estate, member, advice[estate.id].due, hidden)
        for estate, member in zip(estates, as_members(db, estates), strict=True)
    ]
    return _together(shares, privacy.not_showing(db, estates))


def _share(db: Store, estate: Estate, member: Member, due: SeasonCull, hidden: set[int]) -> Share:
    shot = privacy.shot_by(db, estate, member.records, due, estate.id in hidden)
    return Share(estate_id=estate.id, name=estate.name, cull=due, shot=SoFar(**shot.model_dump()))


def _most(fitted: Calibration | None, member: Member) -> dict[str, int]:
    """Half of each class, or as many as it has lately shot if that is more."""
    if fitted is None:
        return dict.fromkeys(KINDS, MAX_ANIMALS)
    herd, lately = fitted.years[-1].estimate, member.records.culls[-_LATELY:]
    return {
        kind: max(
            [int(_MOST_OF_A_CLASS * herd[kind].p50), *(getattr(c, kind) or 0 for c in lately)]
        )
        for kind in KINDS
    }


def own_share(db: Store, estate: Estate) -> Share:
    """A member sees its own share, and no other member's."""
    if (group := groups.group_of(db, estate)) is None:
        raise Conflict("This estate is not in a group")
    try:
        if joint_plans.adopted(db, group):
            due, (member,) = advising.outlook(db, estate).advice.due, as_members(db, [estate])
            return _share(db, estate, member, due, set())
        return next(share for share in this_season(db, group) if share.estate_id == estate.id)
    except InputError:  # The reason may name another member.
        raise Conflict("The group has no cull to share out yet") from None


def share_out(db: Store, group: Estate, culls: Sequence[SeasonCull]) -> list[list[Share]]:
    """For each season, every member's whole numbers, which add up to the group's.

    Shares by count, or held to what a member has, tell of its herd. So those of members on which
    the user has no role come as one row. Their progress is only ever what they chose to report.
    """
    estates, rows = members_of(db, group), _rows(db, group)
    members, hidden = as_members(db, estates), privacy.hidden_among(db, estates)
    weights = {kind: _weights(group, estates, members, rows, kind) for kind in KINDS}
    pairs = list(zip(estates, members, strict=True))
    fitted = calibrations.reports_of(db, [each for each, own in pairs if not own.records.lack])
    most, seasons = [_most(fitted.get(each.id), own) for each, own in pairs], []
    for cull in culls:
        parts = {
            kind: apportion_within(getattr(cull, kind), weights[kind], [m[kind] for m in most])
            for kind in KINDS
        }
        capped = any(
            parts[k][at] >= most[at][k]
            for k in KINDS
            for at, e in enumerate(estates)
            if e.id in hidden
        )
        due = [
            SeasonCull(year=cull.year, **{kind: parts[kind][at] for kind in KINDS})
            for at in range(len(estates))
        ]
        shares = [
            _share(db, estate, members[at], due[at], hidden) for at, estate in enumerate(estates)
        ]
        seasons.append(_together(shares, hidden) if group.sharing == "count" or capped else shares)
    return seasons


def _together(shares: list[Share], hidden: set[int]) -> list[Share]:
    """The hidden members as one last row. A lone one stays: its share is whatever is left over."""
    others = [share for share in shares if share.estate_id in hidden]
    if len(others) < 2:
        return shares
    year, rest = others[0].cull.year, [share for share in shares if share.estate_id not in hidden]
    shot = {kind: sum(getattr(share.shot, kind) for share in others) for kind in KINDS}
    together = Share(
        estate_id=OTHERS,
        name=f"The other {len(others)} members" if rest else f"All {len(others)} members",
        cull=added([share.cull for share in others]),
        shot=SoFar(year=year, **{kind: min(n, MAX_ANIMALS) for kind, n in shot.items()}),
    )
    return [*rest, together]


def _rows(db: Store, group: Estate) -> dict[int, GroupMember]:
    return {
        row.estate_id: row for row in db.scalars(select(GroupMember).filter_by(group_id=group.id))
    }


def _weights(
    group: Estate,
    estates: list[Estate],
    members: list[Member],
    rows: dict[int, GroupMember],
    kind: str,
) -> list[float]:
    if group.sharing == "count":
        by_kind, totals = (_latest_counts(members, of) for of in (kind, "total"))
        weights, what = (by_kind if None not in by_kind and any(by_kind) else totals), "count"
    elif group.sharing == "area":
        weights, what = [estate.area_km2 for estate in estates], "area"
    else:
        weights, what = [rows[estate.id].agreed for estate in estates], "agreed share"
    if lacking := [e.name for e, weight in zip(estates, weights, strict=True) if weight is None]:
        raise InputError(f"The cull cannot be shared out: there is no {what} for {listed(lacking)}")
    if not any(weights):
        raise InputError(f"The cull cannot be shared out: every {what} is zero")
    return [weight or 0 for weight in weights]


def _latest_counts(members: list[Member], of: str) -> list[float | None]:
    """Each member's latest count of a class, allowing for the share that its counts find."""
    latest = []
    for member in members:
        counts = [count for count in member.records.count_in.values() if of in numbers_in(count)]
        latest.append(
            numbers_in(counts[-1])[of] / counts[-1].usual_share(member.seen) if counts else None
        )
    return latest
