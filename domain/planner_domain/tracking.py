"""Shipments held against an award. Units are lots of `unit`, and all figures are for the days that they span."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

import msgspec

from planner_domain.provenance import Labels
from planner_domain.tables import Route

TrackingVerdict = Literal["holds", "drifting"]


class Hauled(msgspec.Struct, frozen=True):
    units: int = 0
    paid: Decimal = Decimal(0)
    shipments: int = 0


class TrackedAward(msgspec.Struct, frozen=True, kw_only=True):
    """One carrier's award on one route, or with no `origin` all of its awards.

    Attributes
    ----------
    awarded
        Its committed volume, or its share of what was shipped up to its capacity.
    due
        What it should have hauled of what was shipped, given its acceptance.
    short, shortfall_charge
        The committed units that it did not haul, period by period, and what its terms charge for them.
    other_units
        What it hauled where it has no award. Only a carrier's total has them.
    """

    carrier: str | None
    origin: str | None = None
    destination: str | None = None
    product: str | None = None
    awarded: float
    due: float
    hauled: int
    paid: Decimal
    awarded_rate: Decimal | None
    paid_rate: Decimal | None
    overpaid: Decimal
    short: float = 0
    shortfall_charge: Decimal = Decimal(0)
    other_units: int = 0


class TrackedRoute(msgspec.Struct, frozen=True, kw_only=True):
    """`money` is what is at stake, for the `reason` given. A route `is_new` if the plan did not know it."""

    origin: str
    destination: str
    product: str | None
    is_awarded: bool
    is_new: bool
    shipments: int
    units: int
    paid: Decimal
    on_award: int
    money: Decimal
    reason: str | None

    @property
    def route(self) -> Route:
        return Route(self.origin, self.destination, self.product)


class SpendSoFar(msgspec.Struct, frozen=True, kw_only=True):
    """What was paid, with fees and shortfall charges, and the plan's own figures for as many periods.

    `low` and `high` are from its cheapest and its most expensive scenario. Only a recommendation has a `budget`,
    and a `forecast_range`: as wide around `expected` as its `total_range` is around its total.
    """

    spent: Decimal
    on_new_routes: Decimal
    expected: Decimal
    low: Decimal
    high: Decimal
    budget: Decimal | None
    forecast_range: tuple[Decimal, Decimal] | None = None


class TrackedMonth(msgspec.Struct, frozen=True):
    month: str
    on_award: Hauled
    off_award: Hauled
    not_awarded: Hauled


class TrackingSummary(msgspec.Struct, frozen=True, kw_only=True):
    """`on_award`, `off_award` and `not_awarded` add up to `total`. `drift` holds the reasons for `drifting`."""

    plan: str
    network: str
    checked: datetime
    first_date: date
    last_date: date
    verdict: TrackingVerdict
    drift: tuple[str, ...]
    total: Hauled
    on_award: Hauled
    off_award: Hauled
    not_awarded: Hauled
    overpaid: Decimal


class Tracking(TrackingSummary, frozen=True, kw_only=True):
    """`periods` and `spend` are None if nothing says how long the plan's periods are.

    `shipments` is a digest of the rows, and `earlier` are the plan's other kept results.
    """

    shipments: str
    periods: float | None
    horizon: int | None
    idle: tuple[str, ...]
    rebid: tuple[TrackedRoute, ...]
    carriers: tuple[TrackedAward, ...]
    awards: tuple[TrackedAward, ...]
    routes: tuple[TrackedRoute, ...]
    months: tuple[TrackedMonth, ...]
    spend: SpendSoFar | None
    labels: Labels
    unit: Decimal
    cautions: tuple[str, ...] = ()
    earlier: tuple[TrackingSummary, ...] = ()

    @property
    def summary(self) -> TrackingSummary:
        return TrackingSummary(**{name: getattr(self, name) for name in TrackingSummary.__struct_fields__})
