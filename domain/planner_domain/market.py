"""The history of spot rates: those of single routes, and an index for the others."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Self

import msgspec

from planner_domain.tables import Lane, MarketIndex, Route, SpotRate


class MarketHistory(msgspec.Struct, frozen=True):
    """In canonical order. Make one with `MarketHistory.of`."""

    spot_rates: tuple[SpotRate, ...] = ()
    index: tuple[MarketIndex, ...] = ()

    @classmethod
    def of(cls, spot_rates: Iterable[SpotRate], index: Iterable[MarketIndex]) -> Self:
        rates = sorted(spot_rates, key=lambda r: (r.route.sort_key, r.date or "", r.scenario or "", r.cost))
        return cls(tuple(rates), tuple(sorted(index, key=msgspec.structs.astuple)))

    def __bool__(self) -> bool:
        return bool(self.spot_rates or self.index)

    def between(self, sites: Collection[str]) -> Self:
        return type(self)(tuple(r for r in self.spot_rates if r.origin in sites and r.destination in sites), self.index)

    def followed_by(self, later: "MarketHistory") -> Self:
        """`later` has the last word on a route's day or period."""
        restated = {(rate.route, rate.date, rate.scenario) for rate in later.spot_rates}
        rates = [rate for rate in self.spot_rates if (rate.route, rate.date, rate.scenario) not in restated]
        dates = {level.date for level in later.index}
        return self.of([*rates, *later.spot_rates], [*(x for x in self.index if x.date not in dates), *later.index])

    def without_a_lane(self, lanes: Sequence[Lane]) -> list[SpotRate]:
        """The last rate of each route on which none of `lanes` is spot."""
        beside: dict[Route, list[Lane]] = defaultdict(list)
        for lane in lanes if self.spot_rates else ():
            beside[lane.route.of_any_product].append(lane)
        last = {rate.route: rate for rate in self.spot_rates}
        return [rate for route, rate in last.items() if not any(map(rate.is_for, beside[route.of_any_product]))]


NO_MARKET = MarketHistory()
