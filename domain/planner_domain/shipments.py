"""A shipment log, held by column so that a million rows stay small."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from planner_domain.amounts import TICKS, UNSET
from planner_domain.rounding import Ints
from planner_domain.tables import Route, Shipment

DAY, ROUTE, CARRIER, UNITS, PAID = range(5)
"""The columns of `ShipmentLog.table`."""


def period_name(day: date, length: str) -> str:
    """The name of the day, ISO week or month that `day` falls in."""
    if length == "week":
        year, week, _ = day.isocalendar()
        return f"{year}-W{week:02d}"
    return day.isoformat()[: 7 if length == "month" else 10]


@dataclass(frozen=True, eq=False)
class ShipmentLog:
    """Shipments in canonical order, earliest first. Make one with `ShipmentLog.build` or `ShipmentLog.of`.

    Attributes
    ----------
    carriers
        Their names. An empty one stands for none.
    table
        A row for each shipment: its day's ordinal, its route and carrier by number, its units, and what was paid in
        ticks or `UNSET`.
    """

    routes: tuple[Route, ...]
    carriers: tuple[str, ...]
    table: Ints

    @classmethod
    def build(cls, routes: Sequence[Route], carriers: Sequence[str], table: Ints) -> Self:
        """`routes` and `carriers` may repeat, and those that no row uses are dropped."""
        table = table.copy()
        own_routes = sorted({routes[i] for i in np.unique(table[:, ROUTE]).tolist()}, key=lambda route: route.sort_key)
        own_carriers = sorted({carriers[i] for i in np.unique(table[:, CARRIER]).tolist()})
        table[:, ROUTE] = _positions(routes, own_routes)[table[:, ROUTE]]
        table[:, CARRIER] = _positions(carriers, own_carriers)[table[:, CARRIER]]
        return cls(tuple(own_routes), tuple(own_carriers), table[np.lexsort(table.T[::-1])])

    @classmethod
    def of(cls, shipments: Sequence[Shipment]) -> Self:
        routes: dict[tuple[str, str, str | None], int] = {}
        carriers: dict[str, int] = {}
        days = {text: date.fromisoformat(text).toordinal() for text in {s.date for s in shipments}}
        rows = [
            (
                days[s.date],
                routes.setdefault((s.origin, s.destination, s.product), len(routes)),
                carriers.setdefault(s.carrier or "", len(carriers)),
                s.units,
                UNSET if s.paid is None else s.paid,
            )
            for s in shipments
        ]
        return cls.build(list(map(Route._make, routes)), list(carriers), np.array(rows, np.int64).reshape(-1, 5))

    def __len__(self) -> int:
        return len(self.table)

    @property
    def units(self) -> Ints:
        return self.table[:, UNITS]

    @property
    def is_priced(self) -> NDArray[np.bool_]:
        return np.asarray(self.table[:, PAID] != UNSET)

    @property
    def paid(self) -> Ints:
        """In ticks, and 0 where the log does not say."""
        return np.where(self.is_priced, self.table[:, PAID], 0)

    @property
    def days(self) -> list[date]:
        return list(map(date.fromordinal, np.unique(self.table[:, DAY]).tolist()))

    @property
    def span(self) -> tuple[date, date]:
        """The first day and the last."""
        return date.fromordinal(int(self.table[0, DAY])), date.fromordinal(int(self.table[-1, DAY]))

    @property
    def sites(self) -> set[str]:
        return {site for route in self.routes for site in route[:2]}

    def periods(self, length: str) -> tuple[list[str], Ints]:
        """The days, weeks or months that have a shipment, in order, and each shipment's number among them."""
        days, day_of_row = np.unique(self.table[:, DAY], return_inverse=True)
        names = [period_name(date.fromordinal(day), length) for day in days.tolist()]
        distinct = list(dict.fromkeys(names))
        return distinct, _positions(names, distinct)[day_of_row]

    def keeping(self, rows: NDArray[np.bool_]) -> Self:
        return self if rows.all() else self.build(self.routes, self.carriers, self.table[rows])

    def in_periods(self, names: Sequence[str], length: str) -> Self:
        return self.keeping(self.positions_in(names, length) >= 0)

    def positions_in(self, names: Sequence[str], length: str) -> Ints:
        """Of each shipment's period among `names`, or -1."""
        own, period = self.periods(length)
        return _positions(own, names)[period]

    def between(self, sites: Collection[str]) -> Self:
        inside = [route.origin in sites and route.destination in sites for route in self.routes]
        return self.keeping(np.array(inside, dtype=bool)[self.table[:, ROUTE]])

    def on_days(self, first: date, last: date) -> NDArray[np.bool_]:
        return np.asarray((self.table[:, DAY] >= first.toordinal()) & (self.table[:, DAY] <= last.toordinal()))

    def followed_by(self, other: "ShipmentLog") -> Self:
        """With the rows of `other` too."""
        shift = np.array([0, len(self.routes), len(self.carriers), 0, 0])
        table = np.concatenate([self.table, other.table + shift])
        return self.build(self.routes + other.routes, self.carriers + other.carriers, table)

    def without_products(self) -> Self:
        return self.build([route.of_any_product for route in self.routes], self.carriers, self.table)

    def routes_and_carriers(self) -> tuple[list[tuple[Route, str]], Ints]:
        """Each route and carrier that a shipment has, and each shipment's number among them."""
        count = len(self.carriers)
        codes, of_row = np.unique(self.table[:, ROUTE] * count + self.table[:, CARRIER], return_inverse=True)
        return [(self.routes[code // count], self.carriers[code % count]) for code in codes.tolist()], of_row

    @cached_property
    def hauliers(self) -> dict[Route, set[str]]:
        """The carriers that hauled on each route, and on each pair of sites whatever the product."""
        found: dict[Route, set[str]] = {}
        for route, carrier in self.routes_and_carriers()[0]:
            for served in (route, route.of_any_product) if carrier else ():
                found.setdefault(served, set()).add(carrier)
        return found

    def rows(self) -> Iterator[tuple[str, str, str, str | None, str | None, int, float | None]]:
        """As people see them in a store or a file, in the order of the columns of `Shipment`."""
        days = {day: date.fromordinal(day).isoformat() for day in np.unique(self.table[:, DAY]).tolist()}
        for start in range(0, len(self), 10_000):
            for day, route, carrier, units, paid in self.table[start : start + 10_000].tolist():
                money = None if paid == UNSET else paid / TICKS
                origin, destination, product = self.routes[route]
                yield days[day], origin, destination, product, self.carriers[carrier] or None, units, money

    def pack(self) -> bytes:
        return msgspec.msgpack.encode((self.routes, self.carriers, self.table.astype("<i8", copy=False).tobytes()))

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        shape = tuple[tuple[Route, ...], tuple[str, ...], bytes]
        routes, carriers, table = msgspec.msgpack.decode(packed, type=shape)
        return cls(routes, carriers, np.frombuffer(table, dtype="<i8").astype(np.int64).reshape(-1, 5))

    @cached_property
    def digest(self) -> bytes:
        return hashlib.sha256(self.pack()).digest()


NO_SHIPMENTS = ShipmentLog((), (), np.empty((0, 5), dtype=np.int64))


def sums(groups: Ints, amounts: Ints, count: int) -> Ints:
    """The exact total of each of `count` groups."""
    totals = np.zeros(count, dtype=np.int64)
    np.add.at(totals, groups, amounts)
    return totals


def _positions(names: Iterable[object], among: Sequence[object]) -> Ints:
    position = {name: i for i, name in enumerate(among)}
    return np.array([position.get(name, -1) for name in names], dtype=np.int64)
