"""Other ways to choose loads, each held against the plan on the scenarios that both can serve."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from planner.judging.steps import step
from planner.model.aim import value_of
from planner.model.compile import Model, compile_network
from planner.planning.options import with_gap
from planner.planning.solve import WORK_ON_AWARDS, Effort, best_loads
from planner.presenting import sentences
from planner.results import Yardstick, mean_of
from planner_db.records.network import Ints, Network
from planner_db.records.plans import Options, Plan
from planner_solvers.methods.min_cost_flow import without_fixed_arcs
from planner_solvers.routing.pricer import ARCS_WORTH_A_WORKER
from planner_solvers.routing.router import Router
from planner_solvers.routing.worker import Worker

LOOSEST_GAP = 0.01


class Priced(NamedTuple):
    """For each scenario, its cost (None if it cannot be served) and its unmet units."""

    name: str
    costs: Sequence[Decimal | None]
    unmet: Sequence[int]
    note: str | None = None


def yardstick(other: Priced, plan: Plan, network: Network) -> Yardstick:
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


@contextmanager
def rivals(model: Model, gap: float, effort: Effort) -> Iterator[Callable[[], list[Priced]]]:
    """On a large network, another process prices them while the caller looks at the plan itself.

    `gap` is the one that the plan reached. A rival that is solved more closely would only take longer.
    """
    with ExitStack() as stack:
        reply = None
        if effort.workers > 1 and model.instance.arc_count * model.instance.scenario_count > 2 * ARCS_WORTH_A_WORKER:
            stack.callback((worker := Worker(compile_network, model.network)).close)
            reply = worker.ask(_all_rivals, gap)

        def collect() -> list[Priced]:
            step(effort, "pricing the yardsticks")
            return (reply and reply.result()) or _all_rivals(model, gap, effort)

        yield collect


def no_contracts(model: Model, effort: Effort) -> Priced:
    return _priced(sentences.NO_CONTRACTS, model, model.instance.least_loads, effort)


def _all_rivals(model: Model, gap: float, effort: Effort | None = None) -> list[Priced]:
    effort, free = effort or Effort(), replace(model, instance=without_fixed_arcs(model.instance))
    return [
        no_contracts(model, effort),
        _planned_on_average(model, gap, effort),
        _priced(sentences.FORESIGHT, free, free.instance.least_loads, effort),
    ]


def _planned_on_average(model: Model, gap: float, effort: Effort) -> Priced:
    network, briefly = model.network, Effort(work=WORK_ON_AWARDS / 20, stop=effort.stop)
    usual = with_gap(Options(), None, network).gap
    loads = best_loads(network.averaged(), Options(gap=min(max(gap, usual), LOOSEST_GAP)), briefly)
    step(effort, "pricing the yardsticks")
    if loads is None:
        count = len(network.scenarios)
        return Priced(sentences.ON_AVERAGE, [None] * count, [0] * count, sentences.NO_AVERAGE_PLAN)
    return _priced(sentences.ON_AVERAGE, model, loads, effort)


def _priced(name: str, model: Model, loads: Ints, effort: Effort) -> Priced:
    router, arcs, count = Router(model.instance), list(model.unmet_arcs), model.instance.scenario_count
    costs, unmet = [], []
    for scenario in range(count):
        step(effort, f"pricing {name.casefold()}", scenario, count)
        routing = router.route(scenario, loads)
        costs.append(None if routing is None else model.money(routing.cost))
        unmet.append(0 if routing is None else int(routing.flows[arcs].sum()))
    return Priced(name, costs, unmet)
