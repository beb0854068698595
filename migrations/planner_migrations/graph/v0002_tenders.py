"""Weights, site limits, demand that names its origin, and a tender's carriers and rules. Edits are noted."""

from itertools import product

from alembic import op

revision = "0002"
down_revision = "0001"

# A demand's origin is part of its key, which SQLite cannot alter and which cannot be NULL. So it is '' for none.
STEPS = """
ALTER TABLE sites ADD COLUMN throughput INTEGER;
ALTER TABLE sites ADD COLUMN handling_cost REAL;
ALTER TABLE lanes ADD COLUMN min_award INTEGER;
ALTER TABLE lanes ADD COLUMN fee REAL;
ALTER TABLE scenarios ADD COLUMN weight REAL DEFAULT 1;
CREATE TABLE carriers (network TEXT, name TEXT, min_award INTEGER, fee REAL, PRIMARY KEY (network, name)) WITHOUT ROWID;
CREATE TABLE rules (
    network TEXT, name TEXT, measure TEXT, carrier TEXT, "from" TEXT, "to" TEXT, min NUMERIC, max NUMERIC,
    PRIMARY KEY (network, name)
) WITHOUT ROWID;
CREATE TEMPORARY TABLE earlier_demand AS SELECT network, scenario, site, demand, supply FROM demand;
DROP TABLE demand;
CREATE TABLE demand (
    network TEXT, scenario TEXT, site TEXT, demand INTEGER, supply INTEGER, "from" TEXT DEFAULT '',
    PRIMARY KEY (network, scenario, "from", site)
) WITHOUT ROWID;
INSERT INTO demand (network, scenario, site, demand, supply) SELECT * FROM earlier_demand;
DROP TABLE earlier_demand;
CREATE TABLE unedited (network TEXT PRIMARY KEY, fingerprint TEXT NOT NULL)
"""
INPUT_TABLES = "sites", "lanes", "scenarios", "demand", "changes", "carriers", "rules"
# Not the planned and contracted loads, which are no input.
LANE_TERMS = (
    "network, name, origin, destination, kind, cost, capacity, min, signed, shortfall_cost, carrier, min_award, fee"
)
ROWS = {"INSERT": "NEW.network", "UPDATE": "OLD.network, NEW.network", "DELETE": "OLD.network"}


def upgrade() -> None:
    for statement in STEPS.split(";"):
        op.execute(statement)
    for table, (edit, networks) in product(INPUT_TABLES, ROWS.items()):
        event = f"UPDATE OF {LANE_TERMS}" if (table, edit) == ("lanes", "UPDATE") else edit
        op.execute(
            f"CREATE TRIGGER edited_by_{edit.lower()}_{table} AFTER {event} ON {table} "
            f"BEGIN DELETE FROM unedited WHERE network IN ({networks}); END"
        )
