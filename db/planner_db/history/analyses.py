"""What was worked out about a plan, kept so that it need not be worked out again."""

import zlib
from collections.abc import Collection

import sqlalchemy as sa

from planner_db.history.store import History

_ANALYSES = sa.table("analyses", sa.column("plan_id"), sa.column("kind"), sa.column("document", sa.LargeBinary))
_KEEP = sa.text(
    "INSERT INTO analyses VALUES (:plan_id, :kind, :document) "
    "ON CONFLICT (plan_id, kind) DO UPDATE SET document = excluded.document"
)


def keep_analysis(history: History, plan_id: str, kind: str, document: bytes) -> None:
    with history.connection(write=True) as connection:
        connection.execute(_KEEP, {"plan_id": plan_id, "kind": kind, "document": zlib.compress(document, 1)})


def find_analysis(history: History, plan_id: str, kind: str) -> bytes | None:
    query = sa.select(_ANALYSES.c.document).where(_ANALYSES.c.plan_id == plan_id, _ANALYSES.c.kind == kind)
    with history.connection() as connection:
        packed = connection.scalar(query)
    return None if packed is None else zlib.decompress(packed)


def analyses_of_kinds(history: History, kinds: Collection[str]) -> list[tuple[str, str, bytes]]:
    """Each with its plan's id and its kind."""
    with history.connection() as connection:
        rows = connection.execute(sa.select(_ANALYSES).where(_ANALYSES.c.kind.in_(kinds))).all()
    return [(plan_id, kind, zlib.decompress(packed)) for plan_id, kind, packed in rows]
