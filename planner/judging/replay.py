"""Routes every scenario under a plan's loads once, and notes how each contract was used."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.judging.steps import reporting, step
from planner.model.compile import Model
from planner.model.hauling import Pools
from planner.planning.effort import Effort
from planner_domain.amounts import TICKS
from planner_domain.network import Ints
from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.routing.passes import Pass, Passes, Report
from planner_solvers.routing.router import Router, Routing

Floats = NDArray[np.float64]


class Replay(NamedTuple):
    """The arrays follow the contract lanes, and their means are weighted.

    Attributes
    ----------
    idle, most_idle, idle_scenarios
        Units that were not shipped or, on a load that must move, shipped only to honour it.
    hauled
        Units that were shipped. Where the routing could choose between contracts, each has its part.
    spot_rate, spot_worth
        The cheapest spot rate between the same sites, and the other units at that rate. NaN if there is no such lane.
    """

    idle: Floats
    most_idle: Ints
    idle_scenarios: Ints
    hauled: Floats
    spot_rate: Floats
    spot_worth: Floats


def shares_of(model: Model) -> Floats:
    weights = np.array(model.network.weights, dtype=float)
    return np.asarray(weights / weights.sum())


def shipped_under(
    model: Model, loads: Ints, effort: Effort, watch: Callable[[int, Routing], None] | None = None
) -> Ints:
    """Scenarios by contract lanes."""
    names, router = model.network.scenarios, Router(model.instance)
    shipping, shipped = model.shipping_arcs[model.instance.fixed_arcs], np.empty((len(names), len(loads)), np.int64)
    for scenario, name in enumerate(names):
        step(effort, "routing the scenarios", scenario, len(names))
        if (routing := router.route(scenario, loads)) is None:
            raise SolverFaultError(f"scenario {name!r} can no longer be served")
        shipped[scenario] = routing.flows[shipping]
        if watch is not None:
            watch(scenario, routing)
    return shipped


def replay(
    model: Model, loads: Ints, shipped: Ints, prepaid: Callable[[Report], Pass] | None, effort: Effort
) -> Replay:
    """`prepaid` comes from `start_prepaid`."""
    hauled = Pools(model).hauled(loads, shipped)
    idle, spot, spot_worth = (loads - hauled).round(9), SpotBeside(model), np.zeros(len(loads))
    if prepaid is not None:
        rigid = _must_move(model)
        idle[:, rigid] = loads[rigid] - prepaid(reporting(effort, "looking for idle loads", len(shipped))).flows
    for scenario, share in enumerate(shares := shares_of(model)):
        spot_worth += share * spot.rates_in(scenario) * (loads - idle[scenario])
    most = np.ceil(idle.max(axis=0)).astype(np.int64)
    return Replay(shares @ idle, most, (idle > 0).sum(axis=0), shares @ hauled, spot.mean_rates(), spot_worth)


def start_prepaid(model: Model, loads: Ints, passes: Passes) -> Callable[[Report], Pass] | None:
    """Units are moved only to honour a contract if, once paid for, they would better not be shipped.

    Where demand names its origin that cannot be: every unit that moves is one that was asked for.
    """
    instance, fixed, rigid = model.instance, model.instance.fixed_arcs, _must_move(model)
    if model.network.has_origins or not loads[rigid].any():
        return None
    cost, lower, upper = instance.cost.copy(), instance.lower.copy(), instance.upper.copy()
    cost[fixed[rigid]], lower[fixed[rigid]], upper[fixed] = np.minimum(cost[fixed[rigid]], 0), 0, loads
    still_fixed = instance.fixed.copy()
    still_fixed[fixed[rigid]] = False
    freed = replace(instance, cost=cost, lower=lower, upper=upper).fixing(still_fixed)
    return passes.start(freed, loads[~rigid], fixed[rigid])


def _must_move(model: Model) -> NDArray[np.bool_]:
    return np.asarray(model.shipping_arcs[model.instance.fixed_arcs] == model.instance.fixed_arcs)


class SpotBeside:
    """For each contract lane, the cheapest spot rate for its product between the same sites."""

    def __init__(self, model: Model) -> None:
        self._shares = shares_of(model)
        self._instance, self._money = model.instance, model.ticks_per_cost / TICKS
        instance, arcs = model.instance, np.append(model.shipping_arcs, model.copies)
        tails = instance.tails[np.append(np.arange(len(model.shipping_arcs)), model.copies)]
        ends = tails * instance.node_count + instance.heads[arcs]
        self._pairs, self._pair_of_contract = np.unique(ends[instance.fixed_arcs], return_inverse=True)
        is_beside = (instance.upper[arcs] > 0) & np.isin(ends, self._pairs)
        is_beside[instance.fixed_arcs] = False
        self._lanes, self._pair_of_lane = arcs[is_beside], np.searchsorted(self._pairs, ends[is_beside])

    def rates_in(self, scenario: int) -> Floats:
        cheapest = np.full(len(self._pairs), np.inf)
        np.minimum.at(cheapest, self._pair_of_lane, self._instance.cost_in(scenario)[self._lanes] * self._money)
        return np.where(np.isinf(cheapest), np.nan, cheapest)[self._pair_of_contract]

    def mean_rates(self) -> Floats:
        return np.asarray(sum(share * self.rates_in(scenario) for scenario, share in enumerate(self._shares)))
