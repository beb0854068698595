"""Runs gain the value of their objective, packed inputs and options gain fields, and a server keeps its jobs."""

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
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("ended", "stopping")),
        *(sa.Column(name, sa.LargeBinary, nullable=False) for name in ("keeper", "document")),
    )
