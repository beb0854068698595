"""Baselines for a plan: no contracts, the expected-value solution, and wait-and-see (Birge and Louveaux, 2011).

Each is held against the plan on the scenarios that both can serve. Results call them yardsticks.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from planner.judging.shares.pricing import costs_with_foresight
from planner.judging.steps import reporting, require_going, step
from planner.model.aim import value_of
from planner.model.compile import Model, compile_network
from planner.model.shares import ShareModel, share_model
from planner.planning.effort import WORK_ON_AWARDS, Effort
from planner.planning.options import with_gap
from planner.planning.seasons import Season, in_seasons
from planner.planning.side_solves import best_loads
from planner.results import Yardstick, mean_of
from planner.wording import sentences
from planner_domain.network import Ints, Network
from planner_domain.plans import Options, Plan
from planner_solvers.methods.min_cost_flow import without_fixed_arcs
from planner_solvers.routing.passes import Passes

LOOSEST_GAP = 0.01


class BaselineCosts(NamedTuple):
    """For each scenario, its cost (None if it cannot be served) and its unmet units."""

    name: str
    costs: Sequence[Decimal | None]
    unmet: Sequence[int]
    note: str | None = None


def yardstick(other: BaselineCosts, plan: Plan, network: Network) -> Yardstick:
    served = [cost is not None for cost in other.costs]
    ours = [plan.scenarios[name].cost if both else None for name, both in zip(network.scenarios, served, strict=True)]
    unmet = [Decimal(units) if both else None for units, both in zip(other.unmet, served, strict=True)]
    return Yardstick(
        name=other.name,
        worst=max((cost for cost in other.costs if cost is not None), default=None),
        mean=mean_of(other.costs, network.weights),
        unserved=served.count(False),
        costs=tuple(other.costs),
        note=other.note,
        value=value_of(other.costs, network, plan.options),
        plan_worst=max((cost for cost in ours if cost is not None), default=None),
        plan_mean=mean_of(ours, network.weights),
        left_out=tuple(name for name, both in zip(network.scenarios, served, strict=True) if not both),
        unmet_units=float(mean_of(unmet, network.weights) or 0),
    )


def in_all_seasons(found: Sequence[tuple[Season, BaselineCosts]]) -> BaselineCosts:
    order = np.argsort([scenario for season, _ in found for scenario in season.scenarios]).tolist()
    costs, unmet = ([value for _, own in found for value in getattr(own, field)] for field in ("costs", "unmet"))
    note = next((own.note for _, own in found if own.note), None)
    return BaselineCosts(found[0][1].name, [costs[i] for i in order], [unmet[i] for i in order], note)


def start_no_contracts(model: Model, passes: Passes) -> Callable[[Effort], BaselineCosts]:
    return _started(sentences.NO_CONTRACTS, model, model.instance.least_loads, passes)


def by_share(name: str, costs: Sequence[Decimal]) -> BaselineCosts:
    """Under shares, spot takes whatever is left."""
    return BaselineCosts(name, costs, [0] * len(costs))


def further_baselines(plan: Plan, network: Network, effort: Effort) -> tuple[Yardstick, ...]:
    """Planning on the average, no more closely than the plan itself was solved, and perfect foresight."""
    if plan.options.is_by_share:
        shares = share_model(network)
        foresight = by_share(sentences.FORESIGHT, costs_with_foresight(shares))
        return tuple(
            yardstick(own, plan, network) for own in (_planned_on_average(shares, plan.gap or 0, effort), foresight)
        )
    seasons = [season for _, season in in_seasons(plan, network)]
    free = replace(model := compile_network(network), instance=without_fixed_arcs(model.instance))
    with Passes(effort.workers) as passes:
        finished = _started(sentences.FORESIGHT, free, free.instance.least_loads, passes)
        on_average = [(s, _planned_on_average(compile_network(s.network), plan.gap or 0, effort)) for s in seasons]
        rivals = in_all_seasons(on_average), finished(effort)
    return tuple(yardstick(rival, plan, network) for rival in rivals)


def _planned_on_average(model: Model | ShareModel, gap: float, effort: Effort) -> BaselineCosts:
    network, briefly = model.network, Effort(work=WORK_ON_AWARDS / 20, stop=effort.stop)
    step(effort, "planning on average demand")
    usual = with_gap(Options(), None, network).gap
    loads = best_loads(network.averaged(), Options(gap=min(max(gap, usual), LOOSEST_GAP)), briefly)
    require_going(effort)
    if not isinstance(loads, np.ndarray):
        count = len(network.scenarios)
        return BaselineCosts(sentences.ON_AVERAGE, [None] * count, [0] * count, sentences.NO_AVERAGE_PLAN)
    if isinstance(model, ShareModel):
        return by_share(sentences.ON_AVERAGE, model.costs(loads))
    return _started(sentences.ON_AVERAGE, model, loads, Passes())(effort)


def _started(name: str, model: Model, loads: Ints, passes: Passes) -> Callable[[Effort], BaselineCosts]:
    finished = passes.start(model.instance, loads, np.array(list(model.unmet_arcs), dtype=np.int64))

    def priced(effort: Effort) -> BaselineCosts:
        costs, unmet = finished(reporting(effort, f"pricing {name.casefold()}", model.instance.scenario_count))
        return BaselineCosts(
            name, [None if cost is None else model.money(cost) for cost in costs], unmet.sum(axis=1).tolist()
        )

    return priced
