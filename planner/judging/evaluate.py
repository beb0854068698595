"""Given loads on given scenarios: their costs and their flows."""

import dataclasses
from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import msgspec
import numpy as np

from planner.formats import some
from planner.judging.shares.pricing import flows_of
from planner.judging.unmet import unmet_in
from planner.model.aim import value_of
from planner.model.compile import Model, compile_network
from planner.model.shares import ShareModel, obstacles_to_shares, share_model
from planner.periods.seasons import by_season
from planner.planning.cost_breakdown import noting_unmet, with_unmet
from planner.planning.either_award import costs_of, loads_of
from planner.planning.left_out import left_out_of
from planner.planning.options import as_planned
from planner.planning.outlook import as_expected
from planner.planning.seasons import for_the_seasons_of, in_seasons, terms_in
from planner.planning.what_if import changed_tender
from planner.planning.why_no_plan import Explainer
from planner.results import Evaluation, mean_of
from planner.wording import awards, caveats, sentences
from planner_domain.contracts import Contract
from planner_domain.network import Ints, Network
from planner_domain.plans import Explanation, Plan, ScenarioResult
from planner_domain.provenance import Labels
from planner_domain.rounding import whole_weights
from planner_domain.tables import Lane
from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.routing.evaluator import Evaluator
from planner_solvers.routing.router import Router

PERCENTILES = (50, 75, 90, 95)


def with_flows(plan: Plan, network: Network) -> Plan:
    """Flows are not stored: they follow from the loads (Lemma 1). `network` is the plan's own input."""
    if plan.cost is None:
        return plan
    network = as_planned(network, plan.options)
    if plan.options.is_by_share:
        return _with_hauled_units(plan, share_model(network))
    results = dict(plan.scenarios)
    for part, season in in_seasons(plan, network):
        results |= _flows(part, compile_network(season.network))
    return msgspec.structs.replace(plan, scenarios=results)


def _flows(plan: Plan, model: Model) -> Iterator[tuple[str, ScenarioResult]]:
    router, loads, lanes = Router(model.instance), model.load_array(plan), model.network.lanes
    for scenario, name in enumerate(model.network.scenarios):
        routing, known = router.route(scenario, loads), plan.scenarios[name]
        if routing is None or model.money(routing.cost) != known.cost:
            raise SolverFaultError(f"scenario {name!r} no longer costs what the plan says")
        shipped = model.shipped(routing.flows)
        flows: dict[str, int | float] = {lanes[i].name: int(shipped[i]) for i in np.flatnonzero(shipped).tolist()}
        yield name, noting_unmet(ScenarioResult(known.cost, flows, season=known.season), model, routing.flows)


def _with_hauled_units(plan: Plan, model: ShareModel) -> Plan:
    lanes, results = model.network.lanes, {}
    for name, units in zip(model.network.scenarios, flows_of(model, model.load_array(plan)), strict=True):
        flows = {
            lanes[i].name: int(own) if (own := float(units[i])).is_integer() else own for i in np.flatnonzero(units)
        }
        results[name] = ScenarioResult(plan.scenarios[name].cost, flows)
    return msgspec.structs.replace(plan, scenarios=results)


def _routed(plan: Plan, network: Network, workers: int) -> dict[str, ScenarioResult]:
    model = compile_network(network)
    loads = model.load_array(plan)
    with Evaluator(model.instance, workers) as evaluator:
        costs = evaluator.costs(loads, range(len(network.scenarios)))
    explainer = Explainer(network) if None in costs else None
    results = {
        name: ScenarioResult(
            None if cost is None else model.money(cost),
            explanation=explainer.unservable(i, loads) if explainer and cost is None else None,
        )
        for i, (name, cost) in enumerate(zip(network.scenarios, costs, strict=True))
    }
    return with_unmet(results, model, loads, costs)


def evaluate_loads(plan: Plan, network: Network, workers: int) -> Evaluation:
    """What shares haul moves with the demand, so a rule that they break on other data is only a caution."""
    network, notes = _to_price_on(plan, network)
    names, breach = network.scenarios, breach_of(plan, network)
    if plan.options.is_by_share and (breach is None or breach.rules is not None):
        results = dict(zip(names, map(ScenarioResult, costs_of(network, loads_of(plan, network))), strict=True))
        notes += [] if breach is None else [breach.message]
    elif breach is not None:
        results = {n: ScenarioResult(None, explanation=msgspec.structs.replace(breach, scenarios=(n,))) for n in names}
    else:
        results = dict.fromkeys(names, ScenarioResult(None))
        for part, season in in_seasons(plan, network):
            own = _routed(part, season.network, workers).items()
            results |= {name: msgspec.structs.replace(result, season=season.name or None) for name, result in own}
    served = {name: result.cost for name, result in results.items() if result.cost is not None}
    totals = [results[name].cost for name in names]
    left_out = left_out_of(network.provenance, names)
    standing = [sentences.standing_line(plan), *sentences.coverage(plan), *notes]
    return Evaluation(
        plan=plan.id,
        network=plan.network,
        worst=max(served.values(), default=None),
        worst_scenario=max(served, key=served.__getitem__, default=None),
        mean=mean_of(totals, network.weights),
        percentiles=_percentiles(totals, network),
        unserved=tuple(name for name in names if name not in served),
        scenarios=results,
        value=value_of(totals, network, plan.options),
        unmet=unmet_in(results, network),
        labels=plan.labels if network.labels == Labels() else network.labels,
        unit=network.unit,
        left_out=left_out,
        cautions=(*caveats.left_out(left_out, network.labels), *standing),
    )


