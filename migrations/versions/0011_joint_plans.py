"""Marches, boundaries and joint plans. No member shows its group more until its owner agrees."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

_JSON = sa.JSON(none_as_null=True)


def upgrade() -> None:
    op.add_column("estates", sa.Column("marches", _JSON))
    op.add_column("estates", sa.Column("keeps", _JSON))
    op.add_column("group_members", sa.Column("boundary", _JSON))
    op.add_column("group_members", sa.Column("shows_its_herd", sa.Boolean()))
    op.create_table(
        "joint_plans",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("estate_id", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("asked", _JSON, nullable=False),
        sa.Column("parts", _JSON),
        sa.PrimaryKeyConstraint("id", name="pk_joint_plans"),
        sa.ForeignKeyConstraint(
            ["estate_id"], ["estates.id"], name="fk_joint_plans_estate_id", ondelete="CASCADE"
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_joint_plans_estate_id", "joint_plans", ["estate_id"])
