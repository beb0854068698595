"""Turns business terms into the paper's model, adding arcs only where a term needs them."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from planner.model.graph import Graph, lane_graph
from planner_db.records.amounts import UNLIMITED, UNSET, money
from planner_db.records.errors import Fault, InputError
from planner_db.records.network import CAPACITY, COST, LANE, SCENARIO, Ints, Lane, Network
from planner_db.records.plans import Plan
from planner_solvers.problem.errors import TooLargeError
from planner_solvers.problem.instance import MOST_FLOW, Instance, Overrides


@dataclass(frozen=True, eq=False)
class Model:
    """A network's `Instance`, and the way back from it.

    Node i is site i and arc i is lane i; added nodes and arcs follow them.

    Attributes
    ----------
    ticks_per_cost
        The ticks of money in one unit of the instance's cost. Dividing rates by their common
        divisor lets a bound be rounded up further.
    shipping_arcs
        For each lane, the arc whose flow is what really moves on it.
    lane_of_arc
        The lane each arc stands for, or -1 for supply and unmet demand.
    unmet_arcs
        For each site that may go short, the arc that carries the missing units.
    """

    network: Network
    instance: Instance
    ticks_per_cost: int
    shipping_arcs: Ints
    lane_of_arc: Ints
    unmet_arcs: dict[int, int]

    @cached_property
    def contract_lanes(self) -> list[Lane]:
        """In the order of the instance's loads."""
        return [self.network.lanes[i] for i in self.instance.fixed_arcs.tolist()]

    def money(self, cost: int) -> Decimal:
        return money(cost * self.ticks_per_cost)

    def load_array(self, plan: Plan) -> Ints:
        """The plan's loads in this network's lots. A lane that it does not know gets its least load."""
        loads = plan.loads_in(self.network.unit)
        pairs = zip(self.contract_lanes, self.instance.least_loads.tolist(), strict=True)
        return np.array([min(round(loads.get(a.name, least)), MOST_FLOW) for a, least in pairs], dtype=np.int64)


@dataclass
class _Arcs:
    """Arcs under construction, in blocks."""

    blocks: list[Ints] = field(default_factory=list)
    cost_changes: list[Ints] = field(default_factory=list)
    upper_changes: list[Ints] = field(default_factory=list)

    def add(self, tails: Ints | int, heads: Ints, cost: Ints | int, upper: Ints | int, lane: Ints | int = -1) -> Ints:
        """Add free arcs, and return their numbers."""
        first = sum(block.shape[1] for block in self.blocks)
        self.blocks.append(np.array(np.broadcast_arrays(tails, heads, cost, upper, lane), dtype=np.int64))
        return first + np.arange(len(heads))

    def add_limited(self, tail: int, heads: Ints, cost: Ints | int, limits: Ints) -> Ints:
        """Add free arcs whose upper bounds are given for each scenario."""
        usual = limits.max(axis=0)
        arcs = self.add(tail, heads, cost, usual)
        scenarios, columns = np.nonzero(limits != usual)
        self.upper_changes.append(np.array([scenarios, arcs[columns], limits[scenarios, columns]]))
        return arcs


def compile_network(network: Network, *, explicit_supply: bool = False) -> Model:
    """The model of `network`. With `explicit_supply`, supply is always arcs, so cuts can name it.

    Raises
    ------
    InputError
        If the amounts are too large for exact arithmetic.
    """
    try:
        return _compile(network, explicit_supply)
    except TooLargeError as error:
        remedy = "Plan in larger lots, or give rates in a larger unit of money"
        raise InputError([Fault("the network", f"its amounts are too large: {error}", remedy)]) from None


