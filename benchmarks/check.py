"""Reprices a timed plan with another flow solver than the product's."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from benchmarks.plain_awards import awards_and_limits
from benchmarks.plain_model import PlainModel
from planner_domain.amounts import TICKS, money
from planner_domain.network import Network


class WrongAnswerError(Exception):
    pass


def check_plan(network: Network, plan: Mapping[str, Any], tail: float) -> None:
    """`plan` is the JSON of `solve`, with its numbers as decimals."""
    model = PlainModel(network)
    contracts = model.contracts
    loads = np.array([plan["loads"][network.lanes[i].name] for i in contracts], dtype=np.int64)
    fees = _fees(network, loads.tolist())
    for scenario, name in enumerate(network.scenarios):
        tails, heads, cost, lower, upper, balances = model.arcs(scenario)
        if ((loads < lower[contracts]) | (loads > upper[contracts])).any():
            raise WrongAnswerError("a load breaks its lane's terms")
        lower[contracts], upper[contracts] = np.where(model.flexible[contracts], 0, loads), loads
        room = np.minimum(upper - lower, balances[-1] + lower.sum() + upper[cost < 0].sum())
        np.subtract.at(balances, tails, lower)
        np.add.at(balances, heads, lower)
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(tails.astype(np.int32), heads.astype(np.int32), room, cost)
        solver.set_nodes_supplies(np.arange(len(balances), dtype=np.int32), balances)
        committed = fees + int(cost @ lower + model.idle_cost[contracts] @ loads)
        if (
            solver.solve() != solver.OPTIMAL
            or money(committed + solver.optimal_cost()) != plan["scenarios"][name]["cost"]
        ):
            raise WrongAnswerError(f"scenario {name!r} does not cost what the plan says")
    _check_value(plan, tail)


def check_seasons(network: Network, plan: Mapping[str, Any]) -> None:
    """For the mean, on a network without rules."""
    for season, loads in plan["season_loads"].items():
        results = {name: result for name, result in plan["scenarios"].items() if result["season"] == season}
        costs = [result["cost"] for result in results.values()]
        own = {"loads": loads, "scenarios": results, "cost": max(costs), "value": sum(costs) / len(costs)}
        check_plan(network.keeping(i for i, name in enumerate(network.scenarios) if name in results), own, 1)
    _check_value(plan, 1)


def check_shares(network: Network, plan: Mapping[str, Any], tail: float) -> None:
    """In floats, for the terms and rules of `thin.event`."""
    demand = dict(zip(network.pairs, network.pair_demand.T, strict=True))
    spot = {lane.route: lane.cost for lane in network.lanes if not lane.contract}
    costs = sum(units * float(spot[route]) for route, units in demand.items())
    terms, hauled, on_route = {c.name: c for c in network.carriers}, Counter[str](), defaultdict(list)
    for lane in (lane for lane in network.lanes if plan["shares"].get(lane.name)):
        share, carrier = plan["shares"][lane.name], terms[str(lane.carrier)]
        units = float(carrier.acceptance or 1) * np.minimum(float(share) * demand.get(lane.route, 0), lane.capacity)
        costs, hauled[carrier.name] = (
            costs + units * (lane.cost - spot[lane.route]),
            hauled[carrier.name] + np.mean(units),
        )
        on_route[lane.route].append(share)
    most_carriers, largest, most_to_a_route = (float(rule.maximum or 0) for rule in network.rules)
    if (
        len(hauled) > most_carriers
        or any(
            not terms[name].min_award - 1e-6 <= units <= largest * hauled.total() + 1e-6
            for name, units in hauled.items()
        )
        or any(sum(shares) > 1 or len(shares) > most_to_a_route for shares in on_route.values())
    ):
        raise WrongAnswerError("a rule is broken")
    stated = [float(plan["scenarios"][name]["cost"]) for name in network.scenarios]
    if not np.allclose((costs + sum(terms[name].fee for name in hauled)) / TICKS, stated, rtol=1e-9, atol=1e-3):
        raise WrongAnswerError("a scenario does not cost what the plan says")
    _check_value(plan, tail)


def _check_value(plan: Mapping[str, Any], tail: float) -> None:
    costs = sorted((Fraction(result["cost"]) for result in plan["scenarios"].values()), reverse=True)
    counted = max(Fraction(1), Fraction(str(tail)) * len(costs))
    value = sum(cost * min(Fraction(1), max(Fraction(0), counted - rank)) for rank, cost in enumerate(costs)) / counted
    if plan["cost"] != costs[0] or abs(Fraction(plan["value"]) - value) > Fraction(1, TICKS):
        raise WrongAnswerError("the plan's cost or value does not follow from its scenarios")


def _fees(network: Network, loads: list[int]) -> int:
    awards, limits = awards_and_limits(network)
    totals = [sum(loads[i] for i in award.loads) for award in awards]
    point = [*loads, *(total > 0 for total in totals)]
    if any(0 < total < award.least for award, total in zip(awards, totals, strict=True)):
        raise WrongAnswerError("an award is below its minimum")
    if not all(low <= sum(factor * point[i] for i, factor in factors.items()) <= high for factors, low, high in limits):
        raise WrongAnswerError("a rule is broken")
    return sum(award.fee for award, total in zip(awards, totals, strict=True) if total)
