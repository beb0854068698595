"""Imports and deletions too large for one transaction.

New nodes are written in batches under a stage node, without the labels that people query. One small
transaction swaps them with the network's present nodes, and those are then deleted in batches.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from planner_db.graph.neo4j.additions import ENDS, carry_over
from planner_db.graph.neo4j.parts import ANY_LINK, CARRIER, MARKET_INDEX, PARTS, RULE, SCENARIO, SITE, SPOT_RATE, Part
from planner_db.graph.neo4j.transaction import NETWORK, CypherTransaction
from planner_domain import properties as p
from planner_domain.network import Network
from planner_domain.plans import NetworkSummary

ROWS_A_BATCH = 20_000
STAGE = "MATCH (g:PlannerStage {key: $key}) "
_LABELS = ":".join(part.label for part in PARTS)
_OURS = "LANE|AT|CHANGES|SHIPMENT"
_PARTS_ASIDE = (
    STAGE + NETWORK + f"MATCH (n)-[r:{ANY_LINK}]->(x) DELETE r "
    f"WITH g, x WHERE x:PlannerData REMOVE x:{_LABELS} CREATE (g)-[:STAGED]->(x)"
)

Write = Callable[..., list[Any]]
"""Runs a query in a transaction of its own, and returns its first column."""


def stage(write: Write, network: Network) -> dict[tuple[str, str], str]:
    """Write the network out of sight. Returns the new nodes' ids by label and name."""
    write("MERGE (:PlannerStage {key: $key})")

    staged: dict[tuple[str, str], str] = {}

    def create(part: Part, rows: Iterable[p.Row]) -> list[str]:
        query = STAGE + (
            "UNWIND $rows AS row CREATE (g)-[:STAGED {label: $label}]->(x:PlannerData) SET x = row RETURN elementId(x)"
        )
        named = [dict(zip(part.properties, row, strict=True)) for row in rows]
        nodes = [node for batch in _batches(named) for node in write(query, rows=batch, label=part.label)]
        for row, node in zip(named, nodes, strict=True):
            staged[part.label, "\n".join(str(row[column] or "") for column in part.identity)] = node
        return nodes

    def link(pattern: str, rows: Iterable[object]) -> None:
        for batch in _batches(rows):
            write(ENDS + f"CREATE (a)-[{pattern}]->(b)", rows=batch)

    sites, scenarios = create(SITE, p.rows_of(network.sites)), create(SCENARIO, p.scenario_rows(network))
    create(CARRIER, p.rows_of(network.carriers))
    create(RULE, p.rows_of(network.rules))
    create(SPOT_RATE, p.rows_of(network.market.spot_rates))
    create(MARKET_INDEX, p.rows_of(network.market.index))
    site_id = {site.name: node for site, node in zip(network.sites, sites, strict=True)}
    terms = ", ".join(f"{column}: row[{i}]" for i, column in enumerate(p.LANE_COLUMNS) if i > 2)
    link(
        f":LANE {{name: row[2], {terms}}}",
        ((site_id[str(a)], site_id[str(b)], name, *values) for name, a, b, *values in p.rows_of(network.lanes)),
    )
    link(
        ":AT {demand: row[2], supply: row[3]}",
        ((c, sites[s], *amounts) for i, c in enumerate(scenarios) for s, *amounts in p.demand_rows(network, i)),
    )
    link(
        ":AT {from: row[2], product: row[3], demand: row[4], supply: row[5]}",
        (
            (c, site_id[site], origin or None, *rest)
            for i, c in enumerate(scenarios)
            for origin, site, *rest in p.pair_rows(network, i)
        ),
    )
    link(
        ":SHIPMENT {date: date(row[2]), product: row[3], carrier: row[4], units: row[5], paid: row[6]}",
        ((site_id[a], site_id[b], day, *rest) for day, a, b, *rest in network.shipments.rows()),
    )
    link(
        ":CHANGES {lane: row[2], cost: row[3], capacity: row[4]}",
        (
            (scenarios[c], site_id[network.lanes[a].origin], network.lanes[a].name, *changed)
            for c, a, *changed in p.change_rows(network)
        ),
    )
    return staged


def swap(tx: CypherTransaction, key: str, summary: NetworkSummary, staged: dict[tuple[str, str], str]) -> None:
    values = {"key": key, "name": summary.name}
    carry_over(tx, summary.name, staged)
    tx.rows(_PARTS_ASIDE, **values)
    for label, link, _ in PARTS:
        tx.rows(
            STAGE + NETWORK + f"MATCH (g)-[r:STAGED {{label: '{label}'}}]->(x) "
            f"DELETE r SET x:{label} CREATE (n)-[:{link}]->(x)",
            **values,
        )
    tx.set_network(summary)


def set_aside(tx: CypherTransaction, key: str, name: str, plan_ids: list[str] | None) -> None:
    """Put these plans of a network, or with None all of it, out of sight for `discard`."""
    tx.rows("MERGE (:PlannerStage {key: $key})", key=key)
    tx.rows(
        STAGE + "MATCH (p:PlannerPlan {network: $name}) WHERE $ids IS NULL OR p.id IN $ids "
        "REMOVE p:Plan:PlannerPlan SET p:PlannerData, p = {id: p.id} CREATE (g)-[:STAGED]->(p) "
        "WITH p MATCH (:PlannerNetwork)-[r:HAS_PLAN]->(p) DELETE r",
        key=key,
        name=name,
        ids=plan_ids,
    )
    if plan_ids is None:
        tx.rows(_PARTS_ASIDE, key=key, name=name)
        tx.rows(NETWORK + "DETACH DELETE n", name=name)


def discard(write: Write) -> None:
    """Delete what is under the stage. A node that people have linked to their own stays, as `Retired`."""
    staged = STAGE + "MATCH (g)-[s:STAGED]->(x) "
    for query in (
        staged + "MATCH (x)-[:CONTRACTS]->(l:Load:PlannerData) WITH l LIMIT $most DETACH DELETE l RETURN count(*)",
        staged + f"MATCH (x)-[r:{_OURS}]->() WITH r LIMIT $most DELETE r RETURN count(*)",
        staged + f"MATCH (x)<-[r:{_OURS}]-() WITH r LIMIT $most DELETE r RETURN count(*)",
        staged + "WITH s, x, EXISTS { (x)-[:!STAGED]-() } AS linked LIMIT $most DELETE s "
        "FOREACH (_ IN CASE WHEN linked THEN [1] END | SET x:Retired) "
        "FOREACH (_ IN CASE WHEN NOT linked THEN [1] END | DELETE x) RETURN count(*)",
    ):
        while write(query, most=ROWS_A_BATCH) == [ROWS_A_BATCH]:
            pass
    write(STAGE + "DETACH DELETE g")


def _batches(rows: Iterable[object]) -> Iterator[list[object]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, ROWS_A_BATCH)):
        yield batch
