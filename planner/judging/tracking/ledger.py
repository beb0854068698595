"""Sorts each shipment under an award, and sums up what each award was due."""

import calendar
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner_domain.amounts import TICKS, money
from planner_domain.contracts import Contract
from planner_domain.rounding import Ints
from planner_domain.shipments import DAY, ROUTE, ShipmentLog, period_name, sums
from planner_domain.tables import Route
from planner_domain.tracking import Hauled, TrackedAward

ON_AWARD, OFF_AWARD, NOT_AWARDED = range(3)
LONGEST_GAP = {"week": 21, "month": 45}
"""In days. A longer time without any shipment is taken to be missing from the log, and not to have been idle."""
NEARLY_WHOLE = 0.9
Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Ledger:
    """`length` is that of the plan's periods, if it is known. A lot of the plan is `lot` units of the log."""

    contracts: Sequence[Contract]
    log: ShipmentLog
    length: str | None
    lot: Decimal
    history: ShipmentLog
    seasons_of: Callable[[Sequence[str]], Sequence[str | None]] = lambda names: [None] * len(names)

    @cached_property
    def holders(self) -> dict[tuple[Route, str], list[Contract]]:
        """A carrier's lanes on one route are one award, since a shipment does not say under which it went."""
        found = defaultdict(list)
        for contract in self.contracts:
            found[contract.route, contract.carrier or ""].append(contract)
        return dict(found)

    @cached_property
    def awarded_routes(self) -> dict[Route, int]:
        return {route: i for i, route in enumerate(dict.fromkeys(route for route, _ in self.holders))}

    @cached_property
    def loads(self) -> Counter[Route]:
        """The committed volume of each route, with each contract at its largest."""
        return Counter({route: sum(contract.load for contract in own) for route, own in self.on_route.items()})

    def loads_in(self, contracts: Iterable[Contract], seasons: Sequence[str | None]) -> Ints:
        """Their total in each of these seasons. A contract that has none has its load in all."""
        loads = ([c.season_loads.get(s or "", 0) if c.season_loads else c.load for s in seasons] for c in contracts)
        return np.asarray(np.array([[0] * len(seasons), *loads], dtype=np.int64).sum(axis=0))

    @cached_property
    def on_route(self) -> dict[Route, list[Contract]]:
        found = defaultdict(list)
        for contract in self.contracts:
            found[contract.route].append(contract)
        return dict(found)

    @cached_property
    def seasons(self) -> Sequence[str | None]:
        """Of each period in `cover`."""
        return self.seasons_of(list(self.cover))

    @cached_property
    def holder_of_row(self) -> Ints:
        """Among `holders`, or -1."""
        position = {key: i for i, key in enumerate(self.holders)}
        keys, key_of_row = self.log.routes_and_carriers()
        found = [position.get((route, who), position.get((route.of_any_product, who), -1)) for route, who in keys]
        return np.array(found, dtype=np.int64)[key_of_row]

    @cached_property
    def route_of_row(self) -> Ints:
        """Among `awarded_routes`, or -1."""
        known = self.awarded_routes
        own = np.array([known.get(route, known.get(route.of_any_product, -1)) for route in self.log.routes], np.int64)
        of_holder = np.array([*(known[route] for route, _ in self.holders), -1], dtype=np.int64)
        return np.where(self.holder_of_row < 0, own[self.log.table[:, ROUTE]], of_holder[self.holder_of_row])

    @cached_property
    def standing(self) -> Ints:
        return np.where(self.holder_of_row >= 0, ON_AWARD, np.where(self.route_of_row >= 0, OFF_AWARD, NOT_AWARDED))

    @cached_property
    def spans(self) -> list[tuple[date, date]]:
        """The first and last day of each stretch of the log."""
        days = np.unique(self.log.table[:, DAY])
        stretches = np.split(days, np.flatnonzero(np.diff(days) > LONGEST_GAP.get(str(self.length), np.inf)) + 1)
        return [(date.fromordinal(int(own[0])), date.fromordinal(int(own[-1]))) for own in stretches]

    @cached_property
    def cover(self) -> dict[str, float]:
        """The part of each period that the shipments span. Of days, only those with a shipment count."""
        if self.length not in LONGEST_GAP:
            return dict.fromkeys(self.log.periods("day")[0], 1.0)
        length, parts = str(self.length), defaultdict[str, float](float)
        weights = _day_weights(self.history.followed_by(self.log), length)
        for day in (first + timedelta(n) for first, last in self.spans for n in range((last - first).days + 1)):
            parts[period_name(day, length)] += weights[_place(day, length)] / weights[: _days_in(day, length)].sum()
        return {name: 1.0 if part >= NEARLY_WHOLE else float(part) for name, part in parts.items()}

    @property
    def periods(self) -> float | None:
        return None if self.length is None else sum(self.cover.values())

    def hauled(self, rows: NDArray[np.bool_]) -> Hauled:
        return Hauled(int(self.log.units[rows].sum()), money(int(self.log.paid[rows].sum())), int(rows.sum()))

    def rate_of(self, contracts: Sequence[Contract]) -> Decimal:
        """The highest of an award's rates, so that nothing is called overpaid that may not be."""
        return max(contract.rate for contract in contracts) / self.lot

    @cached_property
    def awards(self) -> list[TrackedAward]:
        """One for each of `holders`."""
        shipped, hauled = self._by_period(self.route_of_row), self._by_period(self.holder_of_row)
        order = np.argsort(self.holder_of_row, kind="stable")
        starts = np.searchsorted(self.holder_of_row[order], np.arange(len(self.holders) + 1))
        paid, is_priced, found = self.log.paid, self.log.is_priced, []
        for i, ((route, carrier), own) in enumerate(self.holders.items()):
            rows, rate = order[starts[i] : starts[i + 1]], self.rate_of(own)
            priced = rows[is_priced[rows]]
            awarded, due = self._promised(own, shipped[self.awarded_routes[route]], route)
            short = float(np.maximum(awarded - hauled[i], 0).sum()) if self.loads[route] else 0.0
            charge = min(contract.shortfall_cost or Decimal(0) for contract in own) / self.lot
            total, units = money(int(paid[rows].sum())), int(self.log.units[priced].sum())
            found.append(
                TrackedAward(
                    carrier=carrier or None,
                    **route._asdict(),
                    awarded=round(float(awarded.sum()), 2),
                    due=round(float(due.sum()), 2),
                    hauled=int(self.log.units[rows].sum()),
                    paid=total,
                    awarded_rate=rate,
                    paid_rate=round(total / units, 2) if units else None,
                    overpaid=_above(paid[priced], self.log.units[priced], Fraction(rate) * TICKS),
                    short=round(short, 2),
                    shortfall_charge=round(Decimal(short) * charge, 2),
                )
            )
        return found

    def _by_period(self, groups: Ints) -> Ints:
        """The units of each group in each period. There are no more groups than holders."""
        names, rows = list(self.cover), groups >= 0
        period = self.log.positions_in(names, self.length or "day")
        cells = (groups * len(names) + period)[rows]
        return sums(cells, self.log.units[rows], len(self.holders) * len(names)).reshape(-1, len(names))

    def _promised(self, own: Sequence[Contract], shipped: Ints, route: Route) -> tuple[Floats, Floats]:
        """What was awarded and what was due in each period. A volume promises nothing in periods of unknown length."""
        cover = np.array(list(self.cover.values())) * float(self.lot) * (self.length is not None)
        if self.loads[route]:
            load, on_route = (self.loads_in(some, self.seasons) for some in (own, self.on_route[route]))
            return load * cover, np.minimum(load * cover, shipped * load / on_route.clip(1))
        awarded, due = np.zeros(len(cover)), np.zeros(len(cover))
        for contract in own:
            most = np.inf if contract.capacity is None or self.length is None else contract.capacity * cover
            awarded += (offered := np.minimum(float(contract.share or 0) * shipped, most))
            due += offered * float(1 if contract.acceptance is None else contract.acceptance)
        return awarded, due


def _day_weights(log: ShipmentLog, length: str) -> Floats:
    """How much is usually shipped on each day of a period, so that a week that ends on Friday is whole."""
    if len(log.periods(length)[0]) < 3:
        return np.array([1, 1, 1, 1, 1, 1e-9, 1e-9]) if length == "week" else np.ones(31)
    days, day_of_row = np.unique(log.table[:, DAY], return_inverse=True)
    places = np.array([_place(date.fromordinal(day), length) for day in days.tolist()])
    return np.bincount(places[day_of_row], log.units, 31).astype(np.float64) + 1e-9


def _place(day: date, length: str) -> int:
    return day.weekday() if length == "week" else day.day - 1


def _days_in(day: date, length: str) -> int:
    return 7 if length == "week" else calendar.monthrange(day.year, day.month)[1]


def _above(paid: Ints, units: Ints, rate: Fraction) -> Decimal:
    """What each row was paid above `rate`, which is in ticks, in all."""
    excess = paid.astype(object) * rate.denominator - units.astype(object) * rate.numerator
    return money(round(Fraction(int(np.maximum(excess, 0).sum()), rate.denominator)))
