"""Packed inputs and a run's options gain fields.

No table changes. The version keeps out an earlier release, which would read past the new fields in silence.
"""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    pass
