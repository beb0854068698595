"""Networks, plans and leases in SQLite."""

from alembic import op

revision = "0001"
down_revision = None

# A supply, or a changed capacity, is a whole number or the text 'unlimited'.
TABLES = """
CREATE TABLE networks (name TEXT PRIMARY KEY, imported DATETIME NOT NULL, summary TEXT NOT NULL);
CREATE TABLE sites (
    network TEXT, name TEXT, supply INTEGER, unmet_cost REAL, lat REAL, lon REAL, region TEXT,
    PRIMARY KEY (network, name)
) WITHOUT ROWID;
CREATE TABLE lanes (
    network TEXT, name TEXT, origin TEXT, destination TEXT, kind TEXT, cost REAL, capacity INTEGER,
    min INTEGER, signed INTEGER, shortfall_cost REAL, carrier TEXT,
    planned_load INTEGER, contracted_load INTEGER,
    PRIMARY KEY (network, name)
) WITHOUT ROWID;
CREATE TABLE scenarios (network TEXT, name TEXT, PRIMARY KEY (network, name)) WITHOUT ROWID;
CREATE TABLE demand (
    network TEXT, scenario TEXT, site TEXT, demand INTEGER, supply INTEGER,
    PRIMARY KEY (network, scenario, site)
) WITHOUT ROWID;
CREATE TABLE changes (
    network TEXT, scenario TEXT, lane TEXT, cost REAL, capacity INTEGER,
    PRIMARY KEY (network, scenario, lane)
) WITHOUT ROWID;
CREATE TABLE plans (
    id TEXT PRIMARY KEY, network TEXT NOT NULL, created DATETIME NOT NULL, status TEXT NOT NULL,
    cost TEXT, bound TEXT, out_of_date BOOLEAN NOT NULL,
    approved BOOLEAN NOT NULL, approved_by TEXT, approved_at DATETIME,
    summary TEXT NOT NULL, document TEXT NOT NULL
);
CREATE INDEX plans_by_network ON plans (network, created);
CREATE TABLE loads (
    plan_id TEXT, lane TEXT, load INTEGER NOT NULL, carrier TEXT, rate REAL, PRIMARY KEY (plan_id, lane)
) WITHOUT ROWID;
CREATE TABLE leases (key TEXT PRIMARY KEY, holder TEXT NOT NULL)
"""


def upgrade() -> None:
    for statement in TABLES.split(";"):
        op.execute(statement)
