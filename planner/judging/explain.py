"""Is the plan good? It is held against three baselines, and its contracts, rules and lost bids are looked at."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from planner.judging.award import Used, award_by_share, award_by_volume, used_contracts
from planner.judging.baselines import BaselineCosts, further_baselines, start_no_contracts, yardstick
from planner.judging.bids.lost import lost_bids
from planner.judging.bids.markets import Markets
from planner.judging.bids.obstacles import MoveChecker
from planner.judging.bids.quiet_periods import QuietPeriods
from planner.judging.over_seasons import lost_bids_of, waste_of
from planner.judging.replay import Replay, SpotBeside, replay, shipped_under, start_prepaid
from planner.judging.routing_guide import routing_guide
from planner.judging.rule_costs import standing_of_rules
from planner.judging.shares.lost import lost_shares
from planner.judging.steps import step
from planner.model.aim import aimed_model
from planner.model.compile import Model, compile_network
from planner.model.shares import share_model
from planner.planning.bid_review import bid_review
from planner.planning.effort import Effort
from planner.planning.options import as_planned
from planner.planning.review import review
from planner.planning.seasons import in_seasons
from planner.planning.spend import spend_analysis
from planner.results import Assessment, CarrierTotal, LostBid, Waste, WasteKind, Yardstick
from planner.wording import sentences
from planner.wording.units import Units
from planner_domain.amounts import TICKS, money
from planner_domain.contracts import Award, AwardedContract
from planner_domain.network import Ints, Network
from planner_domain.plans import Plan
from planner_solvers.routing.cuts import FeasibilityCut, single_node_cuts
from planner_solvers.routing.passes import Passes

MOST_CELLS_FOR_ALL_BASELINES = 1_000_000
"""Lanes times scenarios."""
FIRST_LOST_BIDS = 1_000
NEAR_WORST = Decimal("0.001")
"""A scenario within this share of the worst cost counts as deciding it."""


def assess(plan: Plan, given: Network, effort: Effort) -> Assessment:
    """`given` is the plan's own input. The award has no words yet.

    On a large network only the first yardstick is priced. The others take a solve for each scenario, and are
    left to `with_all_baselines`. Of very many lost bids, most are left to `with_all_lost_bids`.
    """
    network = as_planned(given, plan.options)
    costs = {name: plan.scenarios[name].cost or Decimal(0) for name in network.scenarios}
    unmet = {name: plan.scenarios[name].unmet_units for name in network.scenarios}
    own = BaselineCosts(sentences.THIS_PLAN, list(costs.values()), list(unmet.values()))
    is_large = len(network.lanes) * len(network.scenarios) > MOST_CELLS_FOR_ALL_BASELINES
    is_brief = is_large and not plan.options.is_by_share and _count_of_lost(plan, network) > 3 * FIRST_LOST_BIDS
    award, nothing, lost, limiting, waste = (
        _of_shares(plan, network, effort)
        if plan.options.is_by_share
        else _of_volumes(plan, network, effort, FIRST_LOST_BIDS if is_brief else None)
    )
    yardsticks = yardstick(own, plan, network), nothing
    step(effort, "looking for odd periods")
    worst = max(costs.values())
    dearest = [name for name in costs if costs[name] >= worst - NEAR_WORST * abs(worst)]
    found = Assessment(
        plan=plan.id,
        network=plan.network,
        scenarios=network.scenarios,
        yardsticks=yardsticks,
        findings=tuple(sentences.findings(yardsticks, Units(plan.labels))),
        dearest_scenarios=tuple(sorted(dearest, key=costs.__getitem__, reverse=True)),
        limiting_scenarios=limiting,
        carriers=_carriers(award.contracts, _fees_by_carrier(plan, network)),
        at_capacity=tuple(c.lane for c in plan.contracts if c.load and c.load == c.capacity),
        waste=waste,
        routing_guide=routing_guide(plan, network),
        review=plan.review or review(plan, given, effort, award),
        award=award,
        lost_bids=lost,
        rules=standing_of_rules(network, plan),
        spend=spend_analysis(network),
        bid_review=bid_review(network),
        unmet_units={name: units for name, units in unmet.items() if units},
        lost_bids_to_come=_count_of_lost(plan, network) - len(lost) if is_brief else 0,
    )
    return found if is_large else with_all_baselines(found, plan, network, effort)


class _Findings(NamedTuple):
    """What depends on the kind of award."""

    award: Award
    nothing: Yardstick
    lost: tuple[LostBid, ...]
    limiting: tuple[str, ...] = ()
    waste: tuple[Waste, ...] = ()


def _count_of_lost(plan: Plan, network: Network) -> int:
    bids = () if plan.options.no_contracts else (a for a in network.lanes if a.contract and a.signed is None)
    return sum(plan.loads.get(lane.name, 0) < lane.capacity for lane in bids)


def with_all_lost_bids(found: Assessment, plan: Plan, network: Network, effort: Effort) -> Assessment:
    """`network` is as the plan saw it."""
    return replace(found, lost_bids=_of_volumes(plan, network, effort, None).lost, lost_bids_to_come=0)


def _of_volumes(plan: Plan, network: Network, effort: Effort, most_lost: int | None) -> _Findings:
    found = [
        (season, _of_a_season(part, season.network, effort, most_lost)) for part, season in in_seasons(plan, network)
    ]
    return _Findings(
        *award_by_volume(plan, network, [(season, own.used, own.nothing) for season, own in found]),
        lost_bids_of(plan, network, [(season, own.lost) for season, own in found]),
        tuple(name for _, own in found for name in own.limiting),
        waste_of([(season, own.waste) for season, own in found]),
    )


class _OfASeason(NamedTuple):
    used: Used
    nothing: BaselineCosts
    lost: tuple[LostBid, ...]
    limiting: tuple[str, ...]
    waste: tuple[Waste, ...]


def _of_a_season(plan: Plan, network: Network, effort: Effort, most_lost: int | None) -> _OfASeason:
    model = compile_network(network)
    loads = model.load_array(plan)
    with Passes(effort.workers) as passes:
        prepaid, no_contracts = start_prepaid(model, loads, passes), start_no_contracts(model, passes)
        markets, aimed = Markets(model, plan, loads), aimed_model(network, plan.options).instance
        cuts = single_node_cuts(aimed)
        obstacles = MoveChecker(model, loads, cuts), QuietPeriods(aimed, loads)
        shipped, spot_rates = shipped_under(model, loads, effort, markets.note), SpotBeside(model).mean_rates()
        lost = () if plan.options.no_contracts else lost_bids(markets, *obstacles, spot_rates, effort, most_lost)
        replayed = replay(model, loads, shipped, prepaid, effort)
        nothing = no_contracts(effort)
    waste = tuple(_waste(model, replayed))
    return _OfASeason(used_contracts(plan, model, replayed), nothing, lost, _limiting(network, cuts, loads), waste)


def _of_shares(plan: Plan, network: Network, effort: Effort) -> _Findings:
    model = share_model(network, plan.options)
    return _Findings(
        *award_by_share(plan, model), () if plan.options.no_contracts else lost_shares(plan, model, effort)
    )


def with_all_baselines(found: Assessment, plan: Plan, network: Network, effort: Effort) -> Assessment:
    """`network` is as the plan saw it."""
    yardsticks = (*found.yardsticks, *further_baselines(plan, network, effort))
    return replace(found, yardsticks=yardsticks, findings=tuple(sentences.findings(yardsticks, Units(plan.labels))))


def _limiting(network: Network, cuts: Sequence[FeasibilityCut], loads: Ints) -> tuple[str, ...]:
    """Scenarios in which a site could not take, or do without, one more contracted unit. Most sites first."""
    sites: dict[int, int] = defaultdict(int)
    for cut in cuts:
        if loads[cut.columns].any() and cut.low != cut.high:
            for limit, scenario in zip((cut.low, cut.high), cut.scenarios, strict=True):
                if limit and cut.signs @ loads[cut.columns] == limit:
                    sites[scenario % len(network.scenarios)] += 1
    return tuple(network.scenarios[s] for s in sorted(sites, key=lambda s: (-sites[s], s)))


def _fees_by_carrier(plan: Plan, network: Network) -> dict[str | None, Decimal]:
    """For a period on average, since a fee is paid only in the seasons that have a load."""
    fees: dict[str | None, Fraction] = defaultdict(Fraction)
    for part, season in in_seasons(plan, network):
        for contract in part.contracts:
            fees[contract.carrier] += season.weight * Fraction(contract.fee)
        for carrier in {contract.carrier for contract in part.contracts}:
            fees[carrier] += season.weight * Fraction(plan.carrier_fees.get(carrier or "", 0))
    return {carrier: money(round(fee * TICKS)) for carrier, fee in fees.items()}


def _carriers(contracts: Sequence[AwardedContract], fees: Mapping[str | None, Decimal]) -> tuple[CarrierTotal, ...]:
    grouped: dict[str | None, list[AwardedContract]] = defaultdict(list)
    for contract in contracts:
        grouped[contract.carrier].append(contract)
    everything, all_hauled = sum(c.units for c in contracts), sum(c.hauled or 0 for c in contracts)
    totals = (
        CarrierTotal(
            name,
            len(own),
            round(sum(c.units for c in own if c.share is None)),
            sum((c.spend for c in own), Decimal(0)),
            fees[name],
            round(float(sum(c.units for c in own) / (everything or 1)), 6),
            round(hauled := sum(c.hauled or 0 for c in own), 4),
            round(hauled / (all_hauled or 1), 6),
            sum((c.paid or Decimal(0) for c in own), Decimal(0)),
        )
        for name, own in grouped.items()
    )
    return tuple(sorted(totals, key=lambda total: (-total.paid, -total.spend)))


def _waste(model: Model, replayed: Replay) -> Iterator[Waste]:
    for i in np.flatnonzero(replayed.most_idle).tolist():
        lane, mean = model.contract_lanes[i], round(round(float(replayed.idle[i]), 9), 2)
        kind: WasteKind = (
            "moved only to honour the contract" if lane.shortfall_cost is None else "paid for but not shipped"
        )
        yield Waste(lane.name, kind, int(replayed.most_idle[i]), mean, int(replayed.idle_scenarios[i]))
