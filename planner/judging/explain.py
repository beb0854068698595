"""Is the plan good? It is held against three yardsticks, and its contracts are looked at one by one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import msgspec
import numpy as np

from planner.judging.evaluate import costs_under
from planner.model.aim import aimed_model, value_of
from planner.model.compile import Model, compile_network
from planner.planning.options import as_planned, with_gap
from planner.planning.review import review
from planner.planning.solve import WORK_ON_AWARDS, Effort, best_loads
from planner.presenting import sentences
from planner.results import Assessment, CarrierTotal, Waste, WasteKind, Yardstick, mean_of
from planner_db.records.network import Ints, Network
from planner_db.records.plans import Contract, Options, Plan
from planner_solvers.methods.min_cost_flow import without_fixed_arcs
from planner_solvers.problem.arrays import Mask
from planner_solvers.routing.cuts import single_node_cuts
from planner_solvers.routing.router import Router

NEAR_WORST = Decimal("0.001")
"""A scenario within this share of the worst cost counts as deciding it."""


def assess(plan: Plan, network: Network, workers: int) -> Assessment:
    """`network` is the plan's own input."""
    reviewed = plan.review or review(plan, network, Effort(workers=workers))
    network = as_planned(network, plan.options)
    model = compile_network(network)
    loads = model.load_array(plan)
    costs = {name: result.cost for name, result in plan.scenarios.items() if result.cost is not None}
    worst = max(costs.values())
    yardsticks = (
        _yardstick(network, sentences.THIS_PLAN, list(costs.values())),
        _yardstick(network, sentences.NO_CONTRACTS, costs_under(model, model.instance.least_loads, workers)),
        _planned_on_average(model, workers),
        _perfect_foresight(model, workers),
    )
    dearest = [name for name in costs if costs[name] >= worst - NEAR_WORST * abs(worst)]
    return Assessment(
        plan=plan.id,
        network=plan.network,
        scenarios=network.scenarios,
        yardsticks=tuple(
            msgspec.structs.replace(y, value=value_of(y.costs, network, plan.options)) for y in yardsticks
        ),
        findings=tuple(sentences.findings(yardsticks, network.weights)),
        dearest_scenarios=tuple(sorted(dearest, key=costs.__getitem__, reverse=True)),
        limiting_scenarios=_limiting(network, plan.options, loads),
        carriers=_carriers(plan),
        at_capacity=tuple(c.lane for c in plan.contracts if c.load == c.capacity),
        waste=tuple(sorted(_waste(model, loads), key=lambda waste: -waste.mean)),
        review=reviewed,
    )


def _yardstick(network: Network, name: str, costs: Sequence[Decimal | None], note: str | None = None) -> Yardstick:
    served = [cost for cost in costs if cost is not None]
    unserved = len(costs) - len(served)
    return Yardstick(
        name=name,
        worst=max(served, default=None),
        mean=mean_of(costs, network.weights),
        unserved=unserved,
        costs=tuple(costs),
        note=note,
    )


def _planned_on_average(model: Model, workers: int) -> Yardstick:
    network, name = model.network, sentences.ON_AVERAGE
    options = with_gap(Options(), None, network)
    if (loads := best_loads(network.averaged(), options, Effort(work=WORK_ON_AWARDS / 20))) is None:
        return _yardstick(network, name, [None] * len(network.scenarios), sentences.NO_AVERAGE_PLAN)
    return _yardstick(network, name, costs_under(model, loads, workers))


def _perfect_foresight(model: Model, workers: int) -> Yardstick:
    free = replace(model, instance=without_fixed_arcs(model.instance))
    return _yardstick(model.network, sentences.FORESIGHT, costs_under(free, free.instance.least_loads, workers))


def _limiting(network: Network, options: Options, loads: Ints) -> tuple[str, ...]:
    """Scenarios in which a site could not take, or do without, one more contracted unit. Most sites first."""
    sites: dict[int, int] = defaultdict(int)
    for cut in single_node_cuts(aimed_model(network, options).instance):
        if loads[cut.columns].any() and cut.low != cut.high:
            for limit, scenario in zip((cut.low, cut.high), cut.scenarios, strict=True):
                if limit and cut.signs @ loads[cut.columns] == limit:
                    sites[scenario % len(network.scenarios)] += 1
    return tuple(network.scenarios[s] for s in sorted(sites, key=lambda s: (-sites[s], s)))


def _carriers(plan: Plan) -> tuple[CarrierTotal, ...]:
    grouped: dict[str | None, list[Contract]] = defaultdict(list)
    for contract in plan.contracts:
        grouped[contract.carrier].append(contract)
    totals = (
        CarrierTotal(name, len(own), sum(c.load for c in own), sum((c.load * c.rate for c in own), Decimal(0)))
        for name, own in grouped.items()
    )
    return tuple(sorted(totals, key=lambda total: -total.spend))


def _waste(model: Model, loads: Ints) -> Iterator[Waste]:
    """Units are moved only to honour a contract if, once paid for, they would better not be shipped."""
    instance, fixed = model.instance, model.instance.fixed_arcs
    shipping = model.shipping_arcs[fixed]
    rigid, weights = shipping == fixed, list(map(float, model.network.weights))
    cost, lower, upper = instance.cost.copy(), instance.lower.copy(), instance.upper.copy()
    cost[fixed[rigid]], lower[fixed[rigid]], upper[fixed] = np.minimum(cost[fixed[rigid]], 0), 0, loads
    still_fixed = instance.fixed.copy()
    still_fixed[fixed[rigid]] = False
    prepaid = replace(instance, cost=cost, lower=lower, upper=upper).fixing(still_fixed)
    ways: tuple[tuple[WasteKind, Mask, Router, Ints], ...] = (
        ("paid for but not shipped", ~rigid, Router(instance), loads),
        ("moved only to honour the contract", rigid, Router(prepaid), loads[~rigid]),
    )
    for kind, lanes, router, given in ways:
        most, scenarios = np.zeros((2, len(fixed)), dtype=np.int64)
        total = np.zeros(len(fixed))
        for scenario in range(instance.scenario_count if loads[lanes].any() else 0):
            if (routing := router.route(scenario, given)) is not None:
                idle = np.where(lanes, loads - routing.flows[shipping], 0)
                most, total, scenarios = (
                    np.maximum(most, idle),
                    total + idle * weights[scenario],
                    scenarios + (idle > 0),
                )
        for i in np.flatnonzero(most).tolist():
            mean = round(float(total[i]) / sum(weights), 2)
            yield Waste(model.contract_lanes[i].name, kind, int(most[i]), mean, int(scenarios[i]))
