"""Products, groups, shipments, shares, seasons, spot rates, the audit trail, and which plan replaced which."""

from itertools import product

from alembic import op

revision = "0003"
down_revision = "0002"

# Earlier formats kept each plan's last approval, so the next one in time is the one that replaced it.
REPLACEMENTS = """
UPDATE plans SET (replaced_by, replaced_at) = (
    SELECT later.id, later.approved_at FROM plans AS later
    WHERE later.network = plans.network AND later.approved_at > plans.approved_at
    ORDER BY later.approved_at LIMIT 1
) WHERE NOT approved AND approved_at IS NOT NULL
"""
# A demand's product and a load's season are parts of their keys, and '' for none.
STEPS = """
ALTER TABLE plans ADD COLUMN replaced_by TEXT;
ALTER TABLE plans ADD COLUMN replaced_at DATETIME;
ALTER TABLE lanes ADD COLUMN product TEXT;
ALTER TABLE lanes ADD COLUMN "group" TEXT;
ALTER TABLE lanes ADD COLUMN acceptance REAL;
ALTER TABLE lanes ADD COLUMN planned_share REAL;
ALTER TABLE lanes ADD COLUMN contracted_share REAL;
CREATE TEMPORARY TABLE earlier_loads AS SELECT plan_id, lane, load, carrier, rate FROM loads;
DROP TABLE loads;
CREATE TABLE loads (
    plan_id TEXT, lane TEXT, load INTEGER NOT NULL, carrier TEXT, rate REAL, share REAL, hauled REAL,
    season TEXT DEFAULT '', PRIMARY KEY (plan_id, lane, season)
) WITHOUT ROWID;
INSERT INTO loads (plan_id, lane, load, carrier, rate) SELECT * FROM earlier_loads;
DROP TABLE earlier_loads;
ALTER TABLE scenarios ADD COLUMN season TEXT;
CREATE TABLE spot_rates (network TEXT, date TEXT, scenario TEXT, "from" TEXT, "to" TEXT, product TEXT, cost REAL);
CREATE INDEX spot_rates_by_network ON spot_rates (network);
CREATE TABLE market_index (network TEXT, date TEXT, "index" NUMERIC);
ALTER TABLE carriers ADD COLUMN "group" TEXT;
ALTER TABLE carriers ADD COLUMN acceptance REAL;
ALTER TABLE rules ADD COLUMN product TEXT;
ALTER TABLE rules ADD COLUMN "group" TEXT;
CREATE TEMPORARY TABLE earlier_demand AS SELECT network, scenario, site, demand, supply, "from" FROM demand;
DROP TABLE demand;
CREATE TABLE demand (
    network TEXT, scenario TEXT, site TEXT, demand INTEGER, supply INTEGER, "from" TEXT DEFAULT '',
    product TEXT DEFAULT '', PRIMARY KEY (network, scenario, "from", site, product)
) WITHOUT ROWID;
INSERT INTO demand (network, scenario, site, demand, supply, "from") SELECT * FROM earlier_demand;
DROP TABLE earlier_demand;
CREATE TABLE shipments (
    network TEXT, date TEXT, origin TEXT, destination TEXT, product TEXT, carrier TEXT, units INTEGER, paid REAL
);
CREATE INDEX shipments_by_network ON shipments (network);
CREATE TABLE audit (
    id TEXT PRIMARY KEY, time DATETIME NOT NULL, who TEXT NOT NULL, action TEXT NOT NULL, network TEXT, plan TEXT,
    detail TEXT NOT NULL
);
DROP TRIGGER edited_by_update_lanes
"""
LANE_TERMS = (
    "network, name, origin, destination, kind, cost, capacity, min, signed, shortfall_cost, carrier, min_award, fee, "
    'product, "group", acceptance'
)
ROWS = {"INSERT": "NEW.network", "UPDATE": "OLD.network, NEW.network", "DELETE": "OLD.network"}


def upgrade() -> None:
    for statement in (*STEPS.split(";"), REPLACEMENTS):
        op.execute(statement)
    for table, edit in (*product(("demand", "shipments", "spot_rates", "market_index"), ROWS), ("lanes", "UPDATE")):
        event = f"UPDATE OF {LANE_TERMS}" if table == "lanes" else edit
        op.execute(
            f"CREATE TRIGGER edited_by_{edit.lower()}_{table} AFTER {event} ON {table} "
            f"BEGIN DELETE FROM unedited WHERE network IN ({ROWS[edit]}); END"
        )
