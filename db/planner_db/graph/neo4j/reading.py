"""Selects a subgraph in the database."""

from planner_db.graph.neo4j.transaction import NETWORK, CypherTransaction
from planner_db.records import properties as p
from planner_db.records.assembly import StoredRows
from planner_db.records.selection import Selection

_SITE = ", ".join(f"s.{column}" for column in p.SITE_COLUMNS)
_LANE = "l.name, s.name, t.name, " + ", ".join(f"l.{column}" for column in p.LANE_COLUMNS[3:])
_SITES = NETWORK + "MATCH (n)-[:HAS_SITE]->(s) "
_SCENARIOS = NETWORK + "MATCH (n)-[:HAS_SCENARIO]->(c) "
_LINKS = (
    _SITES + "MATCH (s)-[r:LANE]->() ",
    _SCENARIOS + "MATCH (c)-[r:AT|CHANGES]->() ",
    NETWORK + "MATCH (n)-[r:HAS_SITE|HAS_SCENARIO]->() ",
)


def select(tx: CypherTransaction, name: str, selection: Selection) -> tuple[StoredRows, str] | None:
    if (summary := tx.network(name)) is None:
        return None
    values = {"name": name, "regions": list(selection.regions), "pattern": selection.scenario_pattern}

    def inside(node: str) -> str:
        return f"coalesce({node}.region IN $regions, false)" if selection.regions else "true"

    # One list in one record is several times faster to fetch than as many records.
    lanes = _SITES + f"WHERE {inside('s')} MATCH (s)-[l:LANE]->(t) "
    rows = StoredRows(
        summary.unit,
        tx.column(_SITES + f"WHERE {inside('s')} RETURN collect([{_SITE}])", **values)[0],
        tx.column(lanes + f"WHERE {inside('t')} RETURN collect([{_LANE}])", **values)[0],
        tx.rows(
            _SCENARIOS + "WHERE coalesce(toStringOrNull(c.name) =~ $pattern, true) RETURN c.name, "
            f"[(c)-[a:AT]->(s) WHERE {inside('s')} | [s.name, a.demand, a.supply]], "
            f"[(c)-[x:CHANGES]->(s) WHERE {inside('s')} | [x.lane, x.cost, x.capacity]]",
            **values,
        ),
    )
    if selection.regions:
        rows.leaving = set(tx.column(lanes + f"WHERE NOT {inside('t')} RETURN toStringOrNull(l.name)", **values))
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


def select_under_locks(tx: CypherTransaction, name: str, selection: Selection) -> tuple[StoredRows, str] | None:
    """For a database that is never quiet: editors of this network wait until it has been read."""

    def link_counts() -> list[object]:
        return [tx.rows(links + "RETURN count(r)", name=name) for links in _LINKS]

    tx.network(name, lock=True)
    while True:
        before = link_counts()
        tx.rows(NETWORK + "MATCH (n)-[:HAS_SITE|HAS_SCENARIO]->(x) SET x._lock = true", name=name)
        for links in _LINKS[:2]:
            tx.rows(links + "SET r._lock = true", name=name)
        found = select(tx, name, selection)
        if link_counts() == before:  # locks do not keep new relationships off a dense node
            tx.roll_back()
            return found