def _to_price_on(plan: Plan, network: Network) -> tuple[Network, list[str]]:
    """With what to say of it. Growth and today's rates hold only on the very data that the plan was made from."""
    options, notes = plan.options, []
    is_its_own = options.looks_ahead and not network.is_planned and network.fingerprint == plan.fingerprint
    network = changed_tender(for_the_seasons_of(plan, network), options)
    if is_its_own:
        network = as_expected(network, options)
    elif options.looks_ahead and not network.is_planned:
        notes.append(sentences.AS_THEY_WERE)
    if plan.season_loads and (others := [season for season in by_season(network) if season not in plan.season_loads]):
        notes.append(f"The plan has no loads for {some(others)}, so it is priced there with no new contract.")
    return network, notes


def breach_of(plan: Plan, network: Network) -> Explanation | None:
    """Why the terms or rules of `network` do not allow the plan's loads, if they do not."""
    if plan.options.is_by_share:
        return _breach_by_shares(plan, dataclasses.replace(network, share_step=Fraction(str(plan.options.step))))
    if plan.season_loads:
        terms = network.keeping([0])
        found = (breach_of(plan.in_season(season), terms_in(season, plan, terms)) for season in plan.season_loads)
        return next(filter(None, found), None)
    model, scenario = compile_network(network), network.scenarios[0]
    if broken := _broken_terms(model, plan):
        return sentences.broken_terms(broken, scenario)
    loads = model.load_array(plan)
    return None if model.instance.rules.allow(loads) else awards.broken(*_broken_rules(model, loads), scenario)


def _breach_by_shares(plan: Plan, network: Network) -> Explanation | None:
    scenario, lanes = network.scenarios[0], {lane.name: lane for lane in network.lanes if lane.contract}
    if (unfit := next(obstacles_to_shares(network), None)) is not None:
        return Explanation(message=f"{unfit.place}: {unfit.problem}.", scenarios=(scenario,))
    if gone := tuple(c.lane for c in plan.contracts if c.lane not in lanes or not _is_same_bid(c, lanes[c.lane])):
        return sentences.broken_terms(gone, scenario, "shares")
    model = share_model(network)
    rows, short = model.instance.breaches(levels := model.load_array(plan))
    rules = sorted({model.row_sources[row].rule.name for row in np.flatnonzero(rows).tolist()})
    bids = {i for k in np.flatnonzero(short) for i in model.instance.rules.indicators[k].loads.tolist() if levels[i]}
    below = tuple(model.contract_lanes[i].name for i in sorted(bids))
    return awards.broken(tuple(rules), below, scenario, "shares") if rules or below else None


def _percentiles(costs: list[Decimal | None], network: Network) -> dict[str, Decimal]:
    """The least cost that so many per cent of the served scenarios' weight stays within."""
    weighted = zip(costs, whole_weights(network.weights), strict=True)
    ranked = sorted((cost, weight) for cost, weight in weighted if cost is not None)
    reached = list(accumulate(100 * weight for _, weight in ranked))
    return {f"p{p}": ranked[bisect_left(reached, p * reached[-1] // 100)][0] for p in PERCENTILES if ranked}


def _broken_terms(model: Model, plan: Plan) -> tuple[str, ...]:
    instance, array, loads = model.instance, model.load_array(plan), plan.loads_in(model.network.unit)
    outside = (array < instance.least_loads) | (array > instance.upper[instance.fixed_arcs])
    gone = {name for name, load in loads.items() if load} - {lane.name for lane in model.contract_lanes}
    gone |= {name for name, load in loads.items() if isinstance(load, float)}
    lanes = {lane.name: lane for lane in model.contract_lanes}
    gone |= {c.lane for c in plan.contracts if c.lane in lanes and not _is_same_bid(c, lanes[c.lane])}
    return tuple(sorted(gone | {model.contract_lanes[i].name for i in np.flatnonzero(outside).tolist()}))


def _is_same_bid(contract: Contract, lane: Lane) -> bool:
    """New files can give a name such as L7 to quite another lane."""
    is_same_carrier = None in (contract.carrier, lane.carrier) or contract.carrier == lane.carrier
    return is_same_carrier and contract.route == lane.route


def _broken_rules(model: Model, loads: Ints) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The rules that `loads` break, and the loaded lanes that stay below a minimum award."""
    rules = model.instance.rules
    names = {model.row_sources[row].rule.name for row in np.flatnonzero(rules.broken_rows(loads)).tolist()}
    short = {i for k in np.flatnonzero(rules.short_indicators(loads)) for i in rules.indicators[k].loads.tolist()}
    return tuple(sorted(names)), tuple(model.contract_lanes[i].name for i in sorted(short) if loads[i])
