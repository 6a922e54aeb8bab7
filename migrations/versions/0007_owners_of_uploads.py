"""Whose each upload is, and for which estate. Earlier ones have neither, and soon expire."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    with op.batch_alter_table("uploads") as uploads:
        for column, parent in (("user_id", "users"), ("estate_id", "estates")):
            uploads.add_column(sa.Column(column, sa.Integer(), nullable=True))
            uploads.create_foreign_key(
                f"fk_uploads_{column}", parent, [column], ["id"], ondelete="CASCADE"
            )
            uploads.create_index(f"ix_uploads_{column}", [column])
