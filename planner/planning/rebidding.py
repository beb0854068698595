"""A network as a rebid sees it: most of an award is settled, and what was paid under that award is no spot rate."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import msgspec
import numpy as np

from planner_domain.log_demand import at_rates_paid
from planner_domain.network import Network
from planner_domain.plans import Kept
from planner_domain.shipments import DAY, ROUTE


def holding(network: Network, kept: Kept) -> Network:
    awards, reopened = dict(kept.awards), {*kept.reopened, *(route.of_any_product for route in kept.reopened)}
    held = {a.name: awards.get(a.name, Decimal(0)) for a in network.lanes if a.contract and a.route not in reopened}
    network = replace(_without_awarded_rates(network, kept), held=held)
    if network.share_step is not None:
        return network
    lanes = (msgspec.structs.replace(a, signed=int(held[a.name])) if a.name in held else a for a in network.lanes)
    by_season = {(season, lane): load for season, lane, load in kept.season_loads}
    return replace(network, lanes=tuple(lanes), held_by_season=by_season or None)


def _without_awarded_rates(network: Network, kept: Kept) -> Network:
    """Or every new bid would have to beat the old contract, which it is to replace."""
    if not (network.shipments and network.labels.period):
        return network
    log = network.shipments if network.products else network.shipments.without_products()
    since = {(route, carrier): first for route, carrier, first in kept.hired}
    keys, key_of_row = log.routes_and_carriers()
    firsts = np.array([since.get(key, date.max).toordinal() for key in keys])
    on_award = log.table[:, DAY] >= firsts[key_of_row]
    is_touched = np.isin(log.table[:, ROUTE], log.table[on_award, ROUTE])
    return at_rates_paid(network, log.keeping(is_touched & log.is_priced & ~on_award), network.labels.period)
