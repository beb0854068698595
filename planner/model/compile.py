"""Compiles a network's networkx graph to the two-stage flow model, adding arcs only where a term needs them."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from weakref import WeakKeyDictionary

import numpy as np

from planner.model import terms
from planner.model.awards import RowSource, fees_in_ticks, load_rules
from planner.model.builder import ModelBuilder
from planner.model.graph import lane_graph
from planner_domain.amounts import UNSET, money
from planner_domain.errors import Fault, InputError
from planner_domain.network import COST, Ints, Lane, Network
from planner_domain.plans import Plan
from planner_domain.tables import Route
from planner_solvers.problem.errors import TooLargeError
from planner_solvers.problem.instance import MOST_COST, MOST_FLOW, Instance, Overrides

TERMS = (
    terms.signed_loads,
    terms.demand_by_origin,
    terms.products,
    terms.site_limits,
    terms.shortfall,
    terms.changes,
    terms.supply_and_unmet_demand,
)
"""The order matters: each term changes the arcs that those before it made."""


@dataclass(frozen=True, eq=False)
class Model:
    """A network's `Instance`, and the way back from it.

    Arc i is lane i, and added arcs follow the lanes.

    Attributes
    ----------
    ticks_per_cost
        The ticks of money in one unit of the instance's cost. Dividing rates by their common
        divisor lets a bound be rounded up further.
    shipping_arcs
        For each lane, the arc whose flow is what really moves on it.
    lane_of_arc
        The lane each arc stands for, or -1.
    unmet_arcs
        The arcs that carry missing units, each with the site that goes short.
    gate_arcs
        The arcs that carry a site's throughput, each with its site.
    site_of_node
        The site each node is a part of, or -1.
    route_of_node
        Where demand names its origin or product: the node at which each route ends.
    origins, destinations
        The sites at each lane's ends.
    row_sources
        The rule behind each of the instance's rows.
    """

    network: Network
    instance: Instance
    ticks_per_cost: int
    shipping_arcs: Ints
    lane_of_arc: Ints
    unmet_arcs: dict[int, int]
    gate_arcs: dict[int, int]
    site_of_node: Ints
    route_of_node: dict[int, Route]
    origins: Ints
    destinations: Ints
    row_sources: tuple[RowSource, ...]

    @cached_property
    def contract_lanes(self) -> list[Lane]:
        """The contract lanes, in the order of the instance's loads."""
        return [self.network.lanes[i] for i in self.instance.fixed_arcs.tolist()]

    @property
    def is_plain(self) -> bool:
        """Whether its nodes are just the sites, and its arcs just the lanes."""
        size = len(self.network.sites), len(self.network.lanes)
        return not self.network.pairs and (self.instance.node_count, self.instance.arc_count) == size

    @cached_property
    def copies(self) -> Ints:
        """The arcs by which a spot lane that names no product carries further ones."""
        is_spot = np.array([*(not lane.contract for lane in self.network.lanes), False])[self.lane_of_arc]
        return np.flatnonzero(is_spot & (np.arange(len(is_spot)) >= len(self.network.lanes)))

    def shipped(self, flows: Ints) -> Ints:
        """The units that move on each lane."""
        units = flows[self.shipping_arcs]
        np.add.at(units, self.lane_of_arc[self.copies], flows[self.copies])
        return units

    def money(self, cost: int) -> Decimal:
        return money(cost * self.ticks_per_cost)

    def value_as_money(self, value: int, rounding: Callable[[Fraction], int] = round) -> Decimal:
        """A value of the instance's objective, to four decimals."""
        return money(rounding(self.in_ticks(value)))

    def in_ticks(self, value: int) -> Fraction:
        return Fraction(value * self.ticks_per_cost, self.instance.objective.steps)

    def unmet(self, flows: Ints) -> dict[str, int]:
        """The units that each site goes short of under `flows`, without zeros."""
        missing: Counter[str] = Counter()
        for arc, site in self.unmet_arcs.items():
            missing[self.network.sites[site].name] += int(flows[arc])
        return dict(sorted((+missing).items()))

    def load_array(self, plan: Plan) -> Ints:
        """The plan's loads in this network's lots. A lane that it does not know gets its least load."""
        loads = plan.loads_in(self.network.unit)
        pairs = zip(self.contract_lanes, self.instance.least_loads.tolist(), strict=True)
        return np.array([min(round(loads.get(a.name, least)), MOST_FLOW) for a, least in pairs], dtype=np.int64)


