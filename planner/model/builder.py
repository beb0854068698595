"""The model's arrays while business terms are added. They start from the networkx graph of sites and lanes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.model.graph import Attributes, Graph, attribute_columns
from planner_domain.amounts import UNLIMITED, UNSET
from planner_domain.network import Ints, Network
from planner_domain.properties import read_column
from planner_domain.tables import Lane, Record, Route, Site

NONE = -1


class AttributeArrays:
    """The attributes of a graph's edges or nodes, as an exact array for each field. None becomes `UNSET`."""

    def __init__(self, record: type[Record], items: Sequence[Attributes]) -> None:
        self._columns, self._items = {column.field: column for column in attribute_columns(record)}, items
        self._used = set[str]().union(*items)

    def __getitem__(self, field: str) -> Ints:
        column = self._columns[field]
        name = column.stored
        if name not in self._used:
            return np.full(len(self._items), UNSET if column.default is None else column.default, dtype=np.int64)
        values = read_column(column, [item.get(name) for item in self._items])
        if column.default is None and not column.needed:
            values = [UNSET if value is None else value for value in values]
        return np.array(values, dtype=np.int64)


class ModelBuilder:
    """It starts with one node for each site and one arc for each lane, at its cost and within its limits.

    Attributes
    ----------
    lanes, sites
        Their terms, from the graph.
    origins, destinations
        The sites at the lanes' ends.
    tails, heads, cost, lower, upper
        The lanes' own arcs and then their copies for further products, which terms change in place.
    lane_of_arc
        For each of those.
    added
        Blocks of further, free arcs. Their rows are tail, head, cost, upper bound and lane.
    cost_changes, upper_changes
        Blocks whose rows are scenario, arc and value.
    demand, supply, unmet_cost
        For the first nodes, the first two in each scenario. Later nodes have none.
    shipping_arcs, site_of_node, route_of_node, unmet_arcs, gate_arcs
        As in `Model`.
    explicit_supply
        Supply is to be arcs even where it leaves no choice.
    """

    def __init__(self, graph: Graph, network: Network, explicit_supply: bool) -> None:
        self.network, self.explicit_supply = network, explicit_supply
        number = {site: i for i, site in enumerate(graph)}
        edges: dict[str, Any] = dict(graph.adjacency())
        lanes = network.lanes  # networkx lists edges by their tails, and arc i must be lane i
        self.lanes = AttributeArrays(Lane, [edges[lane.origin][lane.destination][lane.name] for lane in lanes])
        self.sites = AttributeArrays(Site, [terms for _, terms in graph.nodes(data=True)])
        self.origins = np.array([number[lane.origin] for lane in lanes], dtype=np.int64)
        self.destinations = np.array([number[lane.destination] for lane in lanes], dtype=np.int64)

        self.tails, self.heads = self.origins.copy(), self.destinations.copy()
        self.cost, self.lower, self.upper = self.lanes["cost"], self.lanes["minimum"], self.lanes["capacity"]
        self.shipping_arcs, self.lane_of_arc = np.arange(len(lanes)), np.arange(len(lanes))
        self.added: list[Ints] = []
        self.cost_changes: list[Ints] = []
        self.upper_changes: list[Ints] = []

        self.site_of_node = np.arange(len(number))
        self.demand, self.supply = network.site_demand, network.supply_in_force()
        self.unmet_cost = self.sites["unmet_cost"]
        self.unmet_arcs: dict[int, int] = {}
        self.gate_arcs: dict[int, int] = {}
        self.route_of_node: dict[int, Route] = {}
        self.balances = np.empty((0, 0), dtype=np.int64)

    @property
    def node_count(self) -> int:
        return len(self.site_of_node)

    def add_nodes(self, sites: Ints) -> Ints:
        """Add a node that is a part of each of `sites`, or of `NONE`, and return their numbers."""
        first = self.node_count
        self.site_of_node = np.append(self.site_of_node, sites)
        return np.arange(first, self.node_count)

    def add_copies(self, lanes: Ints, tails: Ints, heads: Ints) -> None:
        """Add an arc on the terms of each of `lanes`, or for `NONE` a free one. Only before any other arc is added."""
        for name, free in (("cost", 0), ("lower", 0), ("upper", UNLIMITED)):
            own = getattr(self, name)
            setattr(self, name, np.append(own, np.append(own, free)[lanes]))
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self.lane_of_arc = np.append(self.lane_of_arc, lanes)

    def add_arcs(
        self, tails: Ints | int, heads: Ints, cost: Ints | int, upper: Ints | int, lanes: Ints | int = NONE
    ) -> Ints:
        """Add free arcs, and return their numbers."""
        first = len(self.tails) + sum(block.shape[1] for block in self.added)
        self.added.append(np.array(np.broadcast_arrays(tails, heads, cost, upper, lanes), dtype=np.int64))
        return first + np.arange(len(heads))

    def add_limited_arcs(self, tail: int, heads: Ints, cost: Ints | int, limits: Ints) -> Ints:
        """Add free arcs whose upper bounds are given for each scenario."""
        usual = limits.max(axis=0)
        arcs = self.add_arcs(tail, heads, cost, usual)
        scenarios, columns = np.nonzero(limits != usual)
        self.upper_changes.append(np.array([scenarios, arcs[columns], limits[scenarios, columns]]))
        return arcs
