"""Spot rates over time, as each period's changes to the spot lanes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import groupby
from statistics import mean

import msgspec
import numpy as np

from planner.periods.timeline import dated, first_day, timeline
from planner_domain import rounding
from planner_domain.amounts import UNSET
from planner_domain.errors import UsageError
from planner_domain.log_demand import is_as_paid
from planner_domain.market import NO_MARKET
from planner_domain.network import CAPACITY, COST, LANE, SCENARIO, Ints, Network
from planner_domain.tables import Lane, Route, SpotRate

RECENT_DAYS = 27
Series = list[tuple[int, Fraction]]
"""Values in order, each with its place in time."""


class Clock:
    """Places scenarios and rows in time: by their days, or if the scenarios have none by the order of their names."""

    def __init__(self, network: Network) -> None:
        scenarios, market = network.scenarios, network.market
        named = {rate.scenario for rate in market.spot_rates if rate.scenario}
        names = [*scenarios, *sorted(named.difference(scenarios))]
        periods = dated(scenarios, network.labels.period)
        self._recent = RECENT_DAYS if periods else 0
        if periods:
            together = dated(names, None) or periods
            starts = {name: first_day(name) for name in named} | {p.name: p.start for p in (*together, *periods)}
            self._places = {name: day.toordinal() for name, day in starts.items() if day}
            self.spans = [(self._places[p.name], (p.end or date.max).toordinal()) for p in periods]
        elif market.index or any(rate.date for rate in market.spot_rates):
            raise UsageError(
                f"The spot rates go by dates, but scenarios such as {scenarios[0]!r} have none. "
                "Name them as in 2025-01 or 2025-W05."
            )
        else:
            self._places = {names[i]: place for place, i in enumerate(timeline(names).order)}
            self.spans = [(self._places[name], self._places[name] + 1) for name in scenarios]

    def series(self, rows: Iterable[tuple[str | None, str | None, Fraction]]) -> Series:
        """Of rows that each have a date or else a scenario, and a value."""
        try:
            return sorted((date.fromisoformat(d).toordinal() if d else self._places[s or ""], v) for d, s, v in rows)
        except KeyError as error:
            raise UsageError(f"A spot rate names {error}, which is no period. Correct or delete it.") from None

    def in_periods(self, series: Series) -> list[Fraction]:
        """For each scenario, the mean of its own values, or else the last one before it, or else the first."""
        places = [place for place, _ in series]
        held = {place: _mean([value for _, value in own]) for place, own in groupby(series, lambda row: row[0])}
        bounds = ((bisect_left(places, start), bisect_left(places, end)) for start, end in self.spans)
        return [_mean([v for _, v in series[a:b]]) if a < b else held[places[max(a - 1, 0)]] for a, b in bounds]

    def move_since(self, series: Series) -> float | None:
        """The ratio of the latest values to that of the last period, if any lie after it."""
        start, end = max(self.spans)
        if not (later := [v for place, v in series if place >= max(end, series[-1][0] - self._recent)]):
            return None
        last = self.in_periods(series)[self.spans.index((start, end))]
        return float(_mean(later) / last) if last and all(later) else None


def at_market_rates(network: Network) -> Network:
    """With each period's spot rates among its changes, and no market. Changes that it has stay."""
    if not network.market:
        return network
    network, clock = _with_products_apart(network), Clock(network)
    series_of, rates = _own_series(network, clock), dict[int, Ints]()
    moves: dict[str, float | None] = {}
    spot = [(i, lane) for i, lane in enumerate(network.lanes) if not (lane.contract or is_as_paid(lane))]
    for i, lane in spot:
        if series := series_of(lane):
            rates[i] = np.array([*map(round, clock.in_periods(series))], dtype=np.int64)
            moves[lane.name] = clock.move_since(series)
    if index := clock.series((level.date, None, Fraction(level.index)) for level in network.market.index):
        last = _mean([level for place, level in index if place == index[-1][0]])
        others = [i for i, _ in spot if i not in rates]
        costs = np.array([network.lanes[i].cost for i in others], dtype=np.int64)
        moved = np.array([rounding.nearest(costs, level / last) for level in clock.in_periods(index)])
        rates |= zip(others, moved.T, strict=True)
        moves |= dict.fromkeys((network.lanes[i].name for i in others), clock.move_since(index))
    since = {lane: move for lane, move in moves.items() if move is not None}
    return with_rates(replace(network, market=NO_MARKET, rates_since=since), rates)


