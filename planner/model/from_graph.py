"""A user's own networkx graph as a network."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import networkx as nx

from planner_db.records import properties as p
from planner_db.records.assembly import StoredRows, assemble
from planner_db.records.errors import UsageError
from planner_db.records.network import Network
from planner_db.records.selection import WHOLE

Amounts = Mapping[str, Mapping[Any, int | float | str]]
Changes = Mapping[str, Mapping[str, Mapping[str, object]]]


def network_from_graph(graph: "nx.DiGraph[Any]", demand: Amounts, supply: Amounts, changes: Changes) -> Network:
    """Checked by the same code as a stored graph, whose properties these attributes are."""
    if not graph.is_directed():
        raise UsageError("Lanes have a direction. Pass a DiGraph or a MultiDiGraph.")
    sites = [(str(node), *_values(data, p.SITE_COLUMNS[1:])) for node, data in graph.nodes(data=True)]
    edges: Any = graph.edges(keys=True, data=True) if isinstance(graph, nx.MultiDiGraph) else graph.edges(data=True)
    lanes = [
        (
            data.get("name") or _name(tail, head, *key),
            str(tail),
            str(head),
            *_values(data, p.LANE_COLUMNS[3:]),
        )
        for tail, head, *key, data in edges
    ]
    scenarios = []
    for name in {**demand, **supply, **changes}:
        needs, gives = demand.get(name, {}), supply.get(name, {})
        cells = [(str(site), _plain(needs.get(site)), _plain(gives.get(site))) for site in {**needs, **gives}]
        changed = [(lane, *_values(terms, ("cost", "capacity"))) for lane, terms in changes.get(name, {}).items()]
        scenarios.append((str(name), cells, changed))
    return assemble("graph", StoredRows(Decimal(1), sites, lanes, scenarios), WHOLE)


def _name(tail: Hashable, head: Hashable, key: Hashable = 0) -> str:
    return key if isinstance(key, str) else f"{tail} > {head}" + (f" #{key}" if key else "")


def _values(data: Mapping[str, object], columns: tuple[str, ...]) -> list[object]:
    return [_plain(data.get(column)) for column in columns]


def _plain(value: object) -> object:
    """Decimals and numpy's numbers as Python's."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return value
    return int(value) if isinstance(value, Integral) else float(value)
