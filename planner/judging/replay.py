"""Routes every scenario under a plan's loads once, and notes how each contract was used."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.judging.steps import step
from planner.model.compile import Model
from planner.planning.solve import Effort
from planner_db.records.amounts import TICKS
from planner_db.records.network import Ints
from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.routing.router import Router, Routing

Floats = NDArray[np.float64]


class Replay(NamedTuple):
    """The arrays follow the contract lanes, and their means are weighted.

    Attributes
    ----------
    idle, most_idle, idle_scenarios
        Units that were not shipped or, on a load that must move, shipped only to honour it.
    spot_rate, spot_worth
        The cheapest spot rate between the same sites, and the other units at that rate. NaN if there is no such lane.
    """

    idle: Floats
    most_idle: Ints
    idle_scenarios: Ints
    spot_rate: Floats
    spot_worth: Floats


def shares_of(model: Model) -> Floats:
    weights = np.array(model.network.weights, dtype=float)
    return np.asarray(weights / weights.sum())


def replay(model: Model, loads: Ints, effort: Effort, watch: Callable[[int, Routing], None] | None = None) -> Replay:
    instance, names = model.instance, model.network.scenarios
    shipping = model.shipping_arcs[instance.fixed_arcs]
    rigid = shipping == instance.fixed_arcs
    router, prepaid, spot = Router(instance), _prepaid(model, loads, rigid), _SpotBeside(model)
    most, scenarios = np.zeros((2, len(loads)), dtype=np.int64)
    mean_idle, spot_rate, spot_worth = np.zeros((3, len(loads)))
    for scenario, share in enumerate(shares_of(model).tolist()):
        step(effort, "routing the scenarios", scenario, len(names))
        if (routing := router.route(scenario, loads)) is None:
            raise SolverFaultError(f"scenario {names[scenario]!r} can no longer be served")
        idle = loads - routing.flows[shipping]
        if prepaid is not None and (freely := prepaid.route(scenario, loads[~rigid])) is not None:
            idle = np.where(rigid, loads - freely.flows[shipping], idle)
        most, scenarios, rates = np.maximum(most, idle), scenarios + (idle > 0), spot.rates_in(scenario)
        mean_idle += share * idle
        spot_rate += share * rates
        spot_worth += share * rates * (loads - idle)
        if watch is not None:
            watch(scenario, routing)
    return Replay(mean_idle, most, scenarios, spot_rate, spot_worth)


def _prepaid(model: Model, loads: Ints, rigid: NDArray[np.bool_]) -> Router | None:
    """Units are moved only to honour a contract if, once paid for, they would better not be shipped.

    Where demand names its origin that cannot be: every unit that moves is one that was asked for.
    """
    instance, fixed = model.instance, model.instance.fixed_arcs
    if model.network.pairs or not loads[rigid].any():
        return None
    cost, lower, upper = instance.cost.copy(), instance.lower.copy(), instance.upper.copy()
    cost[fixed[rigid]], lower[fixed[rigid]], upper[fixed] = np.minimum(cost[fixed[rigid]], 0), 0, loads
    still_fixed = instance.fixed.copy()
    still_fixed[fixed[rigid]] = False
    return Router(replace(instance, cost=cost, lower=lower, upper=upper).fixing(still_fixed))


class _SpotBeside:
    def __init__(self, model: Model) -> None:
        self._instance, self._money = model.instance, model.ticks_per_cost / TICKS
        ends = model.origins * len(model.network.sites) + model.destinations
        self._pairs, self._pair_of_contract = np.unique(ends[model.instance.fixed_arcs], return_inverse=True)
        is_open_spot = ~model.instance.fixed[: len(ends)] & (model.instance.upper[: len(ends)] > 0)
        self._lanes = np.flatnonzero(is_open_spot & np.isin(ends, self._pairs))
        self._pair_of_lane = np.searchsorted(self._pairs, ends[self._lanes])

    def rates_in(self, scenario: int) -> Floats:
        cheapest = np.full(len(self._pairs), np.inf)
        np.minimum.at(cheapest, self._pair_of_lane, self._instance.cost_in(scenario)[self._lanes] * self._money)
        return np.where(np.isinf(cheapest), np.nan, cheapest)[self._pair_of_contract]
