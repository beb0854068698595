"""Reprices a timed plan with another flow solver than the product's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from benchmarks.plain_model import PlainModel
from planner_db.records.amounts import money
from planner_db.records.network import Network


class WrongAnswerError(Exception):
    pass


def check_plan(network: Network, plan: Mapping[str, Any]) -> None:
    """`plan` is the JSON of `solve`, with its numbers as decimals."""
    model = PlainModel(network)
    contracts = model.contracts
    loads = np.array([plan["loads"][network.lanes[i].name] for i in contracts], dtype=np.int64)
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
        committed = int(cost @ lower + model.idle_cost[contracts] @ loads)
        if (
            solver.solve() != solver.OPTIMAL
            or money(committed + solver.optimal_cost()) != plan["scenarios"][name]["cost"]
        ):
            raise WrongAnswerError(f"scenario {name!r} does not cost what the plan says")
    if plan["cost"] != max(result["cost"] for result in plan["scenarios"].values()) or plan["gap"] > 1e-4:
        raise WrongAnswerError("the plan's cost is not its worst scenario's, or its gap is open")
