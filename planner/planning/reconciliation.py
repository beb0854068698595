"""Control totals of an import: rows in and out, units, money, and the share of the demand that has a rate."""

from collections import Counter, defaultdict
from decimal import Decimal
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from planner_domain.amounts import UNSET, money
from planner_domain.network import COST, LANE, SCENARIO, Ints, Network
from planner_domain.provenance import Reconciliation

MOST_LEGS = 60
"""The lowest rate to a site is looked for over ways of up to this many lanes."""


def reconciliation(network: Network) -> Reconciliation:
    tables, dropped = network.provenance.tables, network.provenance.left_out
    left_out = sum((Counter(table.left_out) for table in tables), Counter[str]())
    used = sum(table.rows_used for table in tables)
    lots = (network.route_demand if network.pairs else network.demand).sum(axis=0)
    if network.has_origins:
        lots, rates, is_settled = _at_lowest_rates_of_routes(network)
    else:
        rates, is_settled = _lowest_rates_of_products(network) if network.pairs else _lowest_rates_to_sites(network)
    priced = [(int(count), int(rate)) for count, rate in zip(lots, rates, strict=True) if count and np.isfinite(rate)]
    units, lost = sum(lots.tolist()) * network.unit, 0 if dropped is None else dropped.units
    whole = None if lost is None or not is_settled else units + Decimal(str(lost))
    return Reconciliation(
        rows_read=used + left_out.total(),
        rows_used=used,
        rows_left_out=dict(left_out),
        total_units=units,
        units_left_out=lost,
        share_with_rate=float(sum(count for count, _ in priced) * network.unit / whole) if whole else None,
        total_money=money(sum(count * rate for count, rate in priced)) if is_settled else None,
    )


def _at_lowest_rates_of_routes(network: Network) -> tuple[Ints, NDArray[np.float64], bool]:
    """Amounts of demand, each with its rate. Spot rates count as they were in each period."""
    on_route = defaultdict(list)
    for i, offer in enumerate(network.lanes):
        if offer.capacity:
            on_route[offer.route if network.products else offer.route.of_any_product].append(i)
    demand, count = network.route_demand, len(network.lanes)
    offers = [[*{*on_route[pair], *on_route[pair.of_any_product]}] for pair in network.pairs]
    sizes = np.array([*map(len, offers)], dtype=np.int64)
    # One entry for each cell of the demand and each lane on its route.
    own = sizes[demand.columns]
    cell = np.repeat(np.arange(len(own)), own)
    within = np.arange(len(cell)) - np.repeat(np.cumsum(own) - own, own)
    lane = np.array([*chain.from_iterable(offers)], dtype=np.int64)[
        (np.cumsum(sizes) - sizes)[demand.columns][cell] + within
    ]
    rates = np.array([a.cost for a in network.lanes], dtype=float)[lane]
    changes = network.changes[network.changes[:, COST] != UNSET]
    if len(changes):
        keys, wanted = changes[:, SCENARIO] * count + changes[:, LANE], demand.rows[cell] * count + lane
        at = (order := np.argsort(keys))[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
        rates = np.where(keys[at] == wanted, changes[at, COST], rates)
    lowest = np.full(len(own), np.inf)
    np.minimum.at(lowest, cell, rates)
    return demand.values, lowest, True


def _lowest_rates_of_products(network: Network) -> tuple[NDArray[np.float64], bool]:
    found = {product: _lowest_rates_to_sites(network, product) for product in network.products}
    index = {site.name: i for i, site in enumerate(network.sites)}
    rates = [found[pair.product or ""][0][index[pair.destination]] for pair in network.pairs]
    return np.array(rates), all(is_settled for _, is_settled in found.values())


def _lowest_rates_to_sites(network: Network, product: str | None = None) -> tuple[NDArray[np.float64], bool]:
    """From any site with supply, by Bellman-Ford, and whether that came to an end."""
    index = {site.name: i for i, site in enumerate(network.sites)}
    lanes = [lane for lane in network.lanes if lane.capacity and (product is None or lane.product in (None, product))]
    tails = np.array([index[lane.origin] for lane in lanes], dtype=np.int64)
    heads = np.array([index[lane.destination] for lane in lanes], dtype=np.int64)
    costs = np.array([lane.cost for lane in lanes], dtype=float)
    has_supply = (network.supply > 0).any(axis=0) | np.array([site.supply > 0 for site in network.sites], dtype=bool)
    if network.pair_supply is not None:
        giving = (network.pairs[i] for i in np.flatnonzero((network.pair_supply > 0).any(axis=0)))
        has_supply[[index[pair.destination] for pair in giving if pair.product == product]] = True
    lowest = np.where(has_supply, 0, np.inf)
    for _ in range(MOST_LEGS):
        before = lowest.copy()
        np.minimum.at(lowest, heads, before[tails] + costs)
        if np.array_equal(before, lowest):
            return lowest, True
    return lowest, False
