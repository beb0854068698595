"""Seeded, made-up truckload networks whose routes mostly have a load now and then."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
from numpy.random import Generator

from benchmarks.families import CENT
from planner_domain.amounts import UNSET
from planner_domain.network import Lane, Network, Site
from planner_domain.sparse import SparseTable, uniform
from planner_domain.tables import Carrier, Rule

FIRST_MONDAY = date(2019, 1, 7)


def thin(rng: Generator, routes: int, carriers: int, weeks: int, bids: int = 2) -> Network:
    """A few routes carry most loads. Each has about so many `bids`, which cost half their rate if unused."""
    ends = [(f"depot {i % 60}", f"town {i // 60}") for i in range(routes)]
    usual = np.minimum(0.03 * (1 + rng.pareto(0.95, routes)), 40)
    demand = rng.poisson(usual * rng.gamma(60, 1 / 60, (weeks, 1)))
    keenness, lanes = rng.normal(0.84, 0.03, carriers), list[Lane]()
    for pair, loads in zip(ends, usual, strict=True):
        spot = int(rng.integers(450, 2800))
        lanes.append(Lane(f"L{len(lanes)}", *pair, 100 * spot * CENT))
        for carrier in rng.permutation(carriers)[: rng.integers(bids - 1, bids + 2)].tolist():
            rate = 2 * round(spot * keenness[carrier] * rng.normal(1, 0.05) / 2) * 100 * CENT
            capacity, who = 2 + int(loads * rng.uniform(0.5, 2)), f"carrier {carrier}"
            lanes.append(Lane(f"L{len(lanes)}", *pair, rate, True, capacity, shortfall_cost=rate // 2, carrier=who))
    return _network(ends, lanes, [str(FIRST_MONDAY + timedelta(weeks=i)) for i in range(weeks)], SparseTable.of(demand))


def event(rng: Generator, routes: int, carriers: int, weeks: int) -> Network:
    """A bid event: more bids, carriers that turn some loads down, and the buyer's rules."""
    network = thin(rng, routes, carriers, weeks, bids=4)
    each = int(network.totals().mean() / carriers)
    terms = (
        Carrier(name, each // 3, each * 1500 * CENT, acceptance=Decimal(int(rng.integers(80, 100))) / 100)
        for name in sorted(network.bids.carriers)
    )
    rules = (
        Rule("half of the field", "carriers", maximum=Decimal(carriers // 2)),
        Rule("no one too large", "share", "*", maximum=Decimal("0.2")),
        Rule("two to a route", "carriers", None, "*", "*", maximum=Decimal(2)),
    )
    return replace(network, carriers=tuple(terms), rules=rules).rebuilt()


def scattered(rng: Generator, rows: int, routes: int, days: int) -> Network:
    """Single loads on any route and day."""
    ends = [(f"depot {i % 60}", f"town {i // 60}") for i in range(routes)]
    lanes = [Lane(f"L{i}", *pair, int(rng.integers(450, 2800)) * 100 * CENT) for i, pair in enumerate(ends)]
    cells = np.arange(rows) % days, rng.integers(routes, size=rows), np.ones(rows, dtype=np.int64)
    names = [str(FIRST_MONDAY + timedelta(i)) for i in range(days)]
    return _network(ends, lanes, names, SparseTable.summed((days, routes), *cells))


def write_log(rng: Generator, rows: int, path: Path) -> Decimal:
    """Two years of shipments, with a route for every fifty. Returns what was paid."""
    routes = (rng.pareto(1, rows) * rows / 1000).astype(np.int64) % (rows // 50)
    cents = 50_000 + routes % 700 * 100 + rng.integers(9000, size=rows)
    columns = (own.tolist() for own in (rng.integers(728, size=rows), routes, rng.integers(60, size=rows), cents))
    lines = (
        f"{FIRST_MONDAY + timedelta(day)},depot {route % 60},town {route // 60},carrier {carrier},{paid / 100:.2f}\n"
        for day, route, carrier, paid in zip(*columns, strict=True)
    )
    path.write_text("date,from,to,carrier,paid\n" + "".join(lines), "utf-8")
    return Decimal(int(cents.sum())) / 100


def _network(ends: list[tuple[str, str]], lanes: list[Lane], periods: list[str], demand: SparseTable) -> Network:
    sites = [Site(name) for name in sorted({name for pair in ends for name in pair})]
    nothing, unset = (uniform(value, len(periods), len(sites)) for value in (0, UNSET))
    return Network.build(sites, lanes, periods, nothing, unset, pairs=ends, pair_demand=demand)
