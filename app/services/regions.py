"""Many blocks at once: the estates that a user can see, or the blocks in one file."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from typing import Annotated, Any, Self

from pydantic import Field, model_validator
from sqlalchemy import Select, delete, select

from app.db.tables import Estate, GroupMember, RegionalFit, now
from app.files.formats.blocks import read_blocks
from app.services import estates, work
from app.services.errors import NotFound
from app.services.inputs import as_members
from app.services.store import Store
from simcore import InputError
from simcore.base.fields import Roster, Seed
from simcore.base.plain_text import plain_text
from simcore.base.version import ENGINE_VERSION
from simcore.calibration.result import Progress
from simcore.errors import quoted
from simcore.models.species import species_named
from simcore.surveys import regional
from simcore.surveys.blocks import MAX_BLOCKS, Block, Blocks, figures_in

EstateId = Annotated[int, Field(ge=0, le=2**31 - 1)]

_KEPT, _KEPT_FOR = 10, timedelta(days=30)


class Source(Roster):
    """Give one or the other. With neither, it is all your estates of the commonest species."""

    estates: tuple[EstateId, ...] = Field((), max_length=MAX_BLOCKS)
    blocks: tuple[Block, ...] = Field((), max_length=MAX_BLOCKS)

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if self.estates and self.blocks:
            raise InputError("Give estates or blocks, and not both", "blocks")
        for name, times in Counter(block.name for block in self.blocks).items():
            if times > 1:
                raise InputError(f"There are {times} blocks called {quoted(name)}", "blocks")
        return self


class FitOf(Source):
    seed: Seed = 0


def in_file(content: bytes, name: str) -> Blocks:
    return read_blocks(content, name, now().year)


def candidates(db: Store) -> list[Estate]:
    """A group is left out, or its members' deer would be counted twice."""
    return [estate for estate in estates.listed(db, None, 0)[0] if not estate.sharing]


def chosen(db: Store, ids: Sequence[int]) -> list[Estate]:
    visible = {estate.id: estate for estate in candidates(db)}
    if not ids:
        kinds = Counter(map(_species, visible.values()))
        found = [e for e in visible.values() if _species(e) == kinds.most_common(1)[0][0]]
    elif missing := set(ids) - visible.keys():
        raise NotFound(f"There is no estate {min(missing)}, or it is a group")
    else:
        found = [visible[at] for at in sorted(set(ids))]
    if len(set(map(_species, found))) > 1:
        raise InputError("These estates have different kinds of deer. Choose one kind", "estates")
    if len(found) > MAX_BLOCKS:
        raise InputError(f"That is {len(found):,} estates: the limit is {MAX_BLOCKS}", "estates")
    return found


def as_blocks(db: Store, found: Sequence[Estate]) -> list[Block]:
    """Each estate's region is its group."""
    in_groups = select(GroupMember.estate_id, Estate.name).join(
        Estate, Estate.id == GroupMember.group_id
    )
    ids = [estate.id for estate in found]
    group_of = dict(db.execute(in_groups.where(GroupMember.estate_id.in_(ids))).all())
    namesakes = Counter(plain_text(estate.name) for estate in found)
    return [
        Block(
            name=e.name if namesakes[plain_text(e.name)] == 1 else f"{e.name[:180]} ({e.id})",
            region=group_of.get(e.id, "In no group"),
            area_km2=e.area_km2,
            **figures_in(member.records, e.seen),
        )
        for e, member in zip(found, as_members(db, found), strict=True)
    ]


def blocks_of(db: Store, source: Source) -> list[Block]:
    return list(source.blocks) or as_blocks(db, chosen(db, source.estates))


def ask(db: Store, asked: FitOf, *, retry: bool = True) -> RegionalFit:
    """This user's fit of these very figures, started now if there is none.

    Without `retry`, a failure is given back once and forgotten, so that asking again tries again.
    """
    found = [] if asked.blocks else chosen(db, asked.estates)
    blocks = list(asked.blocks) or as_blocks(db, found)
    regional.springs_of(blocks)
    inputs = FitOf(blocks=tuple(blocks), seed=asked.seed)
    ids = [estate.id for estate in found]
    same = _own(db).filter_by(fingerprint=_fingerprint(inputs, ids))
    if (fit := db.scalar(same.limit(1))) and not fit.error:
        return fit
    if fit and not (retry or fit.cancelled):
        db.execute(
            delete(RegionalFit).filter_by(asked_by=fit.asked_by, fingerprint=fit.fingerprint)
        )
        db.commit()
        raise InputError(f"{fit.error}. Reload the page to try again")

    older = _own(db).with_only_columns(RegionalFit.id).offset(_KEPT - 1)
    expired = RegionalFit.created_at < now() - _KEPT_FOR
    db.execute(delete(RegionalFit).where(RegionalFit.id.in_(older) | expired))
    fit = RegionalFit(
        estate_ids=ids, fingerprint=_fingerprint(inputs, ids), inputs=inputs.model_dump(mode="json")
    )
    work.submit(db, fit)
    return fit


def listed(db: Store, limit: int | None, offset: int) -> tuple[list[RegionalFit], int]:
    return db.page(_own(db), limit, offset)


def find(db: Store, fit_id: int) -> RegionalFit:
    """Only for whoever asked for it, and only while they can see all of its estates."""
    fit = db.scalar(_own(db).filter_by(id=fit_id))
    if fit is None or not set(fit.estate_ids) <= {estate.id for estate in candidates(db)}:
        raise NotFound(f"There is no regional fit {fit_id}")
    return fit


def is_stale(db: Store, fit: RegionalFit) -> bool:
    inputs = FitOf.model_validate(fit.inputs)
    if fit.estate_ids:
        found = [estate for estate in candidates(db) if estate.id in fit.estate_ids]
        inputs = FitOf(blocks=tuple(as_blocks(db, found)), seed=inputs.seed)
    return fit.fingerprint != _fingerprint(inputs, fit.estate_ids)


def run(db: Store, fit_id: int, *, queued: bool = True) -> None:
    def work_out(fit: RegionalFit, progress: Progress) -> dict[str, Any]:
        asked = FitOf.model_validate(fit.inputs)
        found = regional.fit_regions(asked.blocks, asked.seed, progress)
        return {"result": found.model_dump(mode="json")}

    work.perform(db, RegionalFit, fit_id, work_out, queued=queued)


def result_of(db: Store, fit: RegionalFit) -> regional.Regional:
    def redo() -> None:
        work.reopen(db, fit)
        run(db, fit.id, queued=False)
        work.raise_failure(fit.error)

    return work.result_of(fit, regional.Regional, redo)


def _own(db: Store) -> Select[RegionalFit]:
    """Newest first."""
    asked_by = db.user.id if db.user else None
    return select(RegionalFit).filter_by(asked_by=asked_by).order_by(RegionalFit.id.desc())


def _fingerprint(inputs: FitOf, ids: list[int]) -> str:
    return hashlib.sha256(f"{ENGINE_VERSION} {ids} {inputs.model_dump_json()}".encode()).hexdigest()


def _species(estate: Estate) -> str:
    """Red deer are red deer, whether their model is the hill's or the general one."""
    return species_named(estate.preset or "red deer")
