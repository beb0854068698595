"""What a plan says to sign. These fields are JSON that outside programs read, so they only ever grow."""

from decimal import Decimal
from typing import Literal

import msgspec

from planner_domain.tables import Route


class LaneAward(msgspec.Struct, frozen=True, gc=False):
    """What a plan gives one contract lane, which may be nothing. It is a `Load` node in Neo4j, and a row of `loads`.

    `load` is no whole number only where it was converted to lots of another size. A lane without one has no
    `carrier` or `rate` here. In an award by share it is 0, and `share` and the mean units `hauled` take its place.
    """

    lane: str
    load: int | float
    carrier: str | None = None
    rate: Decimal | None = None
    share: Decimal | None = None
    hauled: Decimal | None = None
    season: str | None = None


class Contract(msgspec.Struct, frozen=True):
    """A contract lane's load, with its terms as they stood.

    In an award by share the load is 0. It then has a `share` of its route, an `acceptance`, and a mean `volume`.
    With seasons the load is the largest of its `season_loads`, and `volume` is their mean over the periods.
    """

    lane: str
    origin: str
    destination: str
    carrier: str | None
    load: int
    rate: Decimal
    capacity: int | None
    signed: bool
    fee: Decimal = Decimal(0)
    min_award: int = 0
    shortfall_cost: Decimal | None = None
    product: str | None = None
    share: Decimal | None = None
    acceptance: Decimal | None = None
    volume: Decimal | None = None
    season_loads: dict[str, int] = {}

    @property
    def units(self) -> int | Decimal:
        """What it is awarded in a period: its load, or on average its seasons' loads or what its share hauls."""
        return self.load if self.volume is None else self.volume

    @property
    def spend(self) -> Decimal:
        """Those units at its rate."""
        return self.load * self.rate if self.volume is None else round(self.volume * self.rate, 2)

    @property
    def route(self) -> Route:
        return Route(self.origin, self.destination, self.product)


class AwardedContract(Contract, frozen=True, kw_only=True):
    """With its means over the scenarios, which are None until they are worked out.

    Attributes
    ----------
    spot_rate, saving
        The cheapest spot lane between the same sites, if there is one, and what the contract saves against it.
    use
        The share of the load that is needed.
    paid_for_nothing
        For units that are not shipped, or shipped only to honour the contract.
    hauled, paid
        The units that it ships, and what is paid for the load, shipped or not, without fees.
    """

    spot_rate: Decimal | None = None
    saving: Decimal | None = None
    use: float | None = None
    paid_for_nothing: Decimal | None = None
    hauled: float | None = None
    paid: Decimal | None = None


class Unmet(msgspec.Struct, frozen=True, kw_only=True):
    """One site's demand that is left undelivered at its price. `unmet_units` and `cost` are means."""

    site: str
    unmet_units: float
    most: int
    scenarios: int
    cost: Decimal


class AgainstPaid(msgspec.Struct, frozen=True, kw_only=True):
    """Totals for all shipments of so many periods, routes without an award included, and the saving in one period."""

    periods: int
    paid: Decimal
    cost: Decimal
    saving: Decimal
    mean_saving: Decimal


class AcceptanceCase(msgspec.Struct, frozen=True, kw_only=True):
    """The same shares if carriers accept only `factor` of what they do, and spot rates change by `market`.

    `saving` is the mean against no contracts at those spot rates.
    """

    factor: float
    market: float
    mean: Decimal
    cost: Decimal
    saving: Decimal


class GuideRow(msgspec.Struct, frozen=True, kw_only=True):
    """One carrier's place in the routing guide of a route. A transport system tenders in the order of `rank`.

    A primary has a `share` or a `load`. `expected_cost` is for one unit that is offered to it: its rate if it
    accepts, and `spot_rate` if not.
    """

    origin: str
    destination: str
    product: str | None
    rank: int
    role: Literal["primary", "backup"]
    carrier: str | None
    lane: str
    share: Decimal | None
    load: int | None
    rate: Decimal
    capacity: int | None
    acceptance: Decimal
    expected_cost: Decimal
    spot_rate: Decimal | None
    season: str | None = None


class MarketCase(msgspec.Struct, frozen=True):
    """The mean cost of a period, with the award and with no new contracts, if spot rates change by `market`."""

    market: float
    mean: Decimal
    no_contracts: Decimal


class Sensitivity(msgspec.Struct, frozen=True, kw_only=True):
    """How an award's saving depends on the market and on demand, with its loads or shares as they are.

    Attributes
    ----------
    spot_fall, demand_fall
        The share by which each can fall, alone, before the award stops paying. None if it pays at any fall.
    spot_rise
        For an award that does not pay as it is: the rise in spot rates from which it would, if that is under a half.
    sample
        The number of scenarios that the changes were worked out on, if not all.
    """

    spot_fall: float | None
    demand_fall: float | None
    cases: tuple[MarketCase, ...]
    spot_rise: float | None = None
    sample: int | None = None


class Award(msgspec.Struct, frozen=True, kw_only=True):
    """A plan as a buyer reads it. `summary` is the decision in a few sentences.

    Attributes
    ----------
    saving, no_contracts_mean
        Means for a period, without the `unserved_without` scenarios that need new contracts to be served.
    expected_total, forecast_total
        Over the `horizon`: at the plan's mean, and as `recommend` forecasts it. Only a recommendation has the second,
        and the `total_range` around it.
    dearest_total
        Over the `horizon`: its dearest stretch in the history if `dearest_in_a_row`, else the worst cost throughout.
    """

    summary: tuple[str, ...] = ()
    contracts: tuple[AwardedContract, ...] = ()
    unmet: tuple[Unmet, ...] = ()
    saving: Decimal | None = None
    no_contracts_mean: Decimal | None = None
    unserved_without: int = 0
    horizon: int | None = None
    expected_total: Decimal | None = None
    dearest_total: Decimal | None = None
    dearest_in_a_row: bool = False
    forecast_total: Decimal | None = None
    against_paid: AgainstPaid | None = None
    if_acceptance_falls: tuple[AcceptanceCase, ...] = ()
    sensitivity: Sensitivity | None = None
    total_range: tuple[Decimal, Decimal] | None = None
