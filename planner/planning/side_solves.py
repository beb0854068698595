"""Solves that need no whole plan: the loads for a trial, and the value for the price of a rule or a bid."""

import math
import time
from decimal import Decimal
from typing import NamedTuple

from planner.model.compile import Model
from planner.model.shares import ShareModel
from planner.planning.effort import Effort
from planner.planning.either_award import Loads
from planner.planning.inspect import shape_of
from planner.planning.searching import as_linked, control_for, search, task_of
from planner.planning.unused_loads import without_unused_loads
from planner_domain.amounts import money
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.plans import Options, Plan
from planner_solvers.problem.errors import UnsuitableMethodError
from planner_solvers.problem.solution import Solution
from planner_solvers.search.control import Control
from planner_solvers.shares.search import solve_shares
from planner_solvers.solving.choose_method import Problem
from planner_solvers.solving.linked import LinkedSolution
from planner_solvers.solving.run_method import solve


def best_loads(network: Network, options: Options, effort: Effort) -> Loads | None:
    """For a trial: the loads alone, in the order of the contract lanes. None if no plan was found."""
    return loads_and_costs(network, options, effort)[0]


def loads_and_costs(network: Network, options: Options, effort: Effort) -> tuple[Loads | None, list[Decimal]]:
    """`best_loads`, and what each scenario that was planned on costs under them."""

    def run(model: Model | ShareModel, control: Control, _: Plan | None) -> Solution:
        solution = _quietly(model, options.method, control)
        # A unit that is paid for and never shipped is within a trial's gap. One that is free is not bounded by it.
        if isinstance(model, Model) and any(lane.shortfall_cost == 0 for lane in model.contract_lanes):
            return without_unused_loads(model, solution, effort.workers)
        return solution

    planned, seasons, models = task = task_of(network, options)
    found = search(task, options, effort, run)
    if not (plans := [solution.best for solution in found.parts or () if solution.best is not None]):
        return None, []
    if not seasons:
        return plans[0].loads, [*map(models[0].money, plans[0].costs[: len(planned.scenarios)])]
    costs = {
        scenario: model.money(cost)
        for season, model, plan in zip(seasons, models, plans, strict=True)
        for scenario, cost in zip(season.scenarios, plan.costs, strict=False)
    }
    return {season.name: plan.loads for season, plan in zip(seasons, plans, strict=True)}, [
        costs[i] for i in sorted(costs)
    ]


def _quietly(model: Model | ShareModel, method: str, control: Control) -> Solution:
    if isinstance(model, ShareModel):
        return solve_shares(model.instance, control)
    problem = Problem(model.instance, None) if method == "auto" else shape_of(model)[1]
    try:
        return solve(problem, method, control)[1]
    except UnsuitableMethodError as error:
        raise UsageError(Message("method_does_not_fit", method=method, network="a round", reason=str(error))) from None


class Bracket(NamedTuple):
    """The best value found and the bound. It is `proven` if they meet, or if there is no plan."""

    value: Decimal | None
    bound: Decimal | None
    proven: bool


def best_value(network: Network, options: Options, effort: Effort) -> Bracket:
    """For the price of a rule or a bid: the objective alone."""
    return _bracket(search(task_of(network, options), options, effort, lambda m, c, _: _quietly(m, "auto", c)))


def bracket_of(model: Model | ShareModel, options: Options, effort: Effort) -> Bracket:
    return _bracket(as_linked(model, _quietly(model, "auto", control_for(model, options, effort, time.monotonic()))))


def _bracket(found: LinkedSolution) -> Bracket:
    value = None if found.value is None else money(round(found.value))
    if found.bound is None or found.infeasible:
        return Bracket(value, None, found.infeasible)
    proven = money(round(found.bound)) == value
    return Bracket(value, value if proven else money(math.floor(found.bound)), proven)
