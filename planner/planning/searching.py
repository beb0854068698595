"""Runs the solvers on a network's model, or on one for each season."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from planner.model.aim import aimed_model
from planner.model.compile import Model
from planner.model.shares import ShareModel, share_model
from planner.planning.effort import Effort
from planner.planning.options import as_planned
from planner.planning.seasons import Season, seasons_of
from planner.results import Progress
from planner_domain.network import Ints, Network
from planner_domain.plans import Options, Plan
from planner_solvers.problem.solution import Solution
from planner_solvers.search.control import Control, SearchProgress, Work
from planner_solvers.solving.choose_method import Problem
from planner_solvers.solving.linked import LinkedPart, LinkedSolution, solve_linked
from planner_solvers.solving.run_method import solve

Run = Callable[[Model | ShareModel, Control, Plan | None], Solution]
"""Solves one model, and may keep to the loads of a plan in force."""


class Task(NamedTuple):
    """One model for each of the `seasons`, or a single one."""

    planned: Network
    seasons: Sequence[Season]
    models: Sequence[Model | ShareModel]


def task_of(network: Network, options: Options) -> Task:
    planned = as_planned(network, options)
    seasons = seasons_of(planned) if options.seasons else []
    return Task(planned, seasons, [model_for(part, options) for part in [s.network for s in seasons] or [planned]])


def search(task: Task, options: Options, effort: Effort, run: Run) -> LinkedSolution:
    """The value and the bound are in ticks."""
    (planned, seasons, models), began = task, time.monotonic()
    control = control_for(models[0], options, effort, began)
    if not seasons:
        return as_linked(models[0], run(models[0], control, effort.in_force))

    def part(model: Model, season: Season) -> LinkedPart:
        start, in_force = (plan and plan.in_season(season.name) for plan in (effort.start, effort.in_force))
        own = control_for(model, options, replace(effort, start=start, in_force=in_force), began, season.name)
        weight = season.weight * model.ticks_per_cost / model.instance.objective.steps
        return LinkedPart(model.instance, weight, lambda i, c: run(replace(model, instance=i), c, in_force), own)

    def same_in_all(briefly: Control) -> Ints | None:
        flat = aimed_model(planned, options)
        found = solve(Problem(flat.instance, None), "auto", briefly.silent())[1].best
        return None if found is None else found.loads

    by_volume = cast(Sequence[Model], models)
    shared = [i for i, source in enumerate(by_volume[0].row_sources) if source.rule.measure == "carriers"]
    return solve_linked([*map(part, by_volume, seasons)], shared, control, same_in_all)


def as_linked(model: Model | ShareModel, solution: Solution) -> LinkedSolution:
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


def deadline_of(options: Options, began: float) -> float:
    return began + (math.inf if options.time_limit is None else options.time_limit)


def control_for(model: Model | ShareModel, options: Options, effort: Effort, began: float, season: str = "") -> Control:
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
        deadline=min(deadline_of(options, began), effort.deadline),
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
