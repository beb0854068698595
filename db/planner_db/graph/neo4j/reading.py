"""Selects a subgraph in the database."""

from planner_db.graph.neo4j.transaction import NETWORK, CypherTransaction
from planner_db.records import properties as p
from planner_db.records.assembly import StoredRows
from planner_db.records.selection import Selection

_SITE = ", ".join(f"s.{column}" for column in p.SITE_COLUMNS)
_LANE = "l.name, s.name, t.name, " + ", ".join(f"l.{column}" for column in p.LANE_COLUMNS[3:])
SITES = NETWORK + "MATCH (n)-[:HAS_SITE]->(s) "
SCENARIOS = NETWORK + "MATCH (n)-[:HAS_SCENARIO]->(c) "


def select(tx: CypherTransaction, name: str, selection: Selection) -> tuple[StoredRows, str] | None:
    if (summary := tx.network(name)) is None:
        return None
    values = {"name": name, "regions": list(selection.regions), "pattern": selection.scenario_pattern}

    def inside(node: str) -> str:
        return f"coalesce({node}.region IN $regions, false)" if selection.regions else "true"

    # A record for each site or scenario: the server holds only one at a time, and a list inside a record is
    # several times faster to fetch than as many records.
    sites = SITES + f"WHERE {inside('s')} "
    with_lanes = tx.rows(sites + f"RETURN [{_SITE}], [(s)-[l:LANE]->(t) WHERE {inside('t')} | [{_LANE}]]", **values)
    rows = StoredRows(
        summary.unit,
        [site for site, _ in with_lanes],
        [lane for _, lanes in with_lanes for lane in lanes],
        tx.rows(
            SCENARIOS + "WHERE coalesce(toStringOrNull(c.name) =~ $pattern, true) RETURN c.name, "
            f"[(c)-[a:AT]->(s) WHERE {inside('s')} | [s.name, a.demand, a.supply]], "
            f"[(c)-[x:CHANGES]->(s) WHERE {inside('s')} | [x.lane, x.cost, x.capacity]]",
            **values,
        ),
    )
    if selection.regions:
        leaving = sites + f"MATCH (s)-[l:LANE]->(t) WHERE NOT {inside('t')} RETURN toStringOrNull(l.name)"
        rows.leaving = set(tx.column(leaving, **values))
    # A lane from a site that was never linked to the network would otherwise go unseen.
    rows.lanes = [
        *rows.lanes,
        *tx.rows(
            NETWORK + f"MATCH (n)-[:HAS_SITE]->(t)<-[l:LANE]-(s:Site) WHERE {inside('t')} "
            f"AND NOT EXISTS {{ (s)<-[:HAS_SITE]-() }} RETURN {_LANE}",
            **values,
        ),
    ]
    return rows, summary.revision
