"""From a network in memory to a plan."""

import math
import time
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import msgspec

from planner.model.compile import Model
from planner.model.shares import ShareModel
from planner.planning.cost_breakdown import with_cost_breakdown, with_shares
from planner.planning.effort import Effort
from planner.planning.inspect import obstacle_of, shape_of
from planner.planning.left_out import left_out_of
from planner.planning.searching import deadline_of, search, task_of
from planner.planning.seasons import alone, put_together
from planner.planning.solve_log import SolveLog
from planner.planning.understood import understood
from planner.planning.unused_loads import without_unused_loads
from planner.planning.why_no_plan import why_no_plan, why_no_seasons
from planner.version import __version__
from planner_domain.amounts import UNLIMITED, money, weighted_mean
from planner_domain.contracts import Contract
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.plans import Options, Plan, ScenarioResult, now
from planner_solvers.problem.errors import UnsuitableMethodError
from planner_solvers.problem.solution import Solution
from planner_solvers.search.control import Control
from planner_solvers.shares.search import solve_shares
from planner_solvers.solving.keep_loads import nearest_to_in_force
from planner_solvers.solving.linked import LinkedSolution
from planner_solvers.solving.run_method import solve

BY_SHARE = "branch-and-bound"
SECONDS_TO_EXPLAIN = 60


def decide(name: str, network: Network, options: Options, effort: Effort) -> Plan:
    """The plan has no id yet. `network` is the selected part already."""
    planned, seasons, models = task = task_of(network, options)
    log = SolveLog(name, effort.progress)
    began, effort, methods = time.monotonic(), replace(effort, progress=log.listener), list[tuple[str, bool]]()

    def run(model: Model | ShareModel, control: Control, in_force: Plan | None) -> Solution:
        if isinstance(model, ShareModel):
            methods.append((BY_SHARE, False))
            return solve_shares(model.instance, control)
        method, is_series_parallel, solution = _by_volume(
            name, model, options, replace(effort, in_force=in_force), control
        )
        methods.append((method, is_series_parallel))
        return solution

    found = search(task, options, effort, run)
    plan = Plan(
        id=None,
        network=name,
        method=max(methods, key=methods.count)[0],
        series_parallel=methods[0][1],
        status="infeasible" if found.infeasible else "unknown",
        cost=None,
        bound=None if found.bound is None else money(math.floor(found.bound)),
        gap=None,
        seconds=round(time.monotonic() - began, 3),
        worst_scenario=None,
        created=now(),
        fingerprint=network.fingerprint,
        options=options,
        version=__version__,
        unit=network.unit,
        labels=network.labels,
        understood=understood(network),
        left_out=left_out_of(network.provenance, planned.scenarios),
        exhausted=not (found.infeasible or found.cut_short or _is_done(found, options.gap)),
        certified=found.certified,
        loads={},
        contracts=(),
        scenarios={},
    )
    if found.infeasible:
        log.end(plan)
        deadline = time.monotonic() + SECONDS_TO_EXPLAIN
        patience = Control(
            deadline=min(deadline_of(options, began), deadline), stop=effort.stop, workers=effort.workers
        )
        if found.blocked is None:
            return msgspec.structs.replace(plan, explanation=why_no_seasons(planned))
        part, solution = alone(seasons[found.blocked[0]].network) if seasons else planned, found.blocked[1]
        why = why_no_plan(part, options, solution.deciding, patience)
        return msgspec.structs.replace(plan, explanation=why, deciding_scenarios=_deciding(solution, part))
    if found.parts is not None:
        networks = [season.network for season in seasons] or [planned]
        parts = [_with_loads(plan, *own) for own in zip(models, found.parts, networks, strict=True)]
        plan = _with_proof(put_together([*zip(parts, seasons, strict=True)], planned) if seasons else parts[0], found)
    log.end(plan)
    return plan


def _by_volume(
    name: str, model: Model, options: Options, effort: Effort, control: Control
) -> tuple[str, bool, Solution]:
    """The method, whether the lanes are series-parallel, and what was found."""
    structure, problem = shape_of(model)
    try:
        method, solution = solve(problem, options.method, control)
    except UnsuitableMethodError as error:
        obstacle = obstacle_of(structure, model.network) if options.method.startswith("sp-") else None
        because = f"{error}: {obstacle.message}" if obstacle and str(error) == problem.no_tree_reason else error
        raise UsageError(
            Message("method_does_not_fit", method=options.method, network=name, reason=str(because))
        ) from None
    if effort.in_force is not None and not effort.in_force.options.is_by_share:
        solution = nearest_to_in_force(model.instance, solution, model.load_array(effort.in_force), control)
    return method, structure.tree is not None, without_unused_loads(model, solution, effort.workers)


def _is_done(found: LinkedSolution, gap: float) -> bool:
    if found.value is None or found.bound is None:
        return False
    return round(found.bound) == round(found.value) or found.value - found.bound <= Fraction(gap) * abs(found.value)


def _with_loads(plan: Plan, model: Model | ShareModel, solution: Solution, planned: Network) -> Plan:
    """With its contracts and its scenarios' costs."""
    best, names = solution.best, planned.scenarios
    assert best is not None
    costs = best.costs[: len(names)]
    loaded = list(zip(model.contract_lanes, best.loads.tolist(), strict=True))
    contracts = (
        Contract(
            lane.name,
            lane.origin,
            lane.destination,
            lane.carrier,
            load,
            money(lane.cost),
            None if lane.capacity == UNLIMITED else lane.capacity,
            lane.signed is not None,
            product=lane.product,
        )
        for lane, load in loaded
        if load
    )
    results = {name: ScenarioResult(model.money(cost)) for name, cost in zip(names, costs, strict=True)}
    plan = msgspec.structs.replace(
        plan,
        cost=model.money(max(costs)),
        mean=weighted_mean([result.cost for result in results.values()], planned.weights),
        worst_scenario=names[costs.index(max(costs))],
        loads={lane.name: load for lane, load in loaded},
        contracts=tuple(sorted(contracts, key=_spend, reverse=True)),
        scenarios=results,
        deciding_scenarios=_deciding(solution, planned),
    )
    if isinstance(model, ShareModel):
        return with_shares(plan, model, best.loads)
    return with_cost_breakdown(plan, model, best.loads, list(best.costs))


def _with_proof(plan: Plan, found: LinkedSolution) -> Plan:
    value, bound = found.value or Fraction(0), found.bound or Fraction(0)
    # The value is stated to four decimals, and so is the claim that no plan has a lower one.
    optimal = round(bound) == round(value)
    return msgspec.structs.replace(
        plan,
        value=money(round(value)),
        status="optimal" if optimal else "feasible",
        bound=money(round(value)) if optimal else plan.bound,
        gap=0.0 if optimal else float((value - bound) / (abs(value) or abs(bound))),
    )


def _deciding(solution: Solution, planned: Network) -> tuple[str, ...]:
    return tuple(dict.fromkeys(planned.scenarios[i % len(planned.scenarios)] for i in solution.deciding))


def _spend(contract: Contract) -> tuple[Decimal, int]:
    return contract.load * contract.rate, contract.load
