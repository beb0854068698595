"""From a network in memory to a plan."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import get_args

import msgspec

from planner.model.compile import Model, compile_network
from planner.planning.inspect import obstacle_of, shape_of
from planner.planning.why_no_plan import Explainer
from planner.results import Progress
from planner.version import __version__
from planner_db.records.amounts import UNLIMITED, money
from planner_db.records.errors import UsageError
from planner_db.records.network import Network
from planner_db.records.plans import Contract, Method, Options, Plan, ScenarioResult, now
from planner_solvers.problem.errors import UnsuitableMethodError
from planner_solvers.problem.solution import Solution
from planner_solvers.search import control as solver_control
from planner_solvers.solving.keep_loads import steadied
from planner_solvers.solving.run_method import solve

SECONDS_TO_EXPLAIN = 60


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How a solve runs, as opposed to what it asks for.

    Attributes
    ----------
    start
        An earlier plan to start from.
    in_force
        A plan whose loads are kept wherever other loads are no better.
    """

    workers: int = 1
    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[Progress], None] | None = None
    start: Plan | None = None
    in_force: Plan | None = None


def check_options(options: Options) -> None:
    if options.method not in get_args(Method):
        raise UsageError(f"There is no method {options.method!r}. Choose from {', '.join(get_args(Method))}.")
    if not 0 <= options.gap < 1:
        raise UsageError("--gap is a fraction from 0 to below 1: 0.01 is one per cent, and 0 asks for proof.")
    if options.time_limit is not None and not 0 <= options.time_limit < math.inf:
        raise UsageError("--time-limit must be 0 or more seconds.")


def decide(name: str, network: Network, options: Options, effort: Effort) -> Plan:
    """The plan has no id yet. `network` is the selected part already."""
    model = compile_network(network)
    began = time.monotonic()
    control = _control(model, options, effort, began)
    structure, problem = shape_of(model)
    try:
        method, solution = solve(problem, options.method, control)
    except UnsuitableMethodError as error:
        obstacle = obstacle_of(structure, network) if options.method.startswith("sp-") else None
        because = f"{error}: {obstacle.message}" if obstacle else error
        raise UsageError(f"Method {options.method} does not fit {name!r}: {because}. Leave out --method.") from None
    if effort.in_force is not None:
        solution = steadied(model.instance, solution, model.load_array(effort.in_force), control)
    plan = Plan(
        id=None,
        network=name,
        method=method,
        series_parallel=structure.tree is not None,
        status=solution.status.value,
        cost=None,
        bound=None if solution.bound is None else model.money(solution.bound),
        gap=None,
        seconds=round(time.monotonic() - began, 3),
        worst_scenario=None,
        created=now(),
        fingerprint=network.fingerprint,
        options=options,
        version=__version__,
        unit=network.unit,
        loads={},
        contracts=(),
        scenarios={},
        deciding_scenarios=tuple(network.scenarios[i] for i in solution.deciding),
    )
    if solution.infeasible:
        patience = replace(control, deadline=min(control.deadline, time.monotonic() + SECONDS_TO_EXPLAIN))
        return msgspec.structs.replace(plan, explanation=Explainer(network).no_plan(solution.deciding, patience))
    return _with_loads(plan, model, solution)


def _control(model: Model, options: Options, effort: Effort, began: float) -> solver_control.Control:
    def report(progress: solver_control.Progress) -> None:
        if effort.progress is not None:
            cost, bound = (None if value is None else model.money(value) for value in progress[1:])
            effort.progress(Progress(progress.stage, cost, bound))

    earlier = {plan.id: plan for plan in (effort.in_force, effort.start) if plan is not None}
    deciding = set(effort.start.deciding_scenarios if effort.start else ())
    return solver_control.Control(
        gap=options.gap,
        deadline=began + (math.inf if options.time_limit is None else options.time_limit),
        stop=effort.stop,
        report=report,
        workers=effort.workers,
        start_loads=tuple(model.load_array(plan) for plan in earlier.values()),
        start_scenarios=tuple(i for i, scenario in enumerate(model.network.scenarios) if scenario in deciding),
    )


def _with_loads(plan: Plan, model: Model, solution: Solution) -> Plan:
    best, names = solution.best, model.network.scenarios
    if best is None or solution.bound is None:
        return plan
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
        )
        for lane, load in loaded
        if load
    )
    return msgspec.structs.replace(
        plan,
        cost=model.money(best.value),
        gap=(best.value - solution.bound) / (abs(best.value) or abs(solution.bound) or 1),
        worst_scenario=names[best.costs.index(best.value)],
        loads={lane.name: load for lane, load in loaded},
        contracts=tuple(sorted(contracts, key=_spend, reverse=True)),
        scenarios={name: ScenarioResult(model.money(cost)) for name, cost in zip(names, best.costs, strict=True)},
    )


def _spend(contract: Contract) -> tuple[Decimal, int]:
    return contract.load * contract.rate, contract.load
