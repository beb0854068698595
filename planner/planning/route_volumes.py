"""Each route's volume over time, as carriers are told it, and whether it is worth a bid."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from planner.model.shares import obstacles_to_shares
from planner.periods.timeline import timeline
from planner.planning.spend import Activity, bid_case, is_worth_a_bid, log_in_view, spend_analysis
from planner_domain.errors import UsageError
from planner_domain.log_demand import as_planned_for, follows_its_log
from planner_domain.network import Ints, Network
from planner_domain.options import AwardKind
from planner_domain.shipments import ROUTE, sums
from planner_domain.tables import Route

OFTEN_IDLE = 0.2
"""A route is thin if it has no unit in more than this share of the periods."""


class RouteVolumes(NamedTuple):
    """`by_period` and `by_month` have a column for each route. There are no `months` unless the periods have dates."""

    routes: tuple[Route, ...]
    by_period: Ints
    months: list[date]
    by_month: Ints
    worth_a_bid: list[bool]


def route_volumes(network: Network) -> RouteVolumes:
    """Raises `UsageError` unless the demand names its origins."""
    if not network.has_origins:
        raise UsageError("Carriers bid on routes, and this demand names no origins. Give a log of shipments instead.")
    routes, time = network.pairs, timeline(network.scenarios)
    demand = network.pair_demand[time.order]
    if follows_its_log(network):
        log = as_planned_for(log_in_view(network), network.lanes)
        spend = spend_analysis(replace(network, shipments=log))
        worth = {own.route for own in spend.routes if own.worth_a_bid} if spend else set()
        (names, month), column = log.periods("month"), {route: i for i, route in enumerate(routes)}
        cells = month * len(routes) + np.array([column[route] for route in log.routes])[log.table[:, ROUTE]]
        by_month = sums(cells, log.units, len(names) * len(routes)).reshape(len(names), -1)
        months = [date.fromisoformat(f"{name}-01") for name in names]
        return RouteVolumes(routes, demand, months, by_month, [route in worth for route in routes])
    starts = [start.replace(day=1) for i in time.order if (start := time.periods[i].start)]
    months = sorted(set(starts)) if len(starts) == len(demand) else []
    by_month = np.array([demand[[start == month for start in starts]].sum(axis=0) for month in months], np.int64)
    cases = (bid_case(_activity(own, demand.sum()), len(demand), time.season or len(demand)) for own in demand.T)
    return RouteVolumes(
        routes, demand, months, by_month.reshape(len(months), len(routes)), list(map(is_worth_a_bid, cases))
    )


def _activity(units: Ints, everything: int) -> Activity:
    active = np.flatnonzero(units).tolist() or [0]
    return Activity(int(units.sum()), len(active), active[0], active[-1], units.sum() / max(everything, 1))


def suggested_award(network: Network) -> AwardKind | None:
    """Shares, if most routes with a bid have periods without a unit. None if there is no bid, or no choice."""
    bid_on = {lane.route if network.products else lane.route.of_any_product for lane in network.lanes if lane.contract}
    if not bid_on or next(obstacles_to_shares(network), None) is not None:
        return None
    idle = (network.pair_demand[:, [pair in bid_on for pair in network.pairs]] == 0).mean(axis=0)
    return "share" if 2 * (idle > OFTEN_IDLE).sum() > len(idle) else "volume"