_COMPILED: WeakKeyDictionary[Network, Callable[[Network], Model]] = WeakKeyDictionary()
"""A solve and its report compile equal networks. A value must not hold its network, or neither would be freed."""


def compile_network(network: Network, *, explicit_supply: bool = False) -> Model:
    """The model of `network`, by way of its networkx graph. With `explicit_supply`, supply is always arcs.

    Raises `InputError` if the amounts are too large for exact arithmetic.
    """
    cache = {} if explicit_supply else _COMPILED
    if (model_of := cache.get(network)) is None:
        try:
            model_of = cache[network] = _compile_graph(ModelBuilder(lane_graph(network), network, explicit_supply))
        except TooLargeError as error:
            remedy = "Plan in larger lots, or give rates in a larger unit of money"
            raise InputError([Fault("the network", f"its amounts are too large: {error}", remedy)]) from None
    return model_of(network)


def require_exact_amounts(network: Network) -> None:
    """Raises as `compile_network` would. It compiles only where a rate is negative or the totals near the limits."""
    lanes, sites, changed = network.lanes, network.sites, network.changes[:, COST]
    rates = np.array([(lane.cost, lane.shortfall_cost or 0) for lane in lanes], dtype=float)
    fees = np.array([(site.handling_cost, site.unmet_cost or 0) for site in sites], dtype=float)
    changed = changed[changed != UNSET]
    # A path uses each arc at most once. A site has two arcs of its own, and a pair one.
    path = rates.sum() + fees.max(initial=0) * (2 * len(sites) + len(network.pairs))
    path += min(changed.sum(dtype=float), float(changed.max(initial=0)) * len(lanes))
    routes = network.route_demand  # in floats, since these are the totals that could overflow
    peak = (np.bincount(routes.rows, routes.values) if network.pairs else network.demand.sum(axis=1, dtype=float)).max(
        initial=0
    )
    flow = peak + sum(a.signed or a.minimum for a in lanes)
    is_small = flow < MOST_FLOW / 2 and path * (flow + 1) < MOST_COST / 2
    if not is_small or any((amounts < 0).any() for amounts in (rates, fees, changed)):
        compile_network(network)


def _compile_graph(builder: ModelBuilder) -> Callable[[Network], Model]:
    for term in TERMS:
        term(builder)
    count = len(builder.tails)
    own = np.array([builder.tails, builder.heads, builder.cost, builder.upper, builder.lane_of_arc])
    tails, heads, cost, upper, lane_of_arc = np.concatenate([own, *builder.added], axis=1)
    scenarios, changed, changed_cost = np.concatenate(builder.cost_changes, axis=1)
    divisor = math.gcd(int(np.gcd.reduce(np.append(cost, changed_cost))), *fees_in_ticks(builder.network)) or 1
    rules, row_sources = load_rules(builder.network, divisor)
    added = len(tails) - count
    instance = Instance(
        tails,
        heads,
        cost // divisor,
        np.pad(builder.lower, (0, added)),
        upper,
        np.pad(builder.lanes["contract"].astype(bool), (0, len(tails) - len(builder.network.lanes))),
        builder.balances,
        Overrides.of(scenarios, changed, changed_cost // divisor),
        Overrides.of(*np.concatenate(builder.upper_changes, axis=1)),
        rules=rules,
        marked_arcs=np.array(list(builder.unmet_arcs), dtype=np.int64),
    )
    return partial(
        Model,
        instance=instance,
        ticks_per_cost=divisor,
        row_sources=row_sources,
        shipping_arcs=builder.shipping_arcs,
        lane_of_arc=lane_of_arc,
        unmet_arcs=builder.unmet_arcs,
        gate_arcs=builder.gate_arcs,
        site_of_node=builder.site_of_node,
        route_of_node=builder.route_of_node,
        origins=builder.origins,
        destinations=builder.destinations,
    )