def _compile(network: Network, explicit_supply: bool) -> Model:
    lanes, graph = network.lanes, lane_graph(network)
    tails, heads = _ends(graph, len(lanes))
    cost = np.array([lane.cost for lane in lanes], dtype=np.int64)
    lower = np.array([a.minimum if a.signed is None else a.signed for a in lanes], dtype=np.int64)
    upper = np.array([a.capacity if a.signed is None else a.signed for a in lanes], dtype=np.int64)

    # A load with a shortfall term goes to a node of its own, and from there either on or back.
    # The part of the price that is paid either way sits on the load, so no added arc is negative.
    flexible = np.flatnonzero([lane.shortfall_cost is not None for lane in lanes])
    idle_cost = np.array([lanes[i].shortfall_cost for i in flexible.tolist()], dtype=np.int64)
    moving_cost, destinations = cost[flexible], heads[flexible]
    waypoints = len(network.sites) + np.arange(len(flexible))
    cost[flexible], heads[flexible] = np.minimum(moving_cost, idle_cost), waypoints
    arcs = _Arcs()
    shipping = arcs.add(tails, heads, cost, upper, np.arange(len(lanes)))
    shipping[flexible] = arcs.add(waypoints, destinations, moving_cost - cost[flexible], UNLIMITED, flexible)
    arcs.add(waypoints, tails[flexible], idle_cost - cost[flexible], UNLIMITED, flexible)

    for column, base, target in ((COST, cost, arcs.cost_changes), (CAPACITY, upper, arcs.upper_changes)):
        values, changed = network.changes[:, column], network.changes[:, LANE]
        real = (values != UNSET) & (values != base[changed])
        target.append(np.array([network.changes[real, SCENARIO], changed[real], values[real]]))

    balances, unmet_arcs = _balances(network, arcs, len(network.sites) + len(flexible), explicit_supply)
    tails, heads, cost, upper, lane_of_arc = np.concatenate(arcs.blocks, axis=1)
    scenarios, changed, changed_cost = np.concatenate(arcs.cost_changes, axis=1)
    divisor = int(np.gcd.reduce(np.concatenate([cost, changed_cost]))) or 1
    added = len(tails) - len(lanes)
    instance = Instance(
        tails,
        heads,
        cost // divisor,
        np.pad(lower, (0, added)),
        upper,
        np.pad(np.array([lane.contract for lane in lanes], dtype=bool), (0, added)),
        balances,
        Overrides.of(scenarios, changed, changed_cost // divisor),
        Overrides.of(*np.concatenate(arcs.upper_changes, axis=1)),
    )
    return Model(network, instance, abs(divisor), shipping, lane_of_arc, unmet_arcs)


def _ends(graph: Graph, lane_count: int) -> tuple[Ints, Ints]:
    tails, heads = [0] * lane_count, [0] * lane_count
    lanes: Any
    for tail, neighbours in graph.adjacency():
        for head, lanes in neighbours.items():
            for lane in lanes:
                tails[lane], heads[lane] = tail, head
    return np.array(tails, dtype=np.int64), np.array(heads, dtype=np.int64)


def _balances(network: Network, arcs: _Arcs, nodes: int, explicit: bool) -> tuple[Ints, dict[int, int]]:
    """Node balances. Where supply is a choice, it comes over arcs from one extra node."""
    demand, site_count = network.demand, len(network.sites)
    if demand.sum(axis=1, dtype=float).max(initial=0) >= MOST_FLOW:
        raise TooLargeError("one scenario's demand passes 4.5e15 units")
    needed = demand.sum(axis=1)
    supply = network.supply_in_force()
    usable = np.minimum(supply, needed[:, None])
    may_go_short = np.array([site.unmet_cost is not None for site in network.sites]) & demand.any(axis=0)

    # A lone source with units to spare has exactly the demand usable, so it needs no arc either.
    all_used = (usable.sum(axis=1, dtype=float) == needed).all()
    if all_used and not may_go_short.any() and not explicit:
        return np.pad(usable - demand, ((0, 0), (0, nodes - site_count))), {}

    sources, short = np.flatnonzero(supply.any(axis=0)), np.flatnonzero(may_go_short)
    arcs.add_limited(nodes, sources, 0, supply[:, sources])
    prices = np.array([network.sites[i].unmet_cost for i in short.tolist()], dtype=np.int64)
    unmet = arcs.add_limited(nodes, short, prices, demand[:, short])
    balances = np.zeros((len(demand), nodes + 1), dtype=np.int64)
    balances[:, :site_count], balances[:, nodes] = -demand, needed
    return balances, dict(zip(short.tolist(), unmet.tolist(), strict=True))
