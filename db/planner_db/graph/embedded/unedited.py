"""A network's fingerprint, kept from its import until a trigger sees the first edit."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa


@contextmanager
def importing(connection: sa.Connection, name: str, fingerprint: str) -> Iterator[None]:
    """The triggers would run for every row. They are gone only within this transaction, so nobody sees that."""
    query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND name GLOB 'edited_by_*'"
    triggers = connection.exec_driver_sql(query).all()
    for trigger, _ in triggers:
        connection.exec_driver_sql(f"DROP TRIGGER [{trigger}]")
    yield
    for _, definition in triggers:
        connection.exec_driver_sql(definition)
    connection.exec_driver_sql("INSERT OR REPLACE INTO unedited VALUES (?, ?)", (name, fingerprint))


def fingerprint_of(connection: sa.Connection, name: str) -> str | None:
    found: str | None = connection.exec_driver_sql(
        "SELECT fingerprint FROM unedited WHERE network = ?", (name,)
    ).scalar()
    return found
