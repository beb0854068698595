"""Whether a network has any plan, and what given loads cost, for either kind of award."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np

from planner.model.compile import Model, compile_network
from planner.model.shares import ShareModel, share_model
from planner.planning.seasons import Season, seasons_of
from planner_domain.network import Ints, Network
from planner_domain.plans import Plan
from planner_solvers.problem.load_rows import Row
from planner_solvers.routing.router import Router
from planner_solvers.search.control import Control
from planner_solvers.shares.search import has_no_award
from planner_solvers.solving.narrow_conflict import is_infeasible

Costs = tuple[Decimal | None, ...]
Loads = Ints | dict[str, Ints]
"""In the order of the contract lanes, and with seasons for each of them."""


def has_no_plan(network: Network, control: Control, *, rules_alone: bool = False) -> bool:
    """True only with proof. With `rules_alone`, no scenario has to be served. Raises `SearchStoppedError`."""
    if network.share_step is not None:
        return has_no_award(share_model(network).instance, control)
    return is_infeasible(compile_network(network).instance, control, rules_alone=rules_alone)


def allows_nothing_new(network: Network, control: Control) -> bool:
    """Whether it is proven that its rules leave room for no new contract. Raises `SearchStoppedError`."""
    if network.share_step is not None:
        shares = share_model(network).instance
        hauls_something = Row(np.arange(len(shares.route)), np.ones(len(shares.route), dtype=np.int64), 1)
        asked = replace(shares.rules, rows=(*shares.rules.rows, hauls_something))
        return has_no_award(replace(shares, rules=asked), control)
    instance = compile_network(network).instance
    count = len(instance.fixed_arcs)
    any_new_load = Row(np.arange(count), np.ones(count, dtype=np.int64), int(instance.least_loads.sum()) + 1)
    asked = replace(instance.rules, rows=(*instance.rules.rows, any_new_load))
    return is_infeasible(replace(instance.keep([0]), rules=asked), control, rules_alone=True)


def least_loads(network: Network) -> Loads:
    """Those of signing nothing new."""
    return {} if network.held_by_season else _model(network).instance.least_loads


def may_sign_nothing(network: Network) -> bool:
    model = _model(network)
    if isinstance(model, ShareModel):
        return model.instance.allows(model.instance.least_loads)
    return model.instance.rules.allow(model.instance.least_loads)


def costs_of(network: Network, loads: Loads) -> Costs:
    """For each scenario, or None where it cannot be served."""
    if isinstance(loads, dict):
        found: dict[int, Decimal | None] = {}
        for season, own in _in_seasons(network, loads):
            found |= zip(season.scenarios, costs_of(season.network, own), strict=True)
        return tuple(found[i] for i in range(len(found)))
    if isinstance(model := _model(network), ShareModel):
        return tuple(model.costs(loads))
    costs = Router(model.instance).costs(range(len(network.scenarios)), loads)
    return tuple(None if cost is None else model.money(cost) for cost in costs)


def loads_of(plan: Plan, network: Network) -> Loads:
    model = _model(network)
    return {season: model.load_array(plan.in_season(season)) for season in plan.season_loads} or model.load_array(plan)


def volume_of(network: Network, loads: Loads) -> int:
    """The units that they commit to, or that their shares haul, on average and rounded up."""
    if isinstance(loads, dict):
        return math.ceil(sum(season.weight * int(own.sum()) for season, own in _in_seasons(network, loads)))
    return int(loads.sum()) if network.share_step is None else math.ceil(sum(share_model(network).hauled(loads)))


def difference(one: Loads, other: Loads) -> Loads:
    if isinstance(one, dict) and isinstance(other, dict):
        return {season: np.abs(own - other.get(season, 0)) for season, own in one.items()}
    return np.asarray(np.abs(np.asarray(one) - np.asarray(other)))


def _model(network: Network) -> Model | ShareModel:
    return compile_network(network) if network.share_step is None else share_model(network)


def _in_seasons(network: Network, loads: Mapping[str, Ints]) -> Iterator[tuple[Season, Ints]]:
    """A season that has no loads signs nothing new."""
    for season in seasons_of(network):
        yield season, loads[season.name] if season.name in loads else _model(season.network).instance.least_loads
