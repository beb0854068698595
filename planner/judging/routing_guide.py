"""The routing guide: for each route the carriers to tender to, primaries first and then backups."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from msgspec.structs import replace

from planner.periods.timeline import timeline
from planner.planning.seasons import in_seasons
from planner.results import RoutingGuide
from planner_domain.amounts import UNLIMITED, UNSET, money
from planner_domain.contracts import GuideRow
from planner_domain.errors import UsageError
from planner_domain.network import COST, LANE, SCENARIO, Network
from planner_domain.plans import Plan
from planner_domain.tables import Lane, Route


def routing_guide(plan: Plan, network: Network) -> tuple[GuideRow, ...]:
    """Of every route with a bid, in each season if the plan has any. `network` is as the plan saw it."""
    if plan.season_loads:
        parts = in_seasons(plan, network)
        rows = [replace(row, season=s.name) for part, s in parts for row in routing_guide(part, s.network)]
        return tuple(sorted(rows, key=lambda row: (row.origin, row.destination, row.product or "")))
    bids, spot = defaultdict(list), _mean_spot_rates(network)
    offers = [lane for lane in network.lanes if lane.contract and lane.capacity]
    for lane, acceptance in zip(offers, network.acceptance_of(offers), strict=True):
        bids[lane.route].append((lane, acceptance))
    rows = []
    for route in sorted(bids, key=lambda route: route.sort_key):
        rates = [spot[own] for own in (route, route.of_any_product) if own in spot]
        rows += _of_route(plan, bids[route], min(rates, default=None))
    return tuple(rows)


def dated(
    plan: Plan, rows: Sequence[GuideRow], valid_from: date | None = None, valid_to: date | None = None
) -> RoutingGuide:
    """By default it runs from the day of its approval, or of a draft, for the plan's horizon or else a year."""
    start = valid_from or (plan.approved_at or plan.created).astimezone().date()
    a_year, horizon = timeline(list(plan.scenarios)).season, plan.options.horizon
    days = round(horizon * (364 if a_year in (52, 364) else 365) / a_year) if horizon and a_year else 365
    end = start + timedelta(min(max(days - 1, 0), (date.max - start).days))
    end = valid_to or (end if plan.replaced_at is None else max(start, min(end, plan.replaced_at.astimezone().date())))
    if end < start:
        raise UsageError(f"The routing guide would end on {end}, before it starts on {start}. Correct its dates.")
    return RoutingGuide(
        plan=plan.id,
        network=plan.network,
        standing=plan.standing,
        valid_from=start,
        valid_to=end,
        labels=plan.labels,
        unit=plan.unit,
        rows=tuple(rows),
    )


def _of_route(plan: Plan, bids: Sequence[tuple[Lane, Decimal]], spot: Decimal | None) -> Iterator[GuideRow]:
    def awarded(lane: Lane) -> Decimal | int:
        return plan.shares.get(lane.name) or plan.loads.get(lane.name, 0)

    def expected(lane: Lane, acceptance: Decimal) -> Decimal:
        rate = money(lane.cost)
        return rate if spot is None else round(acceptance * rate + (1 - acceptance) * spot, 2)

    ranked = sorted(bids, key=lambda bid: (-awarded(bid[0]), expected(*bid), bid[0].name))
    for rank, (lane, acceptance) in enumerate(ranked, 1):
        yield GuideRow(
            **lane.route._asdict(),
            rank=rank,
            role="primary" if awarded(lane) else "backup",
            carrier=lane.carrier,
            lane=lane.name,
            share=plan.shares.get(lane.name) or None,
            load=plan.loads.get(lane.name) or None,
            rate=money(lane.cost),
            capacity=None if lane.capacity == UNLIMITED else lane.capacity,
            acceptance=acceptance,
            expected_cost=expected(lane, acceptance),
            spot_rate=spot,
        )


def _mean_spot_rates(network: Network) -> dict[Route, Decimal]:
    """Of the spot lane on each route that is cheapest on average."""
    usual, weights = (
        np.array([lane.cost for lane in network.lanes], dtype=float),
        np.array(network.weights, dtype=float),
    )
    changes = network.changes[network.changes[:, COST] != UNSET]
    shifts = (changes[:, COST] - usual[changes[:, LANE]]) * weights[changes[:, SCENARIO]] / weights.sum()
    found: dict[Route, Decimal] = {}
    for lane, mean in zip(network.lanes, usual + np.bincount(changes[:, LANE], shifts, len(usual)), strict=True):
        if not lane.contract and lane.capacity:
            found[lane.route] = min(rate := round(money(round(mean)), 2), found.get(lane.route, rate))
    return found
