"""Selects a subgraph in the database."""

from planner_db.graph.neo4j.parts import CARRIER, MARKET_INDEX, RULE, SPOT_RATE, Part
from planner_db.graph.neo4j.transaction import NETWORK, CypherTransaction
from planner_domain import properties as p
from planner_domain.assembly import StoredRows
from planner_domain.selection import Selection

_SITE = ", ".join(f"s.{column}" for column in p.SITE_COLUMNS)
_LANE = "l.name, s.name, t.name, " + ", ".join(f"l.{column}" for column in p.LANE_COLUMNS[3:])
_SHIPMENT = "toStringOrNull(x.date), s.name, t.name, x.product, x.carrier, x.units, x.paid"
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
    scenarios = tx.rows(
        SCENARIOS + "WHERE coalesce(toStringOrNull(c.name) =~ $pattern, true) RETURN c.name, [c.weight, c.season], "
        f"[(c)-[a:AT]->(s) WHERE {inside('s')} | "
        "CASE WHEN a.from IS NULL AND a.product IS NULL THEN [s.name, a.demand, a.supply] "
        "ELSE [[a.from, s.name, a.product, a.demand, a.supply]] END], "
        f"[(c)-[x:CHANGES]->(s) WHERE {inside('s')} | [x.lane, x.cost, x.capacity]]",
        **values,
    )

    shipped = f"RETURN [(s)-[x:SHIPMENT]->(t) WHERE {inside('t')} | [{_SHIPMENT}]]"

    def nodes(part: Part) -> list[list[object]]:
        columns = ", ".join(f"x.{column}" for column in part.properties)
        return tx.rows(NETWORK + f"MATCH (n)-[:{part.link}]->(x) RETURN {columns}", name=name)

    # One pass fetches both kinds of demand: a cell with an origin or a product comes wrapped in a list of one.
    rows = StoredRows(
        summary.unit,
        [site for site, _ in with_lanes],
        [lane for _, lanes in with_lanes for lane in lanes],
        [(called, [cell for cell in cells if len(cell) > 1], changes) for called, _, cells, changes in scenarios],
        terms={str(called): terms for called, terms, _, _ in scenarios},
        pairs={str(called): [cell[0] for cell in cells if len(cell) == 1] for called, _, cells, _ in scenarios},
        carriers=nodes(CARRIER),
        rules=nodes(RULE),
        spot_rates=nodes(SPOT_RATE),
        market_index=nodes(MARKET_INDEX),
        provenance=summary.provenance,
        shipments=[row for own in tx.column(sites + shipped, **values) for row in own],
    )
    if selection.regions and rows.refer_to_names:
        rows.all_sites = tx.column(SITES + "RETURN s.name", name=name)
        bids = "MATCH (s)-[l:LANE {kind: 'contract'}]->(t) RETURN DISTINCT s.name, t.name, l.carrier"
        rows.all_bids = tx.rows(SITES + bids, name=name)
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
