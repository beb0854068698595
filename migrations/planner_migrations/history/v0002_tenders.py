"""Runs gain the value of their objective, and packed inputs and options gain fields."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "analyses",
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("plan_id", "kind")),
        sa.Column("document", sa.LargeBinary, nullable=False),
    )
    op.add_column("runs", sa.Column("value", sa.Numeric().with_variant(sa.Text(), "sqlite")))
    op.execute("UPDATE runs SET value = cost")
