"""A network and a plan cut into seasons, each like one that has none, and the seasons' plans put together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace as with_fields
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import replace

from planner.model.aim import value_of
from planner.periods.seasons import by_season, with_seasons
from planner.planning.rule_readings import reading
from planner_domain.amounts import TICKS, money, weighted_mean
from planner_domain.contracts import Contract
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.tables import Rule


class Season(NamedTuple):
    """`scenarios` are its own, by their numbers in the whole, and `weight` is their part of all the weight."""

    name: str
    scenarios: list[int]
    network: Network
    weight: Fraction


def seasons_of(network: Network) -> list[Season]:
    """`network` is as a plan with seasons sees it."""
    total, found = sum(map(Fraction, network.weights)), []
    for name, scenarios in by_season(network).items():
        part = with_fields(_held_in(name, network.keeping(scenarios)), seasons=())
        found.append(Season(name, scenarios, part, sum(map(Fraction, part.weights)) / Fraction(total)))
    return found


def alone(season: Network) -> Network:
    """Without the least numbers of carriers, which other seasons may make up."""
    eased = (replace(rule, minimum=None) if rule.measure == "carriers" else rule for rule in season.rules)
    return with_fields(season, rules=tuple(r for r in eased if (r.minimum, r.maximum) != (None, None)))


def in_seasons(plan: Plan, network: Network) -> list[tuple[Plan, Season]]:
    """Each season with its part of the plan, or for a plan that has none the whole of both."""
    if not plan.season_loads:
        return [(plan, Season("", list(range(len(network.scenarios))), network, Fraction(1)))]
    return [
        (_with_own_totals(plan.in_season(s.name), s.network), s._replace(network=terms_in(s.name, plan, s.network)))
        for s in seasons_of(network)
    ]


def for_the_seasons_of(plan: Plan, network: Network) -> Network:
    """Other data need not name its seasons again, where the plan knows them."""
    if plan.options.seasons != "named":
        return network
    return with_seasons(network, "named", {name: result.season for name, result in plan.scenarios.items()})


def terms_in(season: str, plan: Plan, network: Network) -> Network:
    """What binds the plan in one season. There, a count of carriers allows for those who haul only in others."""
    part = plan.in_season(season)
    rules = tuple(own for rule in network.rules for own in _left_for(rule, part, plan, network))
    return with_fields(_held_in(season, network), rules=rules)


def _held_in(season: str, network: Network) -> Network:
    if (loads := network.held_by_season) is None:
        return network
    held = network.held or {}
    lanes = (replace(a, signed=loads.get((season, a.name), 0)) if a.name in held else a for a in network.lanes)
    return with_fields(network, lanes=tuple(lanes), held_by_season=None)


def _left_for(rule: Rule, part: Plan, plan: Plan, network: Network) -> Iterator[Rule]:
    if rule.measure != "carriers":
        yield rule
        return
    here, anywhere = part.loads_on(network.lanes), plan.loads_on(network.lanes)
    for scope in network.bids.scopes(rule):
        own, whole = (reading(rule, scope, network.lanes, loads) or 0 for loads in (here, anywhere))
        low, high = (None if limit is None else limit - (whole - own) for limit in (rule.minimum, rule.maximum))
        where = {name: getattr(scope, name) for name in ("carrier", "origin", "destination", "product", "group")}
        yield replace(rule, minimum=low, maximum=high, **where)


def _with_own_totals(part: Plan, network: Network) -> Plan:
    """If `network` is the one that it was made on."""
    if part.scenarios.keys() != set(network.scenarios):
        return part
    costs = [part.scenarios[name].cost or Decimal(0) for name in network.scenarios]
    value, worst = value_of(costs, network, part.options), network.scenarios[costs.index(max(costs))]
    return replace(part, cost=max(costs), worst_scenario=worst, value=value, mean=weighted_mean(costs, network.weights))


def put_together(parts: Sequence[tuple[Plan, Season]], network: Network) -> Plan:
    """The seasons' plans as one. Its value, bound and status are still those of the first."""
    first, season_loads = parts[0][0], {season.name: part.loads for part, season in parts}
    results = {name: replace(r, season=season.name) for part, season in parts for name, r in part.scenarios.items()}
    costs = [results[name].cost or Decimal(0) for name in network.scenarios]
    signed = {contract.lane: contract for part, _ in parts for contract in part.contracts}
    weights = {season.name: season.weight for _, season in parts}
    contracts = (_over_the_year(contract, season_loads, weights) for contract in signed.values())
    return replace(
        first,
        cost=max(costs),
        mean=weighted_mean(costs, network.weights),
        worst_scenario=network.scenarios[costs.index(max(costs))],
        loads={lane: max(loads[lane] for loads in season_loads.values()) for lane in first.loads},
        season_loads=season_loads,
        contracts=tuple(sorted(contracts, key=lambda contract: (-contract.spend, contract.lane))),
        scenarios={name: results[name] for name in network.scenarios},
        deciding_scenarios=tuple(name for part, _ in parts for name in part.deciding_scenarios),
        fees=_to_four_places(sum(Fraction(part.fees) * season.weight for part, season in parts)),
        carrier_fees={carrier: fee for part, _ in parts for carrier, fee in part.carrier_fees.items()},
    )


def _over_the_year(
    contract: Contract, loads: Mapping[str, Mapping[str, int]], weights: Mapping[str, Fraction]
) -> Contract:
    own = {season: by_lane[contract.lane] for season, by_lane in loads.items()}
    volume = _to_four_places(sum(load * weights[season] for season, load in own.items()))
    return replace(contract, load=max(own.values()), season_loads=own, volume=volume)


def _to_four_places(amount: Fraction | int) -> Decimal:
    return money(round(amount * TICKS))