def rates_of(network: Network, lanes: Ints) -> Ints:
    """Scenarios by these lanes."""
    column = np.full(len(network.lanes), -1)
    column[lanes] = np.arange(len(lanes))
    rates = np.tile(np.array([network.lanes[i].cost for i in lanes], dtype=np.int64), (len(network.scenarios), 1))
    own = network.changes[(column[network.changes[:, LANE]] >= 0) & (network.changes[:, COST] != UNSET)]
    rates[own[:, SCENARIO], column[own[:, LANE]]] = own[:, COST]
    return rates


def with_rates(network: Network, rates: dict[int, Ints], *, overriding: bool = False) -> Network:
    """With these lanes at a rate or `UNSET` in each scenario. A rate among its changes stays, unless `overriding`."""
    if not rates:
        return network
    lanes, old = np.array(list(rates)), network.changes
    column = np.full(len(network.lanes), -1)
    column[lanes] = np.arange(len(lanes))
    new = np.empty((len(network.scenarios), len(lanes), 4), dtype=np.int64)
    new[..., SCENARIO], new[..., LANE] = np.arange(len(new))[:, None], lanes
    new[..., COST], new[..., CAPACITY] = np.array(list(rates.values())).T, UNSET
    own = old[column[old[:, LANE]] >= 0]
    for term in (CAPACITY,) if overriding else (COST, CAPACITY):
        given = own[own[:, term] != UNSET]
        new[given[:, SCENARIO], column[given[:, LANE]], term] = given[:, term]
    changes = np.concatenate([old[column[old[:, LANE]] < 0], new[(new[..., COST:] != UNSET).any(axis=2)]])
    return replace(network, changes=changes[np.argsort(changes[:, SCENARIO] * len(column) + changes[:, LANE])])


def _own_series(network: Network, clock: Clock) -> Callable[[Lane], Series]:
    """For a lane, the rates that name its product, or else all that fit it."""
    by_ends: dict[Route, list[SpotRate]] = defaultdict(list)
    for rate in network.market.spot_rates:
        by_ends[rate.route.of_any_product].append(rate)

    def series_of(lane: Lane) -> Series:
        fitting = [rate for rate in by_ends.get(lane.route.of_any_product, ()) if rate.is_for(lane)]
        rates = [rate for rate in fitting if rate.product == lane.product] or fitting
        return clock.series((rate.date, rate.scenario, Fraction(rate.cost)) for rate in rates)

    return series_of


def _with_products_apart(network: Network) -> Network:
    """A lane that carries any product becomes one for each, where the rates tell products apart."""
    products = network.products
    apart = {rate.route.of_any_product for rate in network.market.spot_rates if rate.product in products}
    shared = {i for i, a in enumerate(network.lanes) if not a.contract and a.route in apart}
    if not shared:
        return network
    copies = [(i, product) for i in range(len(network.lanes)) for product in (products if i in shared else [""])]
    lanes = (
        msgspec.structs.replace(a := network.lanes[i], **{"name": f"{a.name} ({own})", "product": own} if own else {})
        for i, own in copies
    )
    blocks = [np.empty((0, 4), dtype=np.int64)]
    for copy, (lane, _) in enumerate(copies):
        blocks.append(
            network.changes[network.changes[:, LANE] == lane] + np.eye(4, dtype=np.int64)[LANE] * (copy - lane)
        )
    changes = np.concatenate(blocks)
    return replace(network, lanes=tuple(lanes), changes=changes[np.argsort(changes[:, SCENARIO], kind="stable")])


def _mean(values: Sequence[Fraction]) -> Fraction:
    return values[0] if len(values) == 1 else mean(values)
