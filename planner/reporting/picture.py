"""The data behind the report's map."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.documents.map_layout import in_layers, on_map
from planner.documents.outlines import outlines
from planner.judging.shares.pricing import flows_of
from planner.judging.steps import step
from planner.model.compile import Model, compile_network
from planner.model.shares import share_model
from planner.planning.effort import Effort
from planner.planning.seasons import in_seasons
from planner.results import Assessment
from planner_domain.network import Ints, Network
from planner_domain.plans import Plan
from planner_solvers.routing.router import Router

MOST_FLOWS = 40_000
"""Lanes times scenarios in one file."""
MOST_LANES_A_SCENARIO = 4_000
LEAST_SCENARIOS = 6


def picture(plan: Plan, network: Network, assessment: Assessment, effort: Effort) -> dict[str, object]:
    """Names appear once, and flows refer to them by position."""
    step(effort, "drawing the map")
    shipped_in, flows = _shipping(plan, network), dict[int, list[tuple[int, float]]]()
    moving: dict[int, int] = {}
    for scenario in _by_interest(plan, network, assessment):
        if len(flows) >= LEAST_SCENARIOS and sum(map(len, flows.values())) >= MOST_FLOWS:
            break
        if (shipped := shipped_in(scenario)) is not None:
            moving[scenario] = int(np.count_nonzero(shipped))
            largest = np.argsort(-shipped, kind="stable")[: min(moving[scenario], MOST_LANES_A_SCENARIO)]
            flows[scenario] = list(zip(largest.tolist(), shipped[largest].tolist(), strict=True))

    number = {site.name: i for i, site in enumerate(network.sites)}
    tails, heads = [number[a.origin] for a in network.lanes], [number[a.destination] for a in network.lanes]
    weights: dict[tuple[int, int], float] = defaultdict(float)
    lanes: dict[int, int] = {}
    for lane, units in (flow for listed in flows.values() for flow in listed):
        weights[tails[lane], heads[lane]] += units
        lanes.setdefault(lane, len(lanes))
    mapped = on_map(network.sites, weights)
    points = in_layers(weights) if mapped is None else mapped.points
    sites = {site: i for i, site in enumerate(points)}
    supplies = network.sources()
    return {
        "isMap": mapped is not None,
        "height": mapped and mapped.height,
        "outlines": {} if mapped is None else outlines(mapped),
        "sites": [(network.sites[i].name, round(x, 4), round(y, 4), bool(supplies[i])) for i, (x, y) in points.items()],
        "lanes": [(network.lanes[i].name, sites[tails[i]], sites[heads[i]], network.lanes[i].contract) for i in lanes],
        "flows": {str(s): [(lanes[lane], units) for lane, units in listed] for s, listed in flows.items()},
        "moving": {str(s): count for s, count in moving.items()},
        "scenarios": {str(s): (name := network.scenarios[s], float(plan.scenarios[name].cost or 0)) for s in flows},
        "count": len(network.scenarios),
        "worst": network.scenarios.index(str(plan.worst_scenario)),
    }


def _shipping(plan: Plan, network: Network) -> Callable[[int], NDArray[Any] | None]:
    """For a scenario, the units on each lane."""
    if plan.options.is_by_share:
        shares = share_model(network)
        return list(flows_of(shares, shares.load_array(plan))).__getitem__
    routes: dict[int, tuple[Model, Router, Ints, int]] = {}
    for part, season in in_seasons(plan, network):
        model = compile_network(season.network)
        own = model, Router(model.instance), model.load_array(part)
        routes |= {scenario: (*own, place) for place, scenario in enumerate(season.scenarios)}

    def shipped_in(scenario: int) -> Ints | None:
        model, router, loads, place = routes[scenario]
        return None if (routing := router.route(place, loads)) is None else model.shipped(routing.flows)

    return shipped_in


def _by_interest(plan: Plan, network: Network, assessment: Assessment) -> list[int]:
    """The worst, the cheapest and the middle scenario first, then the deciding ones, then by cost."""
    ranked = sorted(network.scenarios, key=lambda name: plan.scenarios[name].cost or 0, reverse=True)
    first = [str(plan.worst_scenario), ranked[-1], ranked[len(ranked) // 2]]
    names = dict.fromkeys([*first, *assessment.dearest_scenarios[:5], *assessment.limiting_scenarios[:5], *ranked])
    position = {name: i for i, name in enumerate(network.scenarios)}
    return [position[name] for name in names]
