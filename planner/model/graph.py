"""A network as a networkx graph: what the model is compiled from, and what `Planner.graph` hands out."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import msgspec
import networkx as nx

from planner_domain import properties as p
from planner_domain.columns import Column, Kind, columns_of, headers_of, stored_names
from planner_domain.network import Network
from planner_domain.tables import RECORDS, Carrier, Lane, Record, Rule, Scenario, Site

Graph: TypeAlias = "nx.MultiDiGraph[Any]"
Attributes = dict[str, Any]


def attribute_columns(record: type[Record]) -> list[Column]:
    """The columns of `record` that become attributes: all but the name and the ends, which are keys and nodes."""
    return [column for column in columns_of(record) if column.field != "name" and column.kind is not Kind.SITE]


def lane_graph(network: Network) -> Graph:
    """The multidigraph of sites and of lanes keyed by name, with the columns that are not blank as attributes."""
    graph: Graph = nx.MultiDiGraph()
    graph.add_nodes_from(zip((site.name for site in network.sites), _attributes(Site, network.sites), strict=True))
    for lane, terms in zip(network.lanes, _attributes(Lane, network.lanes), strict=True):
        graph.add_edge(lane.origin, lane.destination, lane.name, **terms)
    return graph


def whole_graph(name: str, network: Network) -> Graph:
    """`lane_graph` with the scenarios' figures on its nodes and edges, so that a subgraph keeps them."""
    graph, sites = lane_graph(network), [site.name for site in network.sites]
    graph.graph.update(name=name, lot=network.unit, scenarios=_by_name(Scenario, p.scenario_rows(network)))
    graph.graph["carriers"] = _by_name(Carrier, p.rows_of(network.carriers))
    graph.graph["rules"] = _by_name(Rule, p.rows_of(network.rules))
    graph.graph["labels"] = msgspec.structs.asdict(network.labels)
    bids = dict.fromkeys((lane.origin, lane.destination, lane.carrier) for lane in network.lanes if lane.contract)
    graph.graph["as_stored"] = {"scenarios": network.scenarios, "sites": tuple(sites), "bids": tuple(bids)}
    graph.graph["as_stored"]["tables"] = network.provenance.tables
    nodes = [graph.nodes[site] for site in sites]
    for node in nodes:
        node.update(demand={}, scenario_supply={})
    for i, scenario in enumerate(network.scenarios):
        for site, demand, supply in p.demand_rows(network, i):
            if demand:
                nodes[site]["demand"][scenario] = demand
            if supply is not None:
                nodes[site]["scenario_supply"][scenario] = supply
        for origin, destination, product, demand, supply in p.pair_rows(network, i):
            node = graph.nodes[destination]
            node = node.setdefault("products", {}).setdefault(product, {}) if product else node
            if demand:
                needs = (
                    node.setdefault("demand_from", {}).setdefault(origin, {})
                    if origin
                    else node.setdefault("demand", {})
                )
                needs[scenario] = demand
            if supply is not None:
                node.setdefault("scenario_supply", {})[scenario] = supply
    for table, rows in (
        ("shipments", network.shipments.rows()),
        ("spot_rates", p.rows_of(network.market.spot_rates)),
        ("market_index", p.rows_of(network.market.index)),
    ):
        if listed := [_filled(headers_of(RECORDS[table]), row) for row in rows]:
            graph.graph[table] = listed
    for i, changed, cost, capacity in p.change_rows(network):
        lane = network.lanes[changed]
        changes = graph.edges[lane.origin, lane.destination, lane.name].setdefault("changes", {})
        changes[network.scenarios[i]] = _filled(("cost", "capacity"), (cost, capacity))
    return graph


def _attributes(record: type[Record], records: Sequence[Record]) -> Iterator[Attributes]:
    """Each record's attributes, one at a time, since networkx copies them."""
    shown = p.shown_columns(records)
    names = [column.stored for column in attribute_columns(record)] if records else []
    used = [(name, shown[name]) for name in names if shown[name].count(None) < len(records)]
    for i in range(len(records)):
        item = {}
        for name, values in used:
            if values[i] is not None:
                item[name] = values[i]
        yield item


def _by_name(record: type[Record], rows: Iterable[p.Row]) -> dict[p.Value, Attributes]:
    return {name: _filled(stored_names(record)[1:], terms) for name, *terms in rows}


def _filled(names: Sequence[str], values: Sequence[object]) -> Attributes:
    return {name: value for name, value in zip(names, values, strict=True) if value is not None}
