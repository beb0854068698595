"""Lemma 1: once the loads are given, each scenario is an ordinary min-cost flow on the free arcs."""

from typing import NamedTuple

import numpy as np

from solvers.instance import Instance, Ints
from solvers.network_simplex import NetworkSimplex
from solvers.verify import verified_cost


class Routing(NamedTuple):
    cost: int
    flows: Ints
    potentials: Ints


class Router:
    """Routes the scenarios of one instance."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        free = instance.free_arcs
        self._cost, self._upper = instance.cost[free], instance.upper[free]
        self._simplex = NetworkSimplex(
            instance.node_count,
            instance.tails[free],
            instance.heads[free],
            instance.lower[free],
            instance.least_cost[free] < 0,
        )

    def route(self, scenario: int, loads: Ints) -> Routing | None:
        """The verified cheapest routing, or None if the scenario cannot be served under `loads`."""
        instance, free = self.instance, self.instance.free_arcs
        cost, upper = instance.cost_in(scenario), instance.upper_in(scenario)
        flow = self._simplex.solve(
            instance.balances[scenario] - instance.net_outflow(instance.fixed_arcs, loads),
            self._cost if cost is instance.cost else cost[free],
            self._upper if upper is instance.upper else upper[free],
        )
        if flow is None:
            return None
        flows = np.empty(instance.arc_count, dtype=np.int64)
        flows[free], flows[instance.fixed_arcs] = flow.units, loads
        cost_of_flows = verified_cost(instance, scenario, loads, flows, flow.potentials)
        return Routing(cost_of_flows, flows, flow.potentials)

    def cost(self, scenario: int, loads: Ints) -> int | None:
        routing = self.route(scenario, loads)
        return None if routing is None else routing.cost
