"""From a network in memory to a plan."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, cast

import msgspec

from planner.model.aim import aimed_model
from planner.model.compile import Model
from planner.model.shares import ShareModel, share_model
from planner.planning.cost_breakdown import with_cost_breakdown, with_shares
from planner.planning.either_award import Loads
from planner.planning.inspect import obstacle_of, shape_of
from planner.planning.left_out import left_out_of
from planner.planning.options import as_planned
from planner.planning.seasons import Season, alone, put_together, seasons_of
from planner.planning.solve_log import SolveLog
from planner.planning.understood import understood
from planner.planning.unused_loads import without_unused_loads
from planner.planning.why_no_plan import why_no_plan, why_no_seasons
from planner.results import Progress
from planner.version import __version__
from planner_domain.amounts import UNLIMITED, money, weighted_mean
from planner_domain.contracts import Contract
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Ints, Network
from planner_domain.plans import Options, Plan, ScenarioResult, now
from planner_solvers.problem.errors import UnsuitableMethodError
from planner_solvers.problem.solution import Solution
from planner_solvers.search.control import Control, SearchProgress, Work
from planner_solvers.shares.search import solve_shares
from planner_solvers.solving.choose_method import Problem
from planner_solvers.solving.keep_loads import nearest_to_in_force
from planner_solvers.solving.linked import LinkedPart, LinkedSolution, solve_linked
from planner_solvers.solving.run_method import solve

BY_SHARE = "branch-and-bound"
SECONDS_TO_EXPLAIN = 60
WORK_ON_AWARDS = 2e8
"""Without a time limit, a search among fees, minimum awards and rules ends after this much."""


Run = Callable[[Model | ShareModel, Control, Plan | None], Solution]
"""Solves one model, and may keep to the loads of a plan in force."""


class TrialWorker(Protocol):
    """A process or cluster thread that runs trials. A future's result is None if the worker was lost."""

    def ask(self, function: Callable[..., Any], *arguments: object) -> Future[Any]: ...

    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How a solve runs, as opposed to what it asks for.

    Attributes
    ----------
    notify
        Hears what the user should know before the work has ended.
    start
        An earlier plan to start from.
    in_force
        A plan whose loads are kept wherever other loads are no better.
    work
        How long a search for an award may go on, if no time limit says so.
    deadline
        On the clock of `time.monotonic`: when a search ends, if its time limit has not ended it.
    start_loads
        Loads to start from, such as those of a trial.
    remote_workers
        For a network and an amount of work: those who run its trials, in place of this machine's workers.
    """

    workers: int = 1
    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[Progress], None] | None = None
    notify: Callable[[str], None] = lambda _: None
    start: Plan | None = None
    in_force: Plan | None = None
    work: float = WORK_ON_AWARDS
    deadline: float = math.inf
    start_loads: Loads | None = None
    remote_workers: Callable[[Network, float], list[TrialWorker]] | None = None


def decide(name: str, network: Network, options: Options, effort: Effort) -> Plan:
    """The plan has no id yet. `network` is the selected part already."""
    planned, seasons, models = task = _task(network, options)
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

    found = _search(task, options, effort, run)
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
        patience = Control(deadline=min(_deadline(options, began), deadline), stop=effort.stop, workers=effort.workers)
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


class _Task(NamedTuple):
    """One model for each of the `seasons`, or a single one."""

    planned: Network
    seasons: Sequence[Season]
    models: Sequence[Model | ShareModel]


def _task(network: Network, options: Options) -> _Task:
    planned = as_planned(network, options)
    seasons = seasons_of(planned) if options.seasons else []
    return _Task(planned, seasons, [model_for(part, options) for part in [s.network for s in seasons] or [planned]])


def _search(task: _Task, options: Options, effort: Effort, run: Run) -> LinkedSolution:
    """The value and the bound are in ticks."""
    (planned, seasons, models), began = task, time.monotonic()
    control = _control(models[0], options, effort, began)
    if not seasons:
        return _alone(models[0], run(models[0], control, effort.in_force))

    def part(model: Model, season: Season) -> LinkedPart:
        start, in_force = (plan and plan.in_season(season.name) for plan in (effort.start, effort.in_force))
        own = _control(model, options, replace(effort, start=start, in_force=in_force), began, season.name)
        weight = season.weight * model.ticks_per_cost / model.instance.objective.steps
        return LinkedPart(model.instance, weight, lambda i, c: run(replace(model, instance=i), c, in_force), own)

    def same_in_all(briefly: Control) -> Ints | None:
        flat = aimed_model(planned, options)
        found = solve(Problem(flat.instance, None), "auto", briefly.silent())[1].best
        return None if found is None else found.loads

    by_volume = cast(Sequence[Model], models)
    shared = [i for i, source in enumerate(by_volume[0].row_sources) if source.rule.measure == "carriers"]
    return solve_linked([*map(part, by_volume, seasons)], shared, control, same_in_all)


def _alone(model: Model | ShareModel, solution: Solution) -> LinkedSolution:
    best, bound = solution.best, solution.bound
    has_plan = best is not None and bound is not None
    return LinkedSolution(
        [solution] if has_plan else None,
        None if best is None else model.in_ticks(best.value),
        None if bound is None else model.in_ticks(bound),
        solution.infeasible,
        (0, solution) if solution.infeasible else None,
        solution.cut_short,
        solution.certified,
    )


def model_for(planned: Network, options: Options) -> Model | ShareModel:
    """The model that a plan with these options is solved on. `planned` is the network as it sees it."""
    return aimed_model(planned, options) if planned.share_step is None else share_model(planned, options)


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

    planned, seasons, models = task = _task(network, options)
    found = _search(task, options, effort, run)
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
    return _bracket(_search(_task(network, options), options, effort, lambda m, c, _: _quietly(m, "auto", c)))


def bracket_of(model: Model | ShareModel, options: Options, effort: Effort) -> Bracket:
    return _bracket(_alone(model, _quietly(model, "auto", _control(model, options, effort, time.monotonic()))))


def _bracket(found: LinkedSolution) -> Bracket:
    value = None if found.value is None else money(round(found.value))
    if found.bound is None or found.infeasible:
        return Bracket(value, None, found.infeasible)
    proven = money(round(found.bound)) == value
    return Bracket(value, value if proven else money(math.floor(found.bound)), proven)


def _is_done(found: LinkedSolution, gap: float) -> bool:
    if found.value is None or found.bound is None:
        return False
    return round(found.bound) == round(found.value) or found.value - found.bound <= Fraction(gap) * abs(found.value)


def _deadline(options: Options, began: float) -> float:
    return began + (math.inf if options.time_limit is None else options.time_limit)


def _control(model: Model | ShareModel, options: Options, effort: Effort, began: float, season: str = "") -> Control:
    def report(progress: SearchProgress) -> None:
        if effort.progress is not None:
            value, bound = (
                None if value is None else model.value_as_money(value, math.floor) for value in progress[1:]
            )
            effort.progress(Progress(f"{season}: " * bool(season) + progress.stage, value, bound))

    earlier = {
        plan.id: plan
        for plan in (effort.in_force, effort.start)
        if plan and plan.options.is_by_share == isinstance(model, ShareModel)
    }
    given = effort.start_loads.get(season) if isinstance(effort.start_loads, dict) else effort.start_loads
    deciding = set(effort.start.deciding_scenarios if effort.start else ())
    return Control(
        gap=options.gap,
        deadline=min(_deadline(options, began), effort.deadline),
        stop=effort.stop,
        report=report,
        workers=effort.workers,
        work=Work(
            effort.work
            if (model.instance.rules or isinstance(model, ShareModel)) and options.time_limit is None
            else math.inf
        ),
        start_loads=(*(model.load_array(plan) for plan in earlier.values()), *([] if given is None else [given])),
        start_scenarios=tuple(i for i, scenario in enumerate(model.network.scenarios) if scenario in deciding),
    )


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
