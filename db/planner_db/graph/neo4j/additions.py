"""Moves what people added to a network (labels, properties, links) to its successor, when it is imported again."""

from collections import defaultdict
from typing import NamedTuple

from planner_db.graph.neo4j.parts import ANY_LINK, PARTS
from planner_db.graph.neo4j.transaction import NETWORK, CypherTransaction
from planner_db.graph.transaction import AWARD_PROPERTIES
from planner_domain import properties as p

ENDS = "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1] "
_PRESENT = NETWORK + f"MATCH (n)-[:{ANY_LINK}]->(x) "
_FOREIGN = f"!(LANE|AT|CHANGES|SHIPMENT|STAGED|{ANY_LINK})"

Staged = dict[tuple[str, str], str]
"""The new nodes' ids by label and name."""


class _Link(NamedTuple):
    """`identity` tells the relationship `r`, which ends at `t`, from the others that start where it does."""

    type: str
    identity: str
    ours: tuple[str, ...]


_LANE = _Link("LANE", "r.name", ("name", *p.LANE_COLUMNS[3:], *AWARD_PROPERTIES))
_AT = "toStringOrNull(t.name) + coalesce('\\n' + toStringOrNull(r.from), '')"
_AT += " + coalesce('\\t' + toStringOrNull(r.product), '')"
_SHIPPED = ("date", "product", "carrier", "units", "paid")
_ALIKE = " + '\\n' + ".join(["toStringOrNull(t.name)", *(f"coalesce(toStringOrNull(r.{c}), '')" for c in _SHIPPED)])
_OTHER_LINKS = (
    ("Scenario", _Link("AT", _AT, ("demand", "supply", "from", "product"))),
    ("Scenario", _Link("CHANGES", "r.lane", ("lane", "cost", "capacity"))),
    ("Site", _Link("SHIPMENT", _ALIKE, _SHIPPED)),
)


def carry_over(tx: CypherTransaction, name: str, staged: Staged) -> None:
    _move_links(tx, name, _copy_to_nodes(tx, name, staged))
    # A lane is known by its name alone, so it keeps its additions when its ends change.
    if lanes := {
        lane: added for of_site in _link_additions(tx, name, _LANE).values() for lane, added in of_site.items()
    }:
        _copy_to_links(tx, _LANE, [node for (label, _), node in staged.items() if label == "Site"], lanes)
    for label, link in _OTHER_LINKS:
        for start, additions in _link_additions(tx, name, link).items():
            if (label, start) in staged:
                _copy_to_links(tx, link, [staged[label, start]], additions)


def _copy_to_nodes(tx: CypherTransaction, name: str, staged: Staged) -> dict[str, str]:
    """Returns the id of each node's successor."""
    successor, added = {}, []
    for part in PARTS:
        label, link, ours = part
        identity = " + '\\n' + ".join(f"coalesce(toStringOrNull(x.{column}), '')" for column in part.identity)
        for old, called, properties, labels in tx.rows(
            NETWORK + f"MATCH (n)-[:{link}]->(x:PlannerData) RETURN elementId(x), {identity}, "
            "[k IN keys(x) WHERE NOT k IN $ours | [k, x[k]]], "
            f"[l IN labels(x) WHERE NOT l IN ['{label}', 'PlannerData']]",
            name=name,
            ours=list(ours),
        ):
            if (label, called) in staged:
                successor[old] = staged[label, called]
                if properties or labels:
                    added.append((successor[old], dict(properties), labels))
    tx.rows("UNWIND $rows AS row MATCH (x) WHERE elementId(x) = row[0] SET x += row[1], x:$(row[2])", rows=added)
    return successor


def _move_links(tx: CypherTransaction, name: str, successor: dict[str, str]) -> None:
    links = tx.rows(
        _PRESENT + f"MATCH (x:PlannerData)-[r:{_FOREIGN}]-() WITH DISTINCT r "
        "RETURN elementId(startNode(r)), elementId(endNode(r)), elementId(r)",
        name=name,
    )
    tx.rows(
        ENDS + "MATCH ()-[r]->() WHERE elementId(r) = row[2] "
        "CREATE (a)-[moved:$(type(r))]->(b) SET moved = properties(r) DELETE r",
        rows=[(successor.get(a, a), successor.get(b, b), r) for a, b, r in links if successor.keys() & {a, b}],
    )


def _link_additions(tx: CypherTransaction, name: str, link: _Link) -> dict[str, dict[str, object]]:
    """People's own properties, by the name of the node where the link starts, and by the link's identity."""
    additions: dict[str, dict[str, object]] = defaultdict(dict)
    for start, identity, properties in tx.rows(
        _PRESENT + f"MATCH (x)-[r:{link.type}]->(t) WHERE any(k IN keys(r) WHERE NOT k IN $ours) "
        f"RETURN toStringOrNull(x.name), toStringOrNull({link.identity}), "
        "[k IN keys(r) WHERE NOT k IN $ours | [k, r[k]]]",
        name=name,
        ours=list(link.ours),
    ):
        if identity is not None:
            additions[start][identity] = dict(properties)
    return additions


def _copy_to_links(tx: CypherTransaction, link: _Link, starts: list[str], additions: dict[str, object]) -> None:
    tx.rows(
        f"UNWIND $starts AS start MATCH (x) WHERE elementId(x) = start MATCH (x)-[r:{link.type}]->(t) "
        f"WITH r, $additions[{link.identity}] AS added WHERE added IS NOT NULL SET r += added",
        starts=starts,
        additions=additions,
    )
