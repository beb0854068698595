"""Weights, site limits, demand that names its origin, and a tender's carriers and rules."""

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
DROP TABLE earlier_demand
"""


def upgrade() -> None:
    for statement in STEPS.split(";"):
        op.execute(statement)
