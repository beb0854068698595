"""What a planner should hear before signing: a plan that loses to no contracts, and odd periods."""

import glob
from dataclasses import replace as with_fields
from decimal import Decimal

from msgspec.structs import replace

from planner.model.compile import compile_network
from planner.planning.effort import Effort
from planner.planning.either_award import costs_of, difference, least_loads, loads_of, volume_of
from planner.planning.odd_periods import odd_periods
from planner.planning.options import as_planned
from planner.planning.outlook import without_partial_periods
from planner.planning.side_solves import best_loads
from planner.wording import advice as wording
from planner_domain.advice import Review
from planner_domain.amounts import weighted_mean
from planner_domain.contracts import Award
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_solvers.routing.evaluator import Evaluator

MOST_CELLS_TO_SOLVE_AGAIN = 500_000
"""Lanes times scenarios. On a larger network the odd periods are only named."""
SHARE_OF_THE_WORK = 0.05
LOOSEST_GAP_THAT_ENDS = 1e-4


def review(plan: Plan, network: Network, effort: Effort, award: Award | None = None) -> Review:
    """`network` is the plan's own input. Nothing is ever left out of the plan itself.

    An `award` spares pricing every scenario without contracts again.
    """
    planned, odd = as_planned(network, plan.options), odd_periods(without_partial_periods(network, plan.options))
    odd = tuple(period for period in odd if period.scenario in plan.scenarios)
    found = Review(odd_periods=odd, exclude=tuple(glob.escape(period.scenario) for period in odd))
    if plan.options.objective == "worst" and not plan.options.no_contracts and plan.contracts:
        known = None if award is None or award.unserved_without else award.no_contracts_mean
        found = replace(found, no_contracts_mean=known if award else _without_contracts(planned, effort.workers))
    if odd and len(planned.lanes) * len(planned.scenarios) <= MOST_CELLS_TO_SOLVE_AGAIN:
        found = _with_effect(found, plan, planned, effort)
    return replace(found, notes=wording.review_notes(found, plan))


def _without_contracts(network: Network, workers: int) -> Decimal | None:
    if network.share_step is not None or network.held_by_season:
        return weighted_mean(costs_of(network, least_loads(network)), network.weights)
    model = compile_network(network)
    with Evaluator(model.instance, workers) as evaluator:
        plan = evaluator.evaluate(model.instance.least_loads)
    return None if plan is None else weighted_mean([*map(model.money, plan.costs)], network.weights)


def _with_effect(found: Review, plan: Plan, network: Network, effort: Effort) -> Review:
    odd = {period.scenario for period in found.odd_periods}
    others = network.keeping_named(set(network.scenarios).difference(odd))
    gap = max(plan.options.gap, LOOSEST_GAP_THAT_ENDS)
    options = replace(plan.options, method="auto", gap=gap, recent=None)
    quietly = with_fields(effort, progress=None, start=None, in_force=None, work=effort.work * SHARE_OF_THE_WORK)
    if not others.scenarios or (loads := best_loads(others, options, quietly)) is None or effort.stop.is_set():
        return found
    return replace(
        found,
        mean_with=weighted_mean([plan.scenarios[name].cost for name in others.scenarios], others.weights),
        mean_without=weighted_mean(costs_of(others, loads), others.weights),
        units_moved=volume_of(others, difference(loads, loads_of(plan, others))),
    )
