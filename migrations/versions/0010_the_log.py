"""The log of carcasses and outings. A group member's "shot so far" becomes an incomplete cull."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

_JSON = sa.JSON(none_as_null=True)
_KINDS = ("stags", "hinds", "calves")
_MOST_YEARS, _MOST_ANIMALS = 200, 2_000_000


def upgrade() -> None:
    op.add_column("estates", sa.Column("ground", sa.Integer()))
    op.add_column("estates", sa.Column("open_seasons", _JSON))
    op.add_column("estates", sa.Column("weighed", sa.String()))
    op.add_column("estates", sa.Column("logged_kg", _JSON))
    op.add_column("estates", sa.Column("advised", _JSON))
    op.create_index("ix_estates_ground", "estates", ["ground"])
    _log(
        "carcasses",
        *(sa.Column(name, sa.String(), nullable=False) for name in ("animal", "cause")),
        *(sa.Column(name, sa.String()) for name in ("sex", "weighed", "land", "tag")),
        *(sa.Column(name, sa.Integer()) for name in ("age", "edit_id")),
        *(sa.Column(name, sa.Boolean()) for name in ("milk", "pregnant")),
        sa.Column("weight_kg", sa.Double()),
    )
    _log(
        "outings",
        sa.Column("hours", sa.Double(), nullable=False),
        *(sa.Column(name, sa.Integer(), nullable=False) for name in (*_KINDS, "unclassified")),
        sa.Column("total", sa.Integer()),
    )
    _open_the_reported_seasons()


def _log(table: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        table,
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("estate_id", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("season", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.String()) for name in ("place", "who", "key")),
        sa.Column("removed", sa.Boolean(), nullable=False),
        *columns,
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        sa.ForeignKeyConstraint(
            ["estate_id"], ["estates.id"], name=f"fk_{table}_estate_id", ondelete="CASCADE"
        ),
        sqlite_autoincrement=True,
    )
    op.create_index(f"ix_{table}_estate_id", table, ["estate_id"])
    op.create_index(f"ix_{table}_season", table, ["estate_id", "season"])
    op.create_index(f"ix_{table}_date", table, ["estate_id", "date", "id"])
    op.create_index(f"ix_{table}_key", table, ["estate_id", "key"], unique=True)


def _open_the_reported_seasons() -> None:
    """A report stays only a report where it has a cull already, or would not be a valid one."""
    db, keys = op.get_bind(), ("estate_id", "year")
    members = sa.table(
        "group_members", *map(sa.column, ("estate_id", "group_id")), sa.column("so_far", _JSON)
    )
    counts = sa.table("counts", *map(sa.column, keys))
    culls = sa.table(
        "culls", *map(sa.column, keys + _KINDS), sa.column("ages", _JSON), sa.column("more", _JSON)
    )
    estates = sa.table("estates", sa.column("id"), sa.column("revision", sa.Integer()))
    for estate, group, report in db.execute(sa.select(members)).all():
        if not report:
            continue
        counted, shot = (
            set(db.scalars(sa.select(each.c.year).where(each.c.estate_id == estate)))
            for each in (counts, culls)
        )
        years, numbers = counted | shot | {report["year"]}, {k: report[k] for k in _KINDS}
        if (
            report["year"] not in shot
            and max(years) - min(years) < _MOST_YEARS
            and 0 < sum(numbers.values()) <= _MOST_ANIMALS
        ):
            more = {"ages": {"stags": {}, "hinds": {}}, "more": {"complete": False}}
            db.execute(
                culls.insert().values(estate_id=estate, year=report["year"], **numbers, **more)
            )
            changed = estates.update().where(estates.c.id.in_((estate, group)))
            db.execute(changed.values(revision=estates.c.revision + 1))
