"""The demand and the spot rates that follow from a shipment log."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction

import msgspec
import numpy as np

from planner_domain.amounts import UNSET
from planner_domain.network import LANE, SCENARIO, Ints, Network
from planner_domain.shipments import ROUTE, ShipmentLog, sums
from planner_domain.sparse import SparseTable
from planner_domain.tables import Lane, Route

AS_PAID = " as paid"
"""It ends the name of each spot lane whose rates are taken from the log."""


def is_as_paid(lane: Lane) -> bool:
    return not lane.contract and lane.name == f"{lane.route}{AS_PAID}"


def as_planned_for(log: ShipmentLog, lanes: Sequence[Lane]) -> ShipmentLog:
    """With its products added up, unless it stands alone or a lane that was given names one too."""
    given = [lane for lane in lanes if not is_as_paid(lane)]
    return log.without_products() if given and not any(lane.product for lane in given) else log


def _demand(log: ShipmentLog, scenarios: Sequence[str], length: str) -> SparseTable:
    """The units by scenario and route."""
    shape = len(scenarios), len(log.routes)
    return SparseTable.summed(shape, log.positions_in(scenarios, length), log.table[:, ROUTE], log.units)


def without_spot(routes: Collection[Route], lanes: Sequence[Lane]) -> set[Route]:
    """Those of `routes` on which no spot lane runs."""
    served = {lane.route for lane in lanes if not lane.contract}
    return {route for route in routes if route not in served and route.of_any_product not in served}


def follows_its_log(network: Network) -> bool:
    """Whether the demand of its scenarios is just what its log shipped in them."""
    if not (network.shipments and network.has_origins and network.labels.period):
        return False
    log = network.shipments.in_periods(network.scenarios, network.labels.period)
    log = log if network.products else log.without_products()
    column = {route: i for i, route in enumerate(dict.fromkeys([*network.pairs, *log.routes]))}
    sides = (network.route_demand, network.pairs), (_demand(log, network.scenarios, network.labels.period), log.routes)
    asked, shipped = (table.merged([column[route] for route in routes], len(column)) for table, routes in sides)
    return asked.equals(shipped)


def with_log(network: Network, shipments: ShipmentLog, length: str) -> Network:
    """With the demand of `shipments`, all of whose periods are scenarios of `network`.

    A route with no spot lane gets an unlimited one, at what was paid in each period and elsewhere at its mean.
    Such lanes that `network` has already are worked out anew.
    """
    lanes = [lane for lane in network.lanes if not is_as_paid(lane)]
    log = as_planned_for(shipments, lanes)
    demand = _demand(log, network.scenarios, length)
    network = replace(network.with_lanes(lanes), pairs=log.routes, route_demand=demand, shipments=shipments)
    network = network.with_sites(log.sites)
    lacking = without_spot(log.routes, lanes)
    log = log.keeping(log.is_priced & np.array([route in lacking for route in log.routes], bool)[log.table[:, ROUTE]])
    lanes += [
        Lane(f"{route}{AS_PAID}", route.origin, route.destination, 0, product=route.product) for route in log.routes
    ]
    return at_rates_paid(replace(network, lanes=tuple(lanes)), log, length).rebuilt()


def at_rates_paid(network: Network, log: ShipmentLog, length: str) -> Network:
    """With the "as paid" lane of each route of `log`, all of whose rows have a price, at the rates of those rows."""
    position = {lane.route: i for i, lane in enumerate(network.lanes) if is_as_paid(lane)}
    log = log.keeping(np.array([route in position for route in log.routes], bool)[log.table[:, ROUTE]])
    lane_of = np.array([position[route] for route in log.routes], dtype=np.int64)
    route, count = log.table[:, ROUTE], max(len(log.routes), 1)
    cells, cell_of_row = np.unique(log.positions_in(network.scenarios, length) * count + route, return_inverse=True)
    means, rates = _rates(route, log, len(log.routes)), _rates(cell_of_row, log, len(cells))
    scenario, route = np.divmod(cells, count)
    changes = np.column_stack([scenario, lane_of[route], rates, np.full(len(cells), UNSET)])
    others = network.changes[~np.isin(network.changes[:, LANE], lane_of)]
    changes = np.concatenate([others, changes[(rates != means[route]) & (scenario >= 0)]])
    lanes = list(network.lanes)
    for lane, mean in zip(lane_of.tolist(), means.tolist(), strict=True):
        lanes[lane] = msgspec.structs.replace(lanes[lane], cost=mean)
    return replace(network, lanes=tuple(lanes), changes=changes[np.lexsort((changes[:, LANE], changes[:, SCENARIO]))])


def _rates(groups: Ints, log: ShipmentLog, count: int) -> Ints:
    """What was paid for a unit in each group of rows, in ticks. A half goes to the even tick."""
    paid, units = sums(groups, log.paid, count), sums(groups, log.units, count)
    rates, rest = np.divmod(paid, np.maximum(units, 1))
    inexact = np.flatnonzero(rest)
    rates[inexact] = [
        round(Fraction(a, b)) for a, b in zip(paid[inexact].tolist(), units[inexact].tolist(), strict=True)
    ]
    return np.asarray(rates)
