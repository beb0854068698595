"""Runs, and each input once under its fingerprint."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    exact = sa.Numeric().with_variant(sa.Text(), "sqlite")
    op.create_table(
        "runs",
        sa.Column("id", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("network", "command", "status", "version")),
        sa.Column("started", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished", sa.DateTime(timezone=True)),
        *(sa.Column(name, sa.JSON, nullable=False) for name in ("options", "timings")),
        *(sa.Column(name, sa.Text) for name in ("fingerprint", "method", "plan_id", "message")),
        *(sa.Column(name, exact) for name in ("cost", "bound")),
    )
    op.create_index("runs_by_network", "runs", ["network", "started"])
    op.create_index("runs_by_status", "runs", ["status"])
    op.create_table(
        "inputs",
        sa.Column("fingerprint", sa.Text, primary_key=True),
        sa.Column("packed", sa.LargeBinary, nullable=False),
    )
